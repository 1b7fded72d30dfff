// Package user owns users, their passwords and the roles that they hold.
//
// An address or a username is stored as it was written, beside a key by which
// it is matched, so that both databases agree on what is the same name.
//
// Passwords are hashed outside any transaction, through one bounded queue. A
// hash never leaves the package: a [Credential] stands in for it while the auth
// module checks a password and counts the failures.
//
// Where a context has a signed-in caller, every change is checked against that
// caller: nobody gives a permission that they lack, or changes a user who holds
// one. With no caller it is the application that acts, and nothing is refused
// but the loss of a tenant's last administrator.
package user
