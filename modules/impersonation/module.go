package impersonation

import (
	"context"
	"embed"
	"net/http"
	"sync/atomic"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Impersonation"

//go:embed templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Events     *events.Bus
	HTTPServer *http_server.HTTPServer
	Auth       *auth.AuthManager                `name:"auth"`
	Sessions   rules.Impersonation[*auth.Grant] `from:"auth"`
}

type impersonation struct {
	kit.Module[*Params]
	settings struct {
		Enabled bool `setting:"enabled"`
	}
	started atomic.Uint64
}

// Module adds POST /user/:id/impersonate, which returns 404 unless impersonation.enabled is on.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *impersonation { return &impersonation{} }, pagekit.Add((*impersonation).pages),
		rbac.DeclarePermissions(rbac.Permission{
			Code: rules.ImpersonatePermission, Name: "Impersonate users", Description: "Act for an hour as a user who holds no more than you, where that is switched on",
		}))
}

// InitDefaultConfigs declares the settings.
func (m *impersonation) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup declares the route.
func (m *impersonation) Setup() error {
	return http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodPost, Path: "/user/:id/impersonate", ID: "impersonateUser", Yields: true, Access: http_server.Permission(rules.ImpersonatePermission),
		Summary: "Impersonate a user", Errors: []*kit.Error{user.ErrNotFound, kit.ErrReauthRequired, kit.ErrRefused},
	}, func(call *http_server.Call, r *request) (auth_apis.LoginResponse, error) {
		return auth_apis.SignedIn(m.start(call.Context(), r.ID, r.Body.Reason))
	})
}

type request struct {
	ID   string `path:"id" doc:"The id of the user to impersonate." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
	Body struct {
		Reason string `json:"reason" doc:"Why you are impersonating the user, for the audit log. Required, and at most 500 characters." example:"Investigating support ticket 4821"`
	}
}

// Figures reports how many sessions this process has opened.
func (m *impersonation) Figures(context.Context) []kit.Figure {
	return []kit.Figure{{Name: "latchkey_impersonations_total", Help: "Sessions that administrators have opened as other users.", Value: float64(m.started.Load())}}
}
