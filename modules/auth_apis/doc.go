// Package auth_apis adds the HTTP routes of the auth module: sign-in, token refresh, sign-out,
// re-authentication, the user's own sessions, the check for reverse proxies, and the public signing keys.
//
// core.Modules and app.Modules include it. It needs http_server, auth and user, and has no settings of its own.
//
// The exported types are the routes' requests and responses, such as [LoginRequestBody] and [LoginResponse]. A
// module that adds another sign-in method can return the same response from its handler with [SignedIn]:
//
//	return auth_apis.SignedIn(manager.SignIn(call.Context(), proof))
package auth_apis
