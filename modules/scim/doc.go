// Package scim lets a company's directory create, update and deactivate a tenant's users, and manage their groups, over
// SCIM 2.0. It serves /scim/v2, and adds the routes and the console area that manage SCIM tokens.
//
// app.Modules includes it and core.Modules does not. It needs the sso module, which needs oauth, and it has no
// settings. To add it to a smaller binary, use [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		oauth.Module("oauth"), sso.Module("sso"), scim.Module("scim"),
//	)
//
// A directory's changes publish the events [UserChanged] and [GroupChanged].
//
// A token can reach only the users at its email domains. It either has its own domains or follows a connection, whose
// role map then turns groups into roles. A user whom no directory has written to yet is listed under their email
// address, so that the first sync finds existing accounts.
//
// A user's SCIM resource is their account, merged over any other attributes that the directory has sent. An update
// reads the resource, edits it as JSON and stores it whole. A group's members are separate rows, so adding or removing
// one does not read the whole group.
package scim
