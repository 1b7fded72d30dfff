package access_key

import (
	"embed"
	"errors"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/portable"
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
const ModuleName = "AccessKey"

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Keyring    *keyring.Keyring
	HashKeys   portable.Keys `from:"keyring"`
	HTTPServer *http_server.HTTPServer
	Tenants    *tenant.TenantManager `name:"tenant"`
	RBAC       *rbac.RBACManager     `name:"rbac"`
	Users      *user.UserManager     `name:"user"`
	Auth       *auth.AuthManager     `name:"auth"`
	Custody    custody.Users
	// Without it, users are not notified of new keys by email.
	Notices custody.Notices `optional:"true"`
}

// AccessKeys creates, lists and deletes access keys, and signs in with them.
type AccessKeys struct {
	kit.Module[*Params]
	key  portable.HashKey
	made web.Carrier[string]
}

// Module provides *AccessKeys.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *AccessKeys { return &AccessKeys{} },
		kit.Messages(files), pagekit.Add((*AccessKeys).pages), pagekit.Add((*AccessKeys).console), web.Wire((*AccessKeys).wire), portable.Provide((*AccessKeys).part))
}

// Setup declares the table, the subscription and the routes.
func (m *AccessKeys) Setup() error {
	p := m.Params()
	m.key = p.HashKeys.Declare("access_key.keys")
	m.made = web.Carrier[string]{Cookie: "new_key", Key: p.Keyring.Key("access_key.pages"), Life: time.Minute}
	p.Database.Expire(table, "expires_at", 30*24*time.Hour)
	events.Subscribe(p.Events, m.onPasswordChanged)
	return errors.Join(p.Database.AddMigrations("access_key", files), m.addRoutes(), m.addAdminRoutes())
}

// Created is the event access_key.create.
type Created struct {
	UserID      string   `json:"user_id"`
	AccessKeyID string   `json:"access_key_id"`
	Permissions []string `json:"permissions"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return events.AboutUser("access_key.create", e.UserID) }

// Deleted is the event access_key.delete.
type Deleted struct {
	UserID      string `json:"user_id"`
	AccessKeyID string `json:"access_key_id"`
}

// Topic implements events.Event.
func (e Deleted) Topic() events.Topic { return events.AboutUser("access_key.delete", e.UserID) }
