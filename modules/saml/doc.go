// Package saml adds SAML 2.0 as a protocol for the connections of the sso module, with Latchkey as the service
// provider.
//
// app.Modules includes it and core.Modules does not. It needs the sso module, which needs oauth. To add it to a smaller
// binary, use [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		oauth.Module("oauth"), sso.Module("sso"), saml.Module("saml"),
//	)
//
// It has no settings. A tenant's administrator creates a connection of the type saml, with the identity provider's
// metadata as a URL or as XML.
//
// The request goes to the identity provider in a redirect, and the response comes back in a form post, with no cookie.
// RelayState holds the flow's state, which works once. The assertion must be signed, either by itself or as part of the
// response, and must name the request that belongs to that state. So no response can be used twice, or in another flow.
//
// An unsolicited response, as in a sign-in that starts at the identity provider, signs nobody in. It only sends the
// browser to the start of a new flow.
package saml
