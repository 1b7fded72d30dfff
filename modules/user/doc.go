// Package user manages users, their passwords and their roles. The HTTP routes are in user_apis.
//
// core.Modules and app.Modules include it. It needs database, events, tenant and rbac, and its settings are
// under "user".
//
// The module provides [UserManager], by type and under the name "user". Start with [UserManager.Create],
// [UserManager.Get] and [UserManager.Update], which return a [User]. [UserManager.BeforeRegister] adds a hook
// that can veto registrations.
//
// # How it works
//
// An email address or a username is stored as it was typed, next to a normalized key that is used for matching.
// SQLite and PostgreSQL therefore agree on which names are the same.
//
// Passwords are hashed outside any transaction, through one bounded queue. A hash is never exposed: a
// [Credential] stands in for it while the auth module checks a password and counts failures.
//
// If the context has a signed-in caller, every change is checked against that caller. Nobody can grant a
// permission that they lack, or change a user who has one. Without a caller, the application itself is acting,
// and is only prevented from removing a tenant's last administrator.
package user
