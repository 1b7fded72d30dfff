package events

import (
	"context"
	"embed"
	"reflect"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/sqldriver"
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

// Bus carries events to subscribers and changes to caches.
type Bus struct {
	kit.Module[*Params]
	byType map[reflect.Type][]func(*database.Tx, Event) error
	all    []func(*database.Tx, Envelope) error
	feed   feed
}

// Module provides *Bus.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Bus {
		return &Bus{
			byType: map[reflect.Type][]func(*database.Tx, Event) error{},
			feed:   feed{caches: map[string]evicter{}},
		}
	}, fx.Provide(func(m *Bus) changefeed.Feed { return sharedFeed{&m.feed} }))
}

// Setup declares the feed's table.
func (m *Bus) Setup() error { return m.Params().Database.AddMigrations("events", migrations) }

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

// OnStop closes the feed's connection.
func (m *Bus) OnStop(context.Context) error { return m.feed.log.pool.Close() }

// Ready returns kit.ErrUnavailable while this process is out of touch with the database.
func (m *Bus) Ready(context.Context) error {
	if !m.feed.current() {
		return kit.ErrUnavailable.WithMessage("The database is not answering").Saying("error.database_unavailable")
	}
	return nil
}

// Figures reports the feed's lag and the caches' look-ups.
func (m *Bus) Figures(context.Context) []kit.Figure {
	figures := []kit.Figure{{Name: "latchkey_feed_lag_seconds", Help: "Time since the last good poll of the change feed began.", Value: m.feed.lag().Seconds()}}
	for name, cache := range m.feed.caches {
		hits, misses := cache.lookups()
		labels := map[string]string{"cache": name}
		figures = append(figures,
			kit.Figure{Name: "latchkey_cache_hits_total", Help: "Look-ups answered from memory.", Labels: labels, Value: float64(hits)},
			kit.Figure{Name: "latchkey_cache_misses_total", Help: "Look-ups that asked the database.", Labels: labels, Value: float64(misses)})
	}
	return figures
}
