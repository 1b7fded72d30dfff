package oidc_provider

import (
	"context"
	"embed"
	"errors"
	"sync/atomic"
	"time"

	"go.uber.org/fx"
	"golang.org/x/sync/singleflight"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/outbound"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "OIDCProvider"

//go:embed assets messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Caches     *cache.Set `from:"events"`
	Keyring    *keyring.Keyring
	HashKeys   portable.Keys `from:"keyring"`
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks        `from:"http_server"`
	Tenants    *tenant.TenantManager `name:"tenant"`
	RBAC       *rbac.RBACManager     `name:"rbac"`
	Users      *user.UserManager     `name:"user"`
	Custody    custody.Users         `from:"user"`
	Grants     delegation.Sessions   `from:"auth"`
	// Jobs is optional. Without it there is no back-channel logout.
	Jobs *jobs.Jobs `optional:"true"`
}

type provider struct {
	kit.Module[*Params]
	settings settings
	// audience and tokenLife are the auth module's.
	audience  string
	tokenLife time.Duration

	// declared is by tenant and id, and resources by canonicalResource.
	declared  map[bounded.Key]declaredClient
	resources map[string]resourceSettings

	keys      delegation.Keys
	seal      *keyring.Key
	secretKey portable.HashKey
	// These take a new secret, and the name of a device's client, to the page that follows a form.
	newSecrets, answered web.Carrier[string]

	clients   *events.Cache[*client]
	revoked   *events.Cache[bool]      // by the jti of a client's own token
	verified  packed.Table             // by the SHA-256 of the token
	fetches   bounded.Map[fetchWindow] // by the network that asked, and by the document whose host is down
	fetching  singleflight.Group
	outbound  map[string]outbound.Client        // by the client's source
	logouts   map[bool]*jobs.Queue              // by whether the client has registered itself
	keySets   map[bool]bounded.Map[fetchedKeys] // the same, and then by the client's source and jwks_uri
	issuances map[string]*atomic.Uint64         // by grant type

	// site is nil in a binary that has no hosted pages. siteErr is a mistake in declaring the routes that need them.
	site    *web.Site
	siteErr error
}

// Module adds the provider's endpoints, and the routes, pages and commands that manage its clients.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *provider { return &provider{} },
		kit.Messages(files), kit.Command(clientCommand), pagekit.Add((*provider).pages), web.Wire((*provider).wire), portable.Provide((*provider).part),
		fx.Provide(func(m *provider) custody.EditedClients { return m }),
		rbac.DeclarePermissions(
			rbac.Permission{Code: "oidc_client.list", Name: "List clients", Description: "List the applications that sign in by OpenID Connect"},
			rbac.Permission{Code: "oidc_client.read", Name: "Read clients", Description: "See a client's settings"},
			rbac.Permission{Code: "oidc_client.create", Name: "Create clients", Description: "Add clients"},
			rbac.Permission{Code: "oidc_client.update", Name: "Change clients", Description: "Edit clients and replace their secrets"},
			rbac.Permission{Code: "oidc_client.delete", Name: "Delete clients", Description: "Remove clients, and sign their users out of them"},
		))
}

// InitDefaultConfigs declares the settings.
func (m *provider) InitDefaultConfigs() {
	m.settings = settings{Enabled: true}
	m.BindSettings(&m.settings)
}

// Setup checks the settings, and declares the tables, keys, caches and routes.
func (m *provider) Setup() error {
	p := m.Params()
	m.audience, m.tokenLife = p.Grants.Settings()
	if err := m.readSettings(); err != nil {
		return err
	}
	m.keys = p.Grants.Attach(delegation.Provider{KeyTable: keyTable, Admit: m.admit, Inspect: m.inspectForService, Settings: m.settings.onTokens(), Ended: m.queueLogouts})
	m.seal, m.secretKey = p.Keyring.Key("oidc_provider.requests"), p.HashKeys.Declare("oidc_provider.secrets")
	carried := p.Keyring.Key("oidc_provider.pages")
	m.newSecrets = web.Carrier[string]{Cookie: "client_secret", Key: carried, Life: time.Minute}
	m.answered = web.Carrier[string]{Cookie: "device_answer", Key: carried, Life: time.Hour}
	m.clients = events.NewCache(p.Events, "oidc_provider.clients", 2000, findClient)
	m.revoked = events.NewCache(p.Events, "oidc_provider.revoked_tokens", 10_000, func(tx *database.Tx, id string) (bool, error) { return isSpent(tx, revokedKey(id)) })
	m.verified, m.fetches = p.Caches.Memory.NewTable(), bounded.New[fetchWindow](10_000)
	m.keySets = map[bool]bounded.Map[fetchedKeys]{false: bounded.New[fetchedKeys](1000), true: bounded.New[fetchedKeys](200)}
	m.issuances = map[string]*atomic.Uint64{byCode: {}, byRefresh: {}, byCredentials: {}, byDevice: {}}
	events.Subscribe(p.Events, m.onPasswordChanged)
	p.Database.Expire(clientTable, "expires_at", 0)
	// For an hour, a device that polls late is told that its code has expired.
	p.Database.Expire(deviceTable, "expires_at", time.Hour)
	p.Database.Expire(guessTable, "expires_at", 0)
	p.Database.Expire(spentTable, "expires_at", 2*clockSkew)
	if err := errors.Join(p.Database.AddMigrations("oidc_provider", files), m.addQueues()); err != nil || !m.settings.Enabled {
		return err
	}
	return errors.Join(m.addEndpoints(), m.addRoutes())
}

// OnStart returns any error from declaring the routes that need the pages, which could not be returned at the time.
func (m *provider) OnStart(context.Context) error { return m.siteErr }

// OnServe checks the clients in the settings, and retires those that were removed
// from them. A command does not do this, since it may not have the server's settings.
func (m *provider) OnServe(ctx context.Context) error {
	if m.settings.Enabled {
		m.reviewDeclared(ctx)
		m.Go(m.retireUndeclared)
	}
	return nil
}

// OnStop closes idle connections.
func (m *provider) OnStop(context.Context) error {
	for _, c := range m.outbound {
		c.Close()
	}
	return nil
}

// Figures reports the tokens that this process has issued.
func (m *provider) Figures(context.Context) (figures []kit.Figure) {
	for grantType, count := range m.issuances {
		figures = append(figures, kit.Figure{
			Name: "latchkey_oidc_tokens_total", Help: "Access tokens that the OpenID Connect provider has issued, by grant type.",
			Labels: map[string]string{"grant_type": grantType}, Value: float64(count.Load()),
		})
	}
	return figures
}
