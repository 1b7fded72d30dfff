// Package keyring manages the keys with which other modules encrypt and hash, so that a copy of the database
// alone lets nobody sign in.
//
// core.Modules and app.Modules include it. It needs database and events. It has no settings of its own, and uses
// app.secret and app.previous_secret. With SQLite and no secret set, the first start generates one and keeps it
// in the data folder.
//
// The module provides [Keyring]. Call [Keyring.Key] from a module's Setup to get the [Key] for a purpose.
//
// Each purpose has its own random key, which is stored wrapped (encrypted) by app.secret. Every ciphertext and
// keyed hash starts with the id of its key, so changing the secret only rewraps the keys.
//
// Stored data depends on these formats:
//
//	wrapped key  salt (16) | AES-256-GCM under HKDF-SHA-256(secret, salt), bound to id and purpose
//	ciphertext   key id (8) | AES-256-GCM, bound to the caller's context
//	keyed hash   key id (8) | HMAC-SHA-256 of the parts, each after its length
//
// AES-256-GCM here means a random nonce (12), the ciphertext and its tag (16). Sizes are in bytes.
package keyring
