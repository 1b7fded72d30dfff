// Package oidc_provider lets any application sign its users in with Latchkey, by OpenID Connect and OAuth 2.
// Each tenant is an issuer of its own, with its own clients.
//
// An authorization request is checked at /oidc/authorize and then travels, encrypted, in the URL that the
// sign-in pages return to. So nothing is stored for a stranger, and two tabs cannot disturb each other.
//
// Once the browser is signed in and the user has agreed, the auth module opens a grant: a session under the
// browser's. The code names that grant, and is spent by the same conditional write that spends a refresh token.
// Whatever ends the user's sessions therefore also voids codes and tokens, and queues a back-channel logout.
//
// What a token allows is worked out anew each time that one is issued or introspected, from three things
// that can each shrink: what the user agreed to, what the client may ask for, and what the user holds.
//
// Without the pages module only client credentials work, and without jobs there is no back-channel logout.
package oidc_provider
