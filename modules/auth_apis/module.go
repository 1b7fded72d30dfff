package auth_apis

import (
	"errors"
	"net/http"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "AuthAPIs"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks
	Auth       *auth.AuthManager `name:"auth"`
	Users      *user.UserManager `name:"user"`
}

// AuthAPIs holds the routes' handlers.
type AuthAPIs struct {
	kit.Module[*Params]
}

// Module adds the routes to the HTTP server.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *AuthAPIs { return &AuthAPIs{} })
}

// Setup declares the routes.
func (m *AuthAPIs) Setup() error {
	server, hooks := m.Params().HTTPServer, m.Params().Hooks
	hooks.ForwardAuthRoute, hooks.TokenRoutes = "verify", append(hooks.TokenRoutes, "refresh", "logout")
	return errors.Join(
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/login", ID: "login", Access: http_server.Public, Rate: http_server.RateLogin,
			Summary: "Sign in with a password",
			Errors:  auth.SignInErrors(auth.ErrInvalidMFACode, user.ErrEmailExists, user.ErrRoleFull, rules.ErrOutsideDomains),
		}, m.login, checkLogin),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/refresh", ID: "refresh", Access: http_server.Public, OwnTenant: true,
			Summary: "Refresh an access token",
			Errors:  []*kit.Error{auth.ErrInvalidRefreshToken, auth.ErrAccountDisabled, tenant.ErrDisabled, kit.ErrTenantMismatch, kit.ErrRefused},
		}, m.refresh),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/logout", ID: "logout", Access: http_server.Public, OwnTenant: true,
			Summary: "Sign out",
			Errors: []*kit.Error{
				kit.ErrNotFound, auth.ErrTokenExpired, auth.ErrSessionNotFound, kit.ErrTenantMismatch, http_server.ErrTenantRequired, user.ErrKeyOnOwner, kit.ErrReauthRequired,
			},
		}, m.logout),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/reauth", ID: "reauthenticate", Yields: true, Access: http_server.SignedIn, Rate: http_server.RateLogin,
			Summary: "Re-authenticate with your password", Errors: auth.ReauthErrors(auth.ErrInvalidCurrentPassword),
		}, m.reauthenticate),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/revoke", ID: "revoke", Access: http_server.SignedIn,
			Summary: "End all of your sessions", Errors: []*kit.Error{user.ErrKeyOnOwner, kit.ErrReauthRequired},
		}, m.revoke),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/auth/me", ID: "whoAmI", Access: http_server.SignedIn,
			Summary: "Get your user and permissions",
		}, m.me),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/auth/session", ID: "getSession", Access: http_server.SignedIn,
			Summary: "Get the current session",
		}, m.session),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: verifyPath, ID: "verify", Access: http_server.SignedIn, Rate: http_server.RateExempt,
			Summary: "Check a token or session cookie for a reverse proxy", OwnTenant: true, ListHead: true, Cookie: true,
			Errors:  []*kit.Error{kit.ErrForbidden},
			Headers: []string{userIDHeader, emailHeader, verifiedHeader, rolesHeader, tenantHeader, impersonatorHeader},
		}, m.verify),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/me/sessions", ID: "listMySessions", Access: http_server.SignedIn,
			Summary: "List your sessions",
		}, m.listSessions),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me/session/:id", ID: "endMySession", Access: http_server.SignedIn,
			Summary: "End one of your sessions", Errors: []*kit.Error{kit.ErrNotFound, user.ErrKeyOnOwner, kit.ErrReauthRequired},
		}, m.endSession),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me/sessions", ID: "endMyOtherSessions", Yields: true, Access: http_server.SignedIn,
			Summary: "End your other sessions", Errors: []*kit.Error{user.ErrKeyOnOwner, kit.ErrReauthRequired},
		}, m.endOtherSessions),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "//.well-known/jwks.json", ID: "getKeySet", Access: http_server.Public, Rate: http_server.RateExempt,
			Summary: "Get the public keys that verify access tokens",
		}, m.keySet),
	)
}
