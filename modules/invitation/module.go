package invitation

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Invitation"

const (
	mayInvite       = "user.invite"
	mayAssign       = "role.assign"
	mayCreateTenant = "tenant.create"

	day      = 24 * time.Hour
	lifeDays = 7
	// An expired invitation stays this long, so that it can be sent again and a late click can be told why it failed.
	keptFor   = 30 * day
	tokenMark = "{token}"
)

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Caches     *cache.Set `from:"events"`
	Keyring    *keyring.Keyring
	HTTPServer *http_server.HTTPServer
	ForgetJobs custody.ForgetJobs `from:"jobs"`
	Mailer     *mailer.Mailer
	Rules      *rules.Book           `from:"tenant"`
	Tenants    *tenant.TenantManager `name:"tenant"`
	RBAC       *rbac.RBACManager     `name:"rbac"`
	Users      *user.UserManager     `name:"user"`
	Auth       *auth.AuthManager     `name:"auth"`
	Custody    custody.Users
	Invitees   custody.Invitees[user.Profile] `from:"user"`
}

type invitations struct {
	kit.Module[*Params]
	settings struct {
		URL string `setting:"url"`
	}
	key    *keyring.Key
	count  counters
	isOpen *cache.Cache[bool]
}

// Module adds the invitation routes, their pages and the command "user invite".
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *invitations { return &invitations{} },
		kit.Messages(files), mailer.AddTemplates(files), pagekit.Add((*invitations).pages), kit.Command(userCommand),
		rbac.DeclarePermissions(rbac.Permission{Code: mayInvite, Name: "Invite users", Description: "Send, list and revoke invitations"}),
		fx.Provide(func(m *invitations) custody.FirstAdmins { return firstAdmins{m} }))
}

// InitDefaultConfigs declares the settings.
func (m *invitations) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup declares the tables, the subscriptions and the routes.
func (m *invitations) Setup() error {
	p, pattern := m.Params(), m.settings.URL
	u, err := url.Parse(strings.ReplaceAll(pattern, tokenMark, "x"))
	if pattern != "" && (err != nil || u.Scheme == "" || u.Opaque != "" || !strings.Contains(pattern, tokenMark)) {
		return m.BadSetting("url", "a whole URL with {token} in it, such as https://app.example.com/join?token={token}")
	}
	m.key = p.Keyring.Key("invitation.tokens")
	m.isOpen = cache.New(p.Caches, cache.Spec[bool]{Name: cache.Invitations, Query: queryOpen, Unkept: true})
	p.Database.Expire(table, "expires_at", keptFor)
	p.Database.Expire(mailCountTable, "expires_at", 0)
	p.Auth.HandleDeferred(acceptAtSignIn, m.acceptDeferred)
	m.watchInvitees()
	events.Subscribe(p.Events, m.onPasswordChanged)
	events.Subscribe(p.Events, m.onUserDeleted)
	events.Subscribe(p.Events, m.count.onLoggedIn)
	events.Subscribe(p.Events, func(tx *database.Tx, e user.EmailChanged) error { return m.forgetAddress(tx, *e.Before) })
	return errors.Join(p.Database.AddMigrations("invitation", files), m.addRoutes())
}

// OnServe stops start-up if there is no page for an invitation's link to open.
func (m *invitations) OnServe(context.Context) error {
	hosted := slices.ContainsFunc(m.Params().HTTPServer.Routes(), func(r http_server.Route) bool { return r.FullPath() == acceptPath })
	if m.settings.URL == "" && !hosted {
		return fmt.Errorf(`invitations have no page to open; add pages.Module("pages"), or set %s`, m.GetConfigPath("url"))
	}
	return nil
}

// in continues a transaction in the given tenant, which may be its own.
func (m *invitations) in(tx *database.Tx, tenantID string, work func(*database.Tx) error) error {
	return m.Params().Database.Write(tx.Context(), tenantID, work)
}

// lock takes the lock of the invitation's target tenant, which is the tenant of tx, and then the lock of the tenant that stores the invitation.
func (m *invitations) lock(tx *database.Tx, row invitationRow) error {
	if err := m.Params().RBAC.Lock(tx); err != nil || !row.firstAdmin() {
		return err
	}
	return m.in(tx, row.TenantID, m.Params().RBAC.Lock)
}
