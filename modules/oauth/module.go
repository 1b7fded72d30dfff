package oauth

import (
	"context"
	"embed"
	"errors"
	"maps"
	"net/http"
	"slices"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "OAuth"

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Keyring    *keyring.Keyring
	HTTPServer *http_server.HTTPServer
	Catalogue  *catalogue.Catalogue
	Custody    custody.Users
	Factors    *rules.Factors        `from:"auth"`
	Rules      *rules.Book           `from:"tenant"`
	Tenants    *tenant.TenantManager `name:"tenant"`
	Users      *user.UserManager     `name:"user"`
	Auth       *auth.AuthManager     `name:"auth"`
	// Account is optional. Without it registration is closed, and only existing users can sign in.
	Account *account.Account `optional:"true"`
}

type settings struct {
	Providers       map[string]providerSettings `setting:"providers"`
	RedirectURLs    []string                    `setting:"redirect_urls"`
	StrictProviders bool                        `setting:"strict_providers"`
}

// OAuth signs users in through the configured providers, and links and unlinks their identities.
type OAuth struct {
	kit.Module[*Params]
	settings  settings
	key       *keyring.Key
	client    *http.Client
	providers map[string]*provider
	// connections is nil in a binary that has no sso module.
	connections company.Connections
	// site is nil in a binary that has no hosted pages.
	site *web.Site
}

// Module adds the routes and pages for signing in through providers, and provides [*OAuth].
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *OAuth { return &OAuth{} },
		kit.Messages(files), pagekit.Add((*OAuth).pages), web.Wire((*OAuth).wire), portable.Provide((*OAuth).part),
		fx.Provide(func(m *OAuth) company.Broker { return broker{m} }))
}

// InitDefaultConfigs declares the settings.
func (m *OAuth) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup checks the providers' settings. It contacts none of them.
func (m *OAuth) Setup() error {
	m.client = &http.Client{Timeout: 10 * time.Second, Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, IdleConnTimeout: time.Minute}}
	m.providers = map[string]*provider{}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(m.settings.Providers)) {
		m.providers[name] = newProvider(name, m.settings.Providers[name], m.client)
		m.providers[name].strict = m.settings.StrictProviders
		key := m.GetConfigPath("providers." + name)
		mistakes = append(mistakes, m.providers[name].check(key), m.providers[name].readBadge(key))
	}
	for _, text := range m.settings.RedirectURLs {
		if normalURL(text) == "" {
			mistakes = append(mistakes, m.BadSetting("redirect_urls", "whole URLs with no wildcard and no fragment, not %q", text))
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return err
	}
	p := m.Params()
	p.Users.AddWayIn(m.hasWayIn)
	p.Auth.HandleDeferred(joinByAddress, m.join)
	events.Subscribe(p.Events, m.onCredentialsRemoved)
	m.key = p.Keyring.Key("oauth.tickets")
	p.Database.Expire(ticketTable, "expires_at", time.Hour)
	return errors.Join(p.Database.AddMigrations("oauth", files), m.addRoutes(), m.addReauthRoute(), m.addNativeRoutes())
}

// ProviderInfo is a provider's name and type.
type ProviderInfo struct {
	Name string `json:"name" doc:"The provider's name, as it is used in /auth/oauth/{provider}."`
	Type string `json:"type" doc:"One of google, github, microsoft, apple and oidc."`
}

// Providers lists the configured providers that a browser can be sent to, sorted by name.
func (m *OAuth) Providers() []ProviderInfo {
	list := []ProviderInfo{}
	for _, name := range slices.Sorted(maps.Keys(m.providers)) {
		if p := m.providers[name]; !p.nativeOnly() {
			list = append(list, ProviderInfo{Name: name, Type: p.Type})
		}
	}
	return list
}

// OnStop closes idle connections.
func (m *OAuth) OnStop(context.Context) error {
	m.client.CloseIdleConnections()
	return nil
}

var (
	errNoProvider   = kit.ErrNotFound.WithMessage("There is no such provider").Saying("oauth.error.no_such_provider")
	errNativeOnly   = kit.ErrNotFound.WithMessage("This provider is set up for native apps only").Saying("oauth.error.native_only")
	errLinked       = kit.NewError(409, "ALREADY_EXISTS", "That identity is linked to another account, or this account is already linked to a different identity at that provider").Saying("oauth.error.already_linked")
	errAddressTaken = user.ErrEmailExists.WithMessage("An account with this email address exists; sign in to it and link the provider").Saying("oauth.error.email_exists")
	errNoAddress    = kit.ErrValidation.WithMessage("The provider gave no usable email address; add and verify one there, and try again").Saying("oauth.error.no_email")
)

// Linked is the event oauth.linked.
type Linked struct {
	UserID   string `json:"user_id"`
	Provider string `json:"provider"`
}

// Topic implements events.Event.
func (e Linked) Topic() events.Topic { return events.ByUser("oauth.linked", e.UserID) }

// Unlinked is the event oauth.unlinked.
type Unlinked Linked

// Topic implements events.Event.
func (e Unlinked) Topic() events.Topic { return events.ByUser("oauth.unlinked", e.UserID) }
