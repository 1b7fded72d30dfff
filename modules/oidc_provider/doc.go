// Package oidc_provider makes Latchkey an OpenID Connect and OAuth 2 provider, so that any application can sign its
// users in with it. Each tenant is a separate issuer with its own clients.
//
// app.Modules includes it and core.Modules does not. Without the pages module only the client credentials grant works,
// and without jobs there is no back-channel logout. To add it to a smaller binary, use [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		jobs.Module("jobs"), pages.Module("pages"),
//		oidc_provider.Module("oidc_provider"),
//	)
//
// Its settings are under oidc_provider. You can declare clients in oidc_provider.clients, or create them with the API,
// the console or the command "client create". It publishes events such as [ClientCreated], [Authorized] and
// [ConsentGranted].
//
// An authorization request is checked at /oidc/authorize, and then travels, encrypted, in the URL that the sign-in
// pages return to. So nothing is stored for an anonymous visitor, and two tabs cannot interfere with each other.
//
// Once the user has signed in and consented, the auth module opens a grant, which is a session under the browser's
// session. The authorization code names that grant, and is used up by the same conditional write as a refresh token.
// Anything that ends the user's sessions therefore also revokes their codes and tokens, and queues a back-channel
// logout.
//
// A token's permissions are worked out again each time it is issued or introspected, from three things that can each
// shrink: what the user consented to, what the client may request, and what the user holds.
package oidc_provider
