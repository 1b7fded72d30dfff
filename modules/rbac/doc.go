// Package rbac manages roles, and works out which permissions a set of roles grants. The user module records who
// has which role, and rbac_apis adds the HTTP routes.
//
// core.Modules and app.Modules include it. It needs database, events and tenant. Its settings are under "rbac".
//
// The module provides [RBACManager], by type and under the name "rbac". To declare your application's roles and
// permissions in code, add [DeclareRoles] and [DeclarePermissions] to the list of modules:
//
//	app.Main(app.Modules(), rbac.DeclareRoles(rbac.Role{Key: "editor", Permissions: []string{"article:write"}}))
//
// Every tenant starts with two roles: admin, which grants everything, and user, the default role, which grants
// nothing. Roles that are declared in the settings or in code are written into every tenant when the server
// starts.
//
// If the context has a signed-in caller, a change to a role is refused when the role has a permission that the
// caller lacks, either before or after the change.
package rbac
