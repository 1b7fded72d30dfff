package rbac

import (
	"context"
	"embed"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// ModuleName names the module.
const ModuleName = "RBACManager"

//go:embed migrations
var migrations embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Events   *events.Bus
	Caches   *cache.Set `from:"events"`
	Actors   *authority.Actors
	Tenants  *tenant.TenantManager `name:"tenant"`

	DeclaredRoles       []Role       `group:"rbac.roles"`
	DeclaredPermissions []Permission `group:"rbac.permissions"`
}

type settings struct {
	Roles       map[string]declaredRole        `setting:"roles"`
	Permissions []string                       `setting:"permissions"`
	Catalogue   map[string]describedPermission `setting:"catalogue"`
}

// RBACManager reads and changes roles.
type RBACManager struct {
	kit.Module[*Params]
	settings settings
	declared map[string]Role
	named    map[string]Permission // the part of the catalogue that all tenants share
	cache    *cache.Cache[map[string]Role]
}

// Module provides *RBACManager, by type and under the name "rbac".
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *RBACManager { return &RBACManager{} }, kit.Named[*RBACManager]("rbac"))
}

// InitDefaultConfigs declares the settings.
func (m *RBACManager) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup checks the declared roles, and declares the table and its cache.
func (m *RBACManager) Setup() error {
	if err := m.readDeclarations(); err != nil {
		return err
	}
	p := m.Params()
	m.cache = cache.New(p.Caches, cache.Spec[map[string]Role]{Name: cache.Roles.Cache, Size: 10_000, Query: queryRoles})
	events.Subscribe(p.Events, func(tx *database.Tx, e tenant.Created) error {
		return m.declareIn(tx.Context(), e.TenantID, m.missing)
	})
	return p.Database.AddMigrations("rbac", migrations)
}

// OnStart adds the roles that a tenant lacks. It changes none, because a command
// may well run with other settings than the server's.
func (m *RBACManager) OnStart(ctx context.Context) error { return m.declareEverywhere(ctx, m.missing) }

// OnServe brings the declared roles in line with the settings.
func (m *RBACManager) OnServe(ctx context.Context) error { return m.declareEverywhere(ctx, m.outdated) }
