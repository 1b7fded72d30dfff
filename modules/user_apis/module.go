package user_apis

import (
	"errors"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "UserAPIs"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Users      *user.UserManager `name:"user"`
	Auth       *auth.AuthManager `name:"auth"`
}

// apis holds the routes' handlers.
type apis struct {
	kit.Module[*Params]
}

// Module adds the routes to the HTTP server.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *apis { return &apis{} }, rbac.DeclarePermissions(
		rbac.Permission{Code: "user.list", Name: "List users", Description: "List and search users"},
		rbac.Permission{Code: "user.read", Name: "Read users", Description: "See a user, their sessions and their access keys"},
		rbac.Permission{Code: "user.create", Name: "Create users", Description: "Add users"},
		rbac.Permission{Code: "user.update", Name: "Edit users", Description: "Edit, disable, suspend, unlock and sign out users, set their passwords, send them links and delete their access keys"},
		rbac.Permission{Code: "user.delete", Name: "Delete users", Description: "Delete users permanently"},
	))
}

// Setup declares the routes.
func (m *apis) Setup() error { return errors.Join(m.addOwnRoutes(), m.addAdminRoutes()) }

type userResponse struct {
	Message string    `json:"message,omitempty"`
	User    user.User `json:"user"`
}
