package auth

import (
	"context"
	"embed"
	"encoding/json"
	"sync"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/internal/standing"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "AuthManager"

const defaultAlgorithm = "RS256"

//go:embed messages migrations
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Plumbing sqldriver.Plumbing
	Events   *events.Bus
	Caches   *cache.Set `from:"events"`
	Keyring  *keyring.Keyring
	Actors   *authority.Actors
	Custody  custody.Users
	Locks    *custody.Locks        `from:"user"`
	Rules    *rules.Book           `from:"tenant"`
	Tenants  *tenant.TenantManager `name:"tenant"`
	RBAC     *rbac.RBACManager     `name:"rbac"`
	Users    *user.UserManager     `name:"user"`
}

type settings struct {
	Issuer               string        `setting:"issuer"`
	Audience             string        `setting:"audience"`
	Algorithm            string        `setting:"algorithm" oneof:"RS256 ES256 EdDSA"`
	KeySetMaxAge         time.Duration `setting:"key_set_max_age" min:"0s"`
	AccessTokenExpiry    time.Duration `setting:"access_token_expiry" min:"1s"`
	RefreshTokenExpiry   time.Duration `setting:"refresh_token_expiry" min:"1s"`
	RememberExpiry       time.Duration `setting:"remember_expiry" min:"1s"`
	RefreshRaceWindow    time.Duration `setting:"refresh_race_window" min:"0s"`
	RefreshRetry         bool          `setting:"refresh_retry"`
	Identifiers          []string      `setting:"identifiers" oneof:"username email"`
	RequireVerifiedEmail bool          `setting:"require_verified_email"`
	StrictReauth         bool          `setting:"strict_reauth"`
	ReauthForChanges     bool          `setting:"reauth_for_account_changes"`
	AllowQueryToken      bool          `setting:"allow_query_token"`
	LockoutAttempts      int           `setting:"lockout_attempts" min:"1" max:"1000000"`
	LockoutDuration      time.Duration `setting:"lockout_duration" min:"1s"`
}

// AuthManager opens, checks and ends sessions.
type AuthManager struct {
	kit.Module[*Params]
	settings settings
	factor   SecondFactor
	deferred map[string]func(tx *database.Tx, userID string, data json.RawMessage) error

	requiredChange custody.RequiredChange
	factors        rules.Factors
	directories    rules.Directories[Proof]

	beforeSignIn wiring.Hooks[Subject]
	claimHooks   wiring.Hooks[claimsCall]

	signingSeal, refreshKey, lockoutKey *keyring.Key

	// provider is zero, and providerKeys nil, in a binary that has no OpenID Connect provider.
	provider          delegation.Provider
	own, providerKeys *keySet

	sessions *cache.Cache[sessionRow]
	// verified maps the SHA-256 of a token to its verifiedToken.
	verified packed.Table
	// noted holds the last use of each session that this process has recorded. noting holds the sessions whose use it is recording right now.
	noted  packed.Table
	noting sync.Map
}

// Module provides *AuthManager, by type and under the name "auth", and the HTTP server's guard.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *AuthManager {
		return &AuthManager{deferred: map[string]func(*database.Tx, string, json.RawMessage) error{}}
	},
		kit.Named[*AuthManager]("auth"), kit.Command(keysCommand), kit.Messages(files),
		fx.Provide(func(m *AuthManager) http_server.Guard { return guard{m} }),
		fx.Provide(func(m *AuthManager) *custody.RequiredChange { return &m.requiredChange }),
		fx.Provide(func(m *AuthManager) (*rules.Factors, rules.Steps[Proof], rules.Sessions, rules.Impersonation[*Grant]) {
			return &m.factors, steps{m}, tenantSessions{m}, impersonation{m}
		}),
		fx.Provide(func(m *AuthManager) *rules.Directories[Proof] { return &m.directories }),
		fx.Provide(func(m *AuthManager) custody.MailedCodes { return mailedCodes{m} }),
		fx.Provide(func(m *AuthManager) standing.Inspector { return inspector{m} }),
		fx.Provide(func(m *AuthManager) (delegation.Sessions, delegation.Browsers) { return delegate{m}, delegate{m} }))
}

