// Package keyring keeps the keys with which other modules encrypt and hash, so
// that a copy of the database lets nobody in.
//
// Each purpose has a random key of its own, stored wrapped by app.secret. Every
// ciphertext and keyed hash starts with the id of its key, so changing the
// secret only wraps the keys anew. With SQLite and no secret set, the first
// start makes one and keeps it in the data folder.
//
// The formats, which stored data depends on:
//
//	wrapped key  salt (16) | AES-256-GCM under HKDF-SHA-256(secret, salt), bound to id and purpose
//	ciphertext   key id (8) | AES-256-GCM, bound to the caller's context
//	keyed hash   key id (8) | HMAC-SHA-256 of the parts, each after its length
//
// AES-256-GCM is a random nonce (12), the ciphertext and its tag (16).
package keyring
