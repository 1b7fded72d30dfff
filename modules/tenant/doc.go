// Package tenant manages the list of tenants. A tenant is a set of users and roles that no other tenant can see.
// The tenant "default" is created by the first migration, and cannot be disabled or deleted.
//
// core.Modules and app.Modules include it. It needs database and events, and its settings are under "tenant". It
// adds the commands "tenant create" and "tenant list". The HTTP routes are in tenant_apis.
//
// The module provides [TenantManager], by type and under the name "tenant". [TenantManager.Create] adds a
// [Tenant] with no users. To create one together with its first administrator, use the user module's
// CreateTenant.
package tenant
