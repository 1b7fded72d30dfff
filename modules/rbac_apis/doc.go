// Package rbac_apis adds the HTTP routes for managing roles, listing the known permissions, and assigning roles
// to users.
//
// app.Modules includes it. It needs only the core modules, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), rbac_apis.Module("rbac_apis"))
//
// It declares the permissions role.list, role.read, role.create, role.update, role.delete and role.assign. To do
// the same things from Go, use [rbac.RBACManager] and [user.UserManager].
package rbac_apis
