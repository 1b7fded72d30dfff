package tenant_apis

import (
	"errors"
	"net/http"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "TenantAPIs"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Tenants    *tenant.TenantManager `name:"tenant"`
	Users      *user.UserManager     `name:"user"`
	// Without it a new tenant's administrator needs a password.
	FirstAdmins custody.FirstAdmins `optional:"true"`
}

// apis holds the routes' handlers.
type apis struct {
	kit.Module[*Params]
}

// Module adds the routes to the HTTP server.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *apis { return &apis{} }, rbac.DeclarePermissions(
		rbac.Permission{Code: "tenant.list", Name: "List tenants", Description: "List every tenant"},
		rbac.Permission{Code: "tenant.read", Name: "Read tenants", Description: "See a tenant's name and status"},
		rbac.Permission{Code: "tenant.create", Name: "Create tenants", Description: "Add a tenant with its first administrator"},
		rbac.Permission{Code: "tenant.update", Name: "Change tenants", Description: "Rename, disable and enable tenants, and set their domains"},
		rbac.Permission{Code: "tenant.delete", Name: "Delete tenants", Description: "Delete a tenant with everything in it"},
	))
}

// Setup declares the routes.
func (m *apis) Setup() error {
	server, missing := m.Params().HTTPServer, []*kit.Error{tenant.ErrNotFound}
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/tenants", ID: "listTenants", Access: http_server.Permission("tenant.list"), Summary: "List tenants",
		}, m.list),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/tenant", ID: "createTenant", Access: http_server.Permission("tenant.create"), Status: http.StatusCreated,
			Summary: "Create a tenant with its first administrator", Errors: []*kit.Error{tenant.ErrExists, user.ErrWeakPassword, kit.ErrReauthRequired},
		}, m.create, m.checkNew),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/tenant/:id", ID: "getTenant", Access: http_server.Permission("tenant.read"),
			Summary: "Get a tenant", Errors: missing,
		}, m.get),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/tenant/:id", ID: "updateTenant", Access: http_server.Permission("tenant.update"),
			Summary: "Update a tenant", Errors: []*kit.Error{tenant.ErrNotFound, tenant.ErrExists, kit.ErrReauthRequired},
		}, m.update, checkUpdate),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/tenant/:id", ID: "deleteTenant", Access: http_server.Permission("tenant.delete"),
			Summary: "Delete a tenant with everything in it", Errors: []*kit.Error{tenant.ErrNotFound, kit.ErrReauthRequired},
		}, m.delete),
	)
}
