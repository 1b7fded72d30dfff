// Package oauth signs users in through Google, GitHub, Microsoft, Apple and any OpenID Connect issuer.
//
// app.Modules includes it and core.Modules does not. It needs only the core modules, but without the account module it
// creates no accounts, and only existing users can sign in. Its settings are under oauth: each provider is in
// oauth.providers, and the URLs of your apps are in oauth.redirect_urls.
//
//	core.Main(core.Modules(sqlite.Driver()), oauth.Module("oauth"))
//
// Start with [OAuth]. [OAuth.Begin] starts a flow, and [OAuth.SignIn] or [OAuth.Link] finishes it. A flow uses PKCE
// twice, once between the app and Latchkey and once between Latchkey and the provider:
//
//  1. The app sends the browser to Latchkey with the hash of a verifier that it keeps.
//  2. Latchkey sends the browser to the provider with its own state, nonce and challenge.
//  3. The provider sends the browser back. Latchkey verifies the identity, and redirects to the app with a one-time code.
//  4. The app exchanges the code and its verifier for a session, or links the identity to the signed-in user.
//
// The verifier ties the code to the browser that started the flow, so no cookie has to survive a cross-site POST and no
// token appears in a URL. If there is no app to return to, as when the state has expired or been used, a browser gets
// an error page and any other client gets JSON.
//
// A native app needs no flow. It sends the ID token from the provider's own sign-in, which works once, like a code. If
// a new account needs more than the provider supplies, the code or ID token stays valid: an app sends it again with the
// profile, and the hosted pages show a form.
//
// An identity is a provider and a subject. An email address matches an existing account only if the provider is trusted
// for email addresses and reports this one as verified. The connections of the sso module use the same flows and
// identities.
package oauth
