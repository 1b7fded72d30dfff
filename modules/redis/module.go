package redis

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Redis"

const (
	timeout    = 500 * time.Millisecond
	probeEvery = time.Second
	// probeTimeout leaves time to meet the nodes of a cluster.
	probeTimeout = 2 * time.Second
)

// Params lists the module's dependencies.
type Params struct {
	kit.Params
}

type settings struct {
	URL    string `setting:"url,url"`
	CAFile string `setting:"ca_file"`
	Prefix string `setting:"prefix"`
}

// connection is the connection, if redis.url is set.
type connection struct {
	kit.Module[*Params]
	settings settings
	target   *target
	// client is replaced once, if the server turns out to be a node of a cluster.
	client atomic.Pointer[goredis.UniversalClient]
	down   atomic.Bool
}

// Module lets the rate_limit module share its counts.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *connection { return &connection{} }, fx.Provide(func(m *connection) traffic.SharedCounter { return counter{m} }))
}

// InitDefaultConfigs declares the settings.
func (m *connection) InitDefaultConfigs() {
	m.settings = settings{Prefix: "latchkey:"}
	m.BindSettings(&m.settings)
}

// Setup checks the URL.
func (m *connection) Setup() (err error) {
	if m.settings.URL != "" {
		m.target, err = m.readTarget()
	}
	return err
}

type silence struct{}

func (silence) Printf(context.Context, string, ...any) {}

// The library's logger is global, and would print a line for every failed dial.
var quietLibrary = sync.OnceFunc(func() { goredis.SetLogger(silence{}) })

// OnServe connects, and goes on if it cannot.
func (m *connection) OnServe(ctx context.Context) error {
	if m.target == nil {
		return nil
	}
	m.client.Store(new(m.target.open()))
	m.probe(ctx)
	m.Go(func(ctx context.Context) {
		kit.Every(ctx, probeEvery, func() {
			if m.down.Load() {
				m.probe(ctx)
			}
		})
	})
	return nil
}

func (m *connection) probe(ctx context.Context) {
	if err := m.check(ctx); err != nil {
		m.fail(err)
	} else if m.down.CompareAndSwap(true, false) {
		m.Logger().Info("Redis is back; limits are shared again")
	}
}

// check increments a counter instead of pinging, since a Redis that is full or read-only still responds to a ping. In a cluster it tries every
// master. Otherwise a healthy master would keep ending the outage that a broken one keeps restarting.
func (m *connection) check(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	client := m.target.widen(ctx, *m.client.Load())
	m.client.Store(&client)
	if cluster, ok := client.(*goredis.ClusterClient); ok {
		if _, err := rehearse(ctx, cluster, m.settings.Prefix); err != nil {
			cluster.ReloadState(ctx) // A replica may have taken over.
			return err
		}
	}
	_, _, err := m.add(ctx, "probe", 1, time.Second)
	return err
}

func (m *connection) fail(err error) {
	if m.down.CompareAndSwap(false, true) {
		m.Logger().Warn("Redis is not answering; this replica limits by itself until it is back", zap.Error(m.target.redact(err)))
	}
}

// OnStop closes the connection.
func (m *connection) OnStop(context.Context) error {
	if m.client.Load() == nil {
		return nil
	}
	return (*m.client.Load()).Close()
}

// Figures reports whether Redis is up.
func (m *connection) Figures(context.Context) []kit.Figure {
	if m.client.Load() == nil {
		return nil
	}
	up := kit.Figure{Name: "latchkey_redis_up", Help: "1 while Redis answers."}
	if !m.down.Load() {
		up.Value = 1
	}
	return []kit.Figure{up}
}
