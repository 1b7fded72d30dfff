package scim

import (
	"context"
	"embed"
	"errors"
	"sync/atomic"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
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
const ModuleName = "SCIM"

//go:embed migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Keyring    *keyring.Keyring
	HashKeys   portable.Keys `from:"keyring"`
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks                 `from:"http_server"`
	Rules      *rules.Book                    `from:"tenant"`
	Tenants    *tenant.TenantManager          `name:"tenant"`
	RBAC       *rbac.RBACManager              `name:"rbac"`
	Users      *user.UserManager              `name:"user"`
	Handiwork  *custody.Handiwork             `from:"user"`
	Invitees   custody.Invitees[user.Profile] `from:"user"`
	Hub        company.Hub                    `from:"sso"`
	Listed     company.Connections            `from:"sso"`
}

type provisioner struct {
	kit.Module[*Params]
	key portable.HashKey
	// newTokens carries a new token to the page that follows its form.
	newTokens web.Carrier[string]
	changes   struct{ users, groups atomic.Uint64 }
}

// Module adds the SCIM endpoints, and the routes and the console area for their tokens. It needs the sso module.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *provisioner { return &provisioner{} }, pagekit.Add((*provisioner).console), portable.Provide((*provisioner).part))
}

// Setup declares the tables, keys and routes.
func (m *provisioner) Setup() error {
	p := m.Params()
	m.key = p.HashKeys.Declare("scim.tokens")
	m.newTokens = web.Carrier[string]{Cookie: "scim_token", Key: p.Keyring.Key("scim.pages"), Life: time.Minute}
	p.Rules.Company.Provisioned, p.Handiwork.SCIMTokens = isProvisioned, m.issuedBy
	p.Hub.OnRoleMap(m.followRoleMap)
	events.Subscribe(p.Events, onUserUpdated)
	return errors.Join(p.Database.AddMigrations("scim", files), m.addTokenRoutes(), m.addEndpoints())
}

// Figures reports the changes that this process has made.
func (m *provisioner) Figures(context.Context) []kit.Figure {
	figure := func(resource string, count *atomic.Uint64) kit.Figure {
		return kit.Figure{
			Name: "latchkey_scim_changes_total", Help: "SCIM requests that have changed a user or a group.",
			Labels: map[string]string{"resource": resource}, Value: float64(count.Load()),
		}
	}
	return []kit.Figure{figure("user", &m.changes.users), figure("group", &m.changes.groups)}
}
