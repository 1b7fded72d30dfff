package saml

import (
	"errors"
	"net/http"
	"net/url"
	"time"

	"go.uber.org/fx"
	"golang.org/x/sync/singleflight"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "SAML"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Hub        company.Hub `from:"sso"`
}

type serviceProvider struct {
	kit.Module[*Params]
	// fetched records when each connection's metadata was last requested, whether or not that succeeded.
	fetched  bounded.Map[time.Time]
	fetching singleflight.Group
}

// Module adds SAML as a type of connection, with its routes. It needs the sso module.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *serviceProvider { return &serviceProvider{} })
}

type postedAnswer struct {
	company.Path
	Body url.Values
}

// Setup registers the protocol with the sso module, and declares the routes.
func (m *serviceProvider) Setup() error {
	hub, server := m.Params().Hub, m.Params().HTTPServer
	m.fetched = bounded.New[time.Time](10_000)
	hub.Register(company.TypeSAML, company.Protocol{Fetch: m.takeMetadata, Check: check, Facts: m.facts, Leave: m.leave})
	return errors.Join(
		http_server.Handle(server, hub.Route(http.MethodGet, company.MetadataLeaf), m.ownMetadata),
		http_server.Handle(server, hub.Route(http.MethodPost, company.ACSLeaf), m.consume))
}
