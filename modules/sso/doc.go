// Package sso signs a tenant's users in through their company's identity provider. It stores the tenant's connections
// and implements OpenID Connect. The saml and ldap modules add those protocols, and scim adds provisioning.
//
// app.Modules includes it and core.Modules does not. It needs the oauth module. To add it to a smaller binary, use
// [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		oauth.Module("oauth"), sso.Module("sso"),
//	)
//
// Administrators manage connections through the API or the console, which publishes events such as [ConnectionCreated].
// The settings are under sso, where sso.allow_outbound lists the private IP ranges that connections may reach.
//
// A sign-in in a browser is a flow of the oauth module, so an app finishes it as it would for any provider:
//
//  1. The domain of the user's email address selects the connection.
//  2. The browser goes to the identity provider, and returns to a path that names the tenant and the connection.
//  3. The protocol verifies the user's identity, which is stored under a one-time code.
//  4. The app exchanges the code for a session. Only then is an account found, created or linked, and given its roles.
//
// An LDAP directory needs no flow: the auth module asks it to check the password of an ordinary sign-in. A trial
// sign-in follows the same steps as far as step 3, and then only stores a report for the administrator.
//
// A tenant's administrator chooses every URL that this package contacts, so all requests go through a dialer that
// refuses private IP addresses unless they are allowed. None is made inside a transaction, or under a lock that another
// tenant needs.
package sso
