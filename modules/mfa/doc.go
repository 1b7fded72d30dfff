// Package mfa provides two-factor authentication with an authenticator app (TOTP) and backup codes. It adds the routes
// under /auth/mfa, the matching hosted pages and the command "user reset-mfa".
//
// app.Modules includes it and core.Modules does not. It needs only the core modules. With the account module, users
// also get an email when their second factor changes. Its settings are under mfa.
//
//	core.Main(core.Modules(sqlite.Driver()), mfa.Module("mfa"))
//
// Start with [MFA]. [MFA.Begin] and [MFA.Confirm] set up an authenticator, [MFA.Answer] finishes a sign-in with a code,
// and [MFA.Reset] helps a user who has lost their device. Every change publishes a [Changed] event.
//
// When a user with a second factor has passed the first one, by any method, the auth module hands the sign-in to this
// module. If the request included a code, the module checks it. Otherwise it stores the sign-in under a challenge token
// until a code arrives. It then hands the sign-in back to auth.
//
// Every code is checked inside auth's CheckCode, which counts wrong codes and locks the user's row. If one code is sent
// in several parallel requests, only the first succeeds.
package mfa
