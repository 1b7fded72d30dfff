package events

import (
	"context"
	"embed"
	"math"
	"reflect"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Events"

//go:embed migrations
var migrations embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Plumbing sqldriver.Plumbing
}

type settings struct {
	CacheMiB int `setting:"cache_mib" min:"32" max:"65536"`
}

// Bus carries events to subscribers and changes to caches.
type Bus struct {
	kit.Module[*Params]
	byType   map[reflect.Type][]func(*database.Tx, Event) error
	all      []func(*database.Tx, Envelope) error
	feed     feed
	caches   cache.Set
	settings settings
	foreign  foreignTypes
}

// Module provides *Bus.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Bus {
		return &Bus{
			byType:  map[reflect.Type][]func(*database.Tx, Event) error{},
			foreign: foreignTypes{},
		}
	},
		fx.Provide(func(m *Bus) (changefeed.Feed, *cache.Set) { return sharedFeed{&m.feed}, &m.caches }),
		fx.Provide(func(m *Bus) wiring.Subscribers { return m.foreign }))
}

// InitDefaultConfigs declares the settings.
func (m *Bus) InitDefaultConfigs() {
	m.settings = settings{CacheMiB: 64}
	m.BindSettings(&m.settings)
}

// Setup declares the feed's table.
func (m *Bus) Setup() error {
	p := m.Params()
	m.caches = cache.Set{
		Database: p.Database, LookUp: p.Plumbing.LookUp, Memory: packed.NewMemory(min(m.settings.CacheMiB, math.MaxInt>>20) << 20),
		Current: m.feed.current, Announce: appendChanges,
	}
	m.feed.caches = &m.caches
	return p.Database.AddMigrations("events", migrations)
}

// OnStart begins to follow the feed.
func (m *Bus) OnStart(ctx context.Context) error {
	db := m.Params().Database
	pool, err := m.Params().Plumbing.OpenDirect()
	if err != nil {
		return err
	}
	pool.SetMaxOpenConns(1)
	m.feed.log, m.feed.logger = changeLog{pool: pool, dialect: db.Dialect()}, m.Logger()
	m.feed.onReturn = m.Params().Plumbing.DropIdle
	if err := m.feed.poll(ctx); err != nil {
		_ = pool.Close()
		return err
	}
	m.Go(m.feed.follow)
	m.Go(m.pruneFeed)
	return nil
}

// OnStop closes the feed's connection, and empties the caches.
func (m *Bus) OnStop(context.Context) error {
	m.caches.Memory.Release()
	return m.feed.log.pool.Close()
}

// Ready returns kit.ErrUnavailable while this process cannot read the change feed.
func (m *Bus) Ready(context.Context) error {
	if !m.feed.current() {
		return kit.ErrUnavailable.WithMessage("The database is not answering").Saying("error.database_unavailable")
	}
	return nil
}

// Figures reports the feed's lag and the caches' look-ups.
func (m *Bus) Figures(context.Context) []kit.Figure {
	figures := []kit.Figure{{Name: "latchkey_feed_lag_seconds", Help: "Time since the last good poll of the change feed began.", Value: m.feed.lag().Seconds()}}
	figures = append(figures, kit.Figure{Name: "latchkey_cache_entries", Help: "Tokens, sessions and users that are cached.", Value: float64(m.caches.Memory.Entries())})
	m.caches.Lookups(func(name string, hits, misses uint64) {
		labels := map[string]string{"cache": name}
		figures = append(figures,
			kit.Figure{Name: "latchkey_cache_hits_total", Help: "Look-ups answered from memory.", Labels: labels, Value: float64(hits)},
			kit.Figure{Name: "latchkey_cache_misses_total", Help: "Look-ups that asked the database.", Labels: labels, Value: float64(misses)})
	})
	return figures
}
