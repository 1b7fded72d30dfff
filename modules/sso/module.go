package sso

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"net/http"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/outbound"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "SSO"

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database    *database.Database
	Events      *events.Bus
	Caches      *cache.Set `from:"events"`
	Keyring     *keyring.Keyring
	HTTPServer  *http_server.HTTPServer
	Rules       *rules.Book                    `from:"tenant"`
	Tenants     *tenant.TenantManager          `name:"tenant"`
	RBAC        *rbac.RBACManager              `name:"rbac"`
	Users       *user.UserManager              `name:"user"`
	Custody     custody.Users                  `from:"user"`
	Staff       custody.Staff                  `from:"user"`
	Handiwork   *custody.Handiwork             `from:"user"`
	Invitees    custody.Invitees[user.Profile] `from:"user"`
	Auth        *auth.AuthManager              `name:"auth"`
	Steps       rules.Steps[auth.Proof]        `from:"auth"`
	Sessions    rules.Sessions                 `from:"auth"`
	Directories *rules.Directories[auth.Proof] `from:"auth"`
	Broker      company.Broker                 `from:"oauth"`
}

type settings struct {
	AllowOutbound []string `setting:"allow_outbound"`
}

type sso struct {
	kit.Module[*Params]
	settings  settings
	protocols map[company.Type]company.Protocol
	ranges    outbound.Ranges
	client    outbound.Client
	seal      *keyring.Key

	lists       *cache.Cache[[]company.Listed]
	connections *events.Cache[*company.Connection]
	providers   bounded.Map[knownProvider] // by a connection's key
	waiting     waiters
	turns       turns
	followers   []func(tx *database.Tx, before, after *company.Connection) error
	outcomes    outcomes
	// site is nil in a binary that has no hosted pages.
	site *web.Site
}

// Module adds single sign-on connections, with their routes, pages and command. It needs the oauth module.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *sso { return &sso{protocols: map[company.Type]company.Protocol{}} },
		kit.Messages(files), kit.Command(ssoCommand), pagekit.Add((*sso).pages), pagekit.Add((*sso).console), web.Wire((*sso).wire), portable.Provide((*sso).part),
		fx.Provide(func(m *sso) (company.Hub, company.Connections) { return m, m }),
		rbac.DeclarePermissions(rbac.Permission{Code: readPermission, Name: "Read connections", Description: "See single sign-on connections, without their secrets"}))
}

// InitDefaultConfigs declares the settings.
func (m *sso) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup declares the tables, caches and routes, and attaches to the modules that sign people in.
func (m *sso) Setup() (err error) {
	if m.ranges, err = outbound.ParseRanges(m.GetConfigPath("allow_outbound"), m.settings.AllowOutbound); err != nil {
		return err
	}
	p := m.Params()
	m.client, m.seal = outbound.Guarded(m.ranges), p.Keyring.Key("sso.secrets")
	m.lists = cache.New(p.Caches, cache.Spec[[]company.Listed]{Name: cache.Connections.Cache, Size: 10_000, Query: queryConnections})
	m.connections = events.NewCache(p.Events, "sso.connections", 1000, m.findConnection)
	m.providers, m.turns.byTenant = bounded.New[knownProvider](1000), map[string]*queue{}
	m.Register(company.TypeOIDC, company.Protocol{Check: checkOIDC, Leave: m.leaveForOIDC})

	p.Broker.Attach(m)
	p.Rules.Company.Enforced, p.Handiwork.Connections = m.enforced, m.editedBy
	p.Directories.Find, p.Directories.Has = m.findEntry, m.hasDirectory
	p.Auth.HandleDeferred(joinByAddress, m.join)
	events.Subscribe(p.Events, m.onRoleDeleted)
	p.Database.Expire(trialTable, "expires_at", 0)
	return errors.Join(p.Database.AddMigrations("sso", files), m.addConnectionRoutes(), m.addSignInRoutes(), m.addCallback())
}

// OnStop closes idle connections.
func (m *sso) OnStop(context.Context) error {
	m.client.Close()
	return nil
}

// Register implements company.Hub.
func (m *sso) Register(kind company.Type, protocol company.Protocol) { m.protocols[kind] = protocol }

// Outbound implements company.Hub.
func (m *sso) Outbound() outbound.Ranges { return m.ranges }

// Client implements company.Hub.
func (m *sso) Client() *http.Client { return m.client.ForLibrary() }

// protocolOf fails for a connection whose protocol module is not in this binary.
func (m *sso) protocolOf(c *company.Connection) (company.Protocol, error) {
	protocol, has := m.protocols[c.Type]
	if !has {
		return protocol, company.Down(c, fmt.Errorf("this server is built without the module %s", c.Type))
	}
	return protocol, nil
}
