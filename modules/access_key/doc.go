// Package access_key lets a user create access keys for scripts and services. A program exchanges its key for a
// session at POST /auth/access-key.
//
// app.Modules includes it. It needs only the core modules, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), access_key.Module("access_key"))
//
// The module provides [AccessKeys]. [AccessKeys.Create] takes a [NewKey] and returns the secret key, of which
// only a keyed hash is stored. If the account module is present, the user is notified of each new key by email.
//
// Signing in with a key needs no second factor, so its sessions are restricted. They never count as recently
// authenticated, and they end when the key expires or is deleted. They have only the permissions that both the
// key and its owner have, and cannot change the owner's profile, credentials or sessions. A password reset
// deletes all of the user's keys.
package access_key
