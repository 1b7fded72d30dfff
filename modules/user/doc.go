// Package user owns users, their passwords and the roles that they hold.
//
// An address or a username is stored as it was written, beside a key by which
// it is matched, so that both databases agree on what is the same name.
//
// Passwords are hashed outside any transaction, through one bounded queue. A
// hash never leaves the package: a [Credential] stands in for it while the auth
// module checks a password and counts the failures.
package user
