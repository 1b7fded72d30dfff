// Package auth signs users in and out, and checks their tokens.
//
// Every way to sign in proves an identity and hands a [Proof] to
// [AuthManager.SignIn]. That step alone looks at the tenant, the account's
// status, its address and its second factor, and then opens a session.
// [AuthManager.Login] is the way by password: it checks the lock, hashes, and
// settles the verdict against the lock again before anybody learns it.
//
// A session is one row, however often it is refreshed. Its refresh tokens are
// not stored: each is a keyed hash of the row's random seed and a generation
// number, so any earlier one can still be recognised as spent.
//
// An access token is a JWT that other services can check with the public keys
// alone. [AuthManager.Authenticate] also asks whether its session, user and
// tenant are still live, from caches that the change feed keeps current.
//
// What a user allows an OpenID Connect client is a session too, under the browser's.
// The provider opens and renews those through internal/delegation.
package auth
