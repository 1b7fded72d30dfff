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
	// fetched has when each connection's metadata was last asked for, whether or not it came.
	fetched  bounded.Map[time.Time]
	fetching singleflight.Group
}

// Module adds the protocol and its routes. It needs the sso module.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *serviceProvider { return &serviceProvider{} })
}

type postedAnswer struct {
	company.Path
	Body url.Values
}

// Setup attaches to the sso module, and declares the routes.
func (m *serviceProvider) Setup() error {
	hub, server := m.Params().Hub, m.Params().HTTPServer
	m.fetched = bounded.New[time.Time](10_000)
	hub.Register(company.TypeSAML, company.Protocol{Fetch: m.takeMetadata, Check: check, Facts: m.facts, Leave: m.leave})
	return errors.Join(
		http_server.Handle(server, hub.Route(http.MethodGet, company.MetadataLeaf), m.ownMetadata),
		http_server.Handle(server, hub.Route(http.MethodPost, company.ACSLeaf), m.consume))
}
