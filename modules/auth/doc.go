// Package auth signs users in and out, manages their sessions and checks their tokens. It has no routes of its
// own; those are in auth_apis.
//
// core.Modules and app.Modules include it. It needs database, events, keyring, tenant, rbac and user. Its
// settings are under "auth".
//
// The module provides [AuthManager], by type and under the name "auth". Use [AuthManager.BeforeSignIn] to veto
// sign-ins, and [AuthManager.AddClaims] to add claims to access tokens.
//
// # How it works
//
// Every sign-in method verifies an identity and passes a [Proof] to [AuthManager.SignIn]. That one step checks
// the tenant, the account's status, its email address and its second factor, and then opens a session.
// [AuthManager.Login] is the method for passwords. It checks the lockout, hashes the password, and checks the
// lockout again before it reveals the result.
//
// A session is one database row, however often it is refreshed. Refresh tokens are not stored. Each is a keyed
// hash of the row's random seed and a generation number, so an earlier token can always be recognized as used.
//
// An access token is a JWT that other services can verify with the public keys alone. [AuthManager.Authenticate]
// also checks that the token's session, user and tenant are still active, using caches that the change feed
// keeps current.
//
// A user's grant to an OpenID Connect client is also a session, which belongs to the browser's session. The
// provider opens and renews grants through internal/delegation.
package auth
