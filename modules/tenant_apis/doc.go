// Package tenant_apis adds the HTTP routes for listing, creating, updating and deleting tenants.
//
// app.Modules includes it. It needs only the core modules, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), tenant_apis.Module("tenant_apis"))
//
// It declares the permissions tenant.list, tenant.read, tenant.create, tenant.update and tenant.delete, which
// have an effect only for users of the default tenant. If the invitation module is present, a new tenant's first
// administrator can be invited instead of being given a password.
//
// To manage tenants from Go, use [tenant.TenantManager].
package tenant_apis
