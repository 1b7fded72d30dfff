// Package ldap adds LDAP directories, such as Active Directory, to the connections of the sso module. Users type their
// directory password into the ordinary sign-in.
//
// app.Modules includes it and core.Modules does not. It needs the sso module, which needs oauth. To add it to a smaller
// binary, use [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		oauth.Module("oauth"), sso.Module("sso"), ldap.Module("ldap"),
//	)
//
// It has no settings. A tenant's administrator creates a connection of the type ldap. A directory at a private IP
// address must be allowed in sso.allow_outbound.
//
// Each sign-in opens its own network connection. It binds as the service account, searches for exactly one entry, and
// then binds as that entry with the password that the user typed. The password is not stored, and referrals are not
// followed.
package ldap
