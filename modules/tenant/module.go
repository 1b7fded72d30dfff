package tenant

import (
	"context"
	"embed"
	"errors"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "TenantManager"

//go:embed messages migrations
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Plumbing sqldriver.Plumbing
	Events   *events.Bus
	Caches   *cache.Set `from:"events"`
	Actors   *authority.Actors
	Swept    wiring.SweptByJobs `optional:"true"`
}

type settings struct {
	RequireHeader bool `setting:"require_header"`
}

// TenantManager reads and changes tenants.
type TenantManager struct {
	kit.Module[*Params]
	settings settings
	cache    *cache.Cache[tenantRow]
	rules    rules.Book
}

// Module provides *TenantManager, by type and under the name "tenant".
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *TenantManager { return &TenantManager{} }, kit.Messages(files),
		kit.Named[*TenantManager]("tenant"), fx.Provide(authority.NewActors), kit.Command(tenantCommand),
		fx.Provide(func(m *TenantManager) portable.RestoreTenant { return m.restore }),
		fx.Provide(func(m *TenantManager) *rules.Book { return &m.rules }),
		fx.Provide(func(m *TenantManager) wiring.TenantIDs { return m.IDs }),
		fx.Provide(func(m *TenantManager) http_server.Tenants { return gate{m} }))
}

// InitDefaultConfigs declares the settings.
func (m *TenantManager) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup declares the table and its cache.
func (m *TenantManager) Setup() error {
	m.cache = cache.New(m.Params().Caches, cache.Spec[tenantRow]{Name: cache.Tenant.Cache, Size: 10_000, Query: queryTenant})
	m.rules.Mark, m.rules.Name = m.marker(hasPolicy), m.shownName
	m.rules.Company.Mark, m.rules.Company.FindsTenants = m.marker(enforcesSSO), m.anyHasDomains
	m.Params().Actors.Add(func(tx *database.Tx, _ *kit.Principal) error { return m.CheckActive(tx.Context(), tx.TenantID()) })
	return m.Params().Database.AddMigrations("tenant", files)
}

// OnServe sweeps expired rows in a binary that has no jobs module to do it.
func (m *TenantManager) OnServe(context.Context) error {
	if m.Params().Swept {
		return nil
	}
	m.Go(func(ctx context.Context) {
		sweep := func() {
			ids, err := m.IDs(ctx)
			if err = errors.Join(err, m.Params().Plumbing.Sweep(ctx, ids)); err != nil && ctx.Err() == nil {
				m.Logger().Warn("Cannot sweep expired rows", zap.Error(err))
			}
		}
		sweep()
		kit.Every(ctx, wiring.SweepEvery, sweep)
	})
	return nil
}

// gate is what the HTTP server asks about a request's tenant.
type gate struct{ m *TenantManager }

func (g gate) CheckActive(ctx context.Context, id string) error { return g.m.CheckActive(ctx, id) }
func (g gate) HeaderRequired() bool                             { return g.m.settings.RequireHeader }
func (gate) Errors() []*kit.Error                               { return []*kit.Error{ErrNotFound, ErrDisabled} }
