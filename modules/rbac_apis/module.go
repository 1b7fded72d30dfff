package rbac_apis

import (
	"context"
	"errors"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "RBACAPIs"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	RBAC       *rbac.RBACManager `name:"rbac"`
	Users      *user.UserManager `name:"user"`
}

// apis holds the routes' handlers.
type apis struct {
	kit.Module[*Params]
}

// Module adds the routes to the HTTP server.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *apis { return &apis{} }, rbac.DeclarePermissions(
		rbac.Permission{Code: "role.list", Name: "List roles", Description: "List the tenant's roles"},
		rbac.Permission{Code: "role.read", Name: "Read roles", Description: "See a role, the list of permissions, and a user's roles"},
		rbac.Permission{Code: "role.create", Name: "Create roles", Description: "Add roles"},
		rbac.Permission{Code: "role.update", Name: "Change roles", Description: "Edit roles and their permissions"},
		rbac.Permission{Code: "role.delete", Name: "Delete roles", Description: "Delete roles, and remove them from their users"},
		rbac.Permission{Code: "role.assign", Name: "Assign roles", Description: "Assign roles to users and remove them"},
	))
}

// Setup declares the routes.
func (m *apis) Setup() error { return errors.Join(m.addRoleRoutes(), m.addHolderRoutes()) }

// OnServe puts the permission of every route into the catalogue, now that all are declared.
func (m *apis) OnServe(context.Context) error {
	for _, route := range m.Params().HTTPServer.Routes() {
		if code, named := route.Access.Permission(); named {
			m.Params().RBAC.AddToCatalogue(rbac.Permission{Code: code, Description: route.Summary})
		}
	}
	return nil
}
