package revocation

import (
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"sync"
	"sync/atomic"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/standing"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// ModuleName names the module.
const ModuleName = "Revocation"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Feed       changefeed.Feed `from:"events"`
	Keyring    *keyring.Keyring
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks     `from:"http_server"`
	Tokens     standing.Inspector `from:"auth"`
}

type revocation struct {
	kit.Module[*Params]
	journal *journal
	cursors cursors
	// settingsID lets a service discard the results from a server that has been replaced by one with other settings, for example
	// after a client was removed from them. No database change would tell the service to.
	settingsID func() string

	waiting        atomic.Int64
	introspections atomic.Uint64
}

// Module adds POST /auth/introspect and GET /auth/changes.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *revocation { return &revocation{journal: newJournal()} },
		rbac.DeclarePermissions(rbac.Permission{
			Code: standing.Permission, Name: "Check tokens", Description: "Look up access tokens, and follow which sessions and users change",
		}))
}

// Setup declares the routes, and follows the change feed.
func (m *revocation) Setup() error {
	p := m.Params()
	m.cursors.key = p.Keyring.Key("revocation.cursors")
	m.settingsID = sync.OnceValue(func() string {
		return base64.RawURLEncoding.EncodeToString(m.cursors.key.Hash(p.Tokens.Settings()...))
	})
	p.Feed.Watch(m.journal.record)
	route := func(method, path, id, summary string) http_server.Route {
		return http_server.Route{
			Method: method, Path: path, ID: id, Summary: summary,
			Access: http_server.Permission(standing.Permission), Rate: http_server.RateExempt, OwnTenant: true, Yields: true,
		}
	}
	introspect := route(http.MethodPost, standing.IntrospectPath, "introspectToken", "Look up the current state of an access token")
	changes := route(http.MethodGet, standing.ChangesPath, "listTokenChanges", "Wait for changes that affect access tokens")
	p.Hooks.QuietRoutes = append(p.Hooks.QuietRoutes, changes.ID)
	return errors.Join(http_server.Handle(p.HTTPServer, introspect, m.introspect), http_server.Handle(p.HTTPServer, changes, m.changes))
}

// Figures reports the services that are waiting, and the tokens that they have asked about.
func (m *revocation) Figures(context.Context) []kit.Figure {
	return []kit.Figure{
		{Name: "latchkey_services_waiting", Help: "Requests that are waiting at /auth/changes.", Value: float64(m.waiting.Load())},
		{Name: "latchkey_introspections_total", Help: "Tokens that were looked up at /auth/introspect.", Value: float64(m.introspections.Load())},
	}
}
