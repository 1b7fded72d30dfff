// Package passkey signs users in with passkeys, which are WebAuthn's discoverable credentials. It adds the routes and
// hosted pages for adding, using, renaming and deleting them.
//
// app.Modules includes it and core.Modules does not. It needs only the core modules. With the account module, users
// also get an email when a passkey is added.
//
//	core.Main(core.Modules(sqlite.Driver()), passkey.Module("passkey"))
//
// Its settings are under passkey. Passkeys belong to the host of http_server.public_url unless passkey.rp_id names
// another domain. They do not work with an IP address.
//
// Start with [Passkeys]. Adding a passkey takes two calls, [Passkeys.BeginAdding] and [Passkeys.Add], and so does
// signing in, with [Passkeys.BeginSignIn] and [Passkeys.SignIn]. The first stores a challenge and returns [Options] for
// the browser. The second takes the browser's [Answer], and uses up the challenge whether or not that answer is valid.
// A sign-in's challenge also identifies its tenant.
//
// A passkey counts as both factors if its authenticator verified the user, with a PIN or biometrics, both now and when
// it was added. Any other passkey replaces only the password.
package passkey