// InitDefaultConfigs declares the settings.
func (m *AuthManager) InitDefaultConfigs() {
	m.settings = settings{
		Issuer: "latchkey", Audience: "latchkey", Algorithm: defaultAlgorithm, KeySetMaxAge: 5 * time.Minute,
		AccessTokenExpiry: 15 * time.Minute, RefreshTokenExpiry: 168 * time.Hour, RememberExpiry: 720 * time.Hour,
		RefreshRaceWindow: 10 * time.Second,
		Identifiers:       []string{"username", "email"}, RequireVerifiedEmail: true,
		LockoutAttempts: 5, LockoutDuration: 15 * time.Minute,
	}
	m.BindSettings(&m.settings)
}

// Setup declares the tables, keys, caches and subscriptions.
func (m *AuthManager) Setup() error {
	// The JWT library does not check an issuer or an audience that is empty.
	switch s := m.settings; {
	case s.Issuer == "":
		return m.BadSetting("issuer", "a name or a URL, and cannot be empty")
	case s.Audience == "":
		return m.BadSetting("audience", "a name or a URL, and cannot be empty")
	case len(s.Identifiers) == 0:
		return m.BadSetting("identifiers", "username, email or both")
	}
	p := m.Params()
	m.signingSeal = p.Keyring.Key("auth.signing_keys")
	m.refreshKey = p.Keyring.Key("auth.refresh_tokens")
	m.lockoutKey = p.Keyring.Key("auth.lockout")
	m.own = m.newKeySet("", signingKeyTable, "auth.keys")
	m.sessions = cache.New(p.Caches, cache.Spec[sessionRow]{Name: cache.Sessions, Query: querySession, Codec: &sessionCodec})
	m.verified, m.noted = p.Caches.Memory.NewTable(), p.Caches.Memory.NewTable()
	p.Actors.FreshForOwn = m.settings.ReauthForChanges
	p.Actors.Add(m.confirmSession)
	m.directories.Try = func(ctx context.Context, tenantID string, e *rules.Entry[Proof], password string) error {
		return m.tryEntry(ctx, tenantID, e, password, false)
	}
	*p.Locks = custody.Locks{Until: m.lockedUntil, Users: m.lockedUsers}
	events.Subscribe(p.Events, m.onPasswordChanged)
	events.Subscribe(p.Events, m.onUserUpdated)
	events.Subscribe(p.Events, m.onUserDeleted)
	events.Subscribe(p.Events, m.onRoleAssigned)
	events.Subscribe(p.Events, func(tx *database.Tx, e user.EmailChanged) error { return deleteTickets(tx, e.UserID) })
	events.Subscribe(p.Events, forgetMailboxLock)
	reviewImpersonations[user.RoleAssigned](m)
	reviewImpersonations[user.RoleRemoved](m)
	reviewImpersonations[rbac.PermissionsUpdated](m)
	reviewImpersonations[rbac.Deleted](m)
	// An expired session is kept for a day, during which signing out of it still returns 200.
	p.Database.Expire(sessionTable, "expires_at", 24*time.Hour)
	p.Database.Expire(lockoutTable, "expires_at", 0)
	p.Database.Expire(ticketTable, "expires_at", time.Hour)
	p.Database.Expire(originTable, "expires_at", 0)
	return p.Database.AddMigrations("auth", files)
}

// OnServe creates a signing key if there is none, or if the newest does not use auth.algorithm.
func (m *AuthManager) OnServe(ctx context.Context) error {
	err := m.ensureSigningKey(ctx)
	for _, set := range m.keySets() {
		if err == nil {
			err = m.noteLives(ctx, set)
		}
	}
	return err
}
