// Package redis lets replicas share counters. Redis holds only what may be lost,
// so the server starts, and stays ready, without it.
package redis

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Redis"

const (
	timeout    = 500 * time.Millisecond
	probeEvery = time.Second
)

// Params lists the module's dependencies.
type Params struct {
	kit.Params
}

type settings struct {
	URL    string `setting:"url,url"`
	Prefix string `setting:"prefix"`
}

// connection is the connection, if redis.url is set.
type connection struct {
	kit.Module[*Params]
	settings settings
	options  *goredis.Options
	client   *goredis.Client
	down     atomic.Bool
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
	if m.settings.URL == "" {
		return nil
	}
	if m.options, err = goredis.ParseURL(strings.TrimSpace(m.settings.URL)); err != nil {
		// The parser's error may quote the password.
		return m.BadSetting("url", "a URL such as redis://:password@host:6379/0, with special characters in the password percent-encoded")
	}
	// A request waits for Redis once at most, and briefly. A retry could also count it twice.
	m.options.DialTimeout, m.options.MaxRetries, m.options.DialerRetries, m.options.ContextTimeoutEnabled = timeout, -1, 1, true
	return nil
}

type silence struct{}

func (silence) Printf(context.Context, string, ...any) {}

// The library's logger is global, and would print a line for every failed dial.
var quietLibrary = sync.OnceFunc(func() { goredis.SetLogger(silence{}) })

// OnServe connects, and goes on if it cannot.
func (m *connection) OnServe(ctx context.Context) error {
	if m.options == nil {
		return nil
	}
	quietLibrary()
	m.client = goredis.NewClient(m.options)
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

// probe counts instead of pinging, since a Redis that is full or read-only answers a ping.
func (m *connection) probe(ctx context.Context) {
	if _, _, ok := m.add(ctx, "probe", 1, time.Second); ok && m.down.CompareAndSwap(true, false) {
		m.Logger().Info("Redis is back; limits are shared again")
	}
}

// OnStop closes the connection.
func (m *connection) OnStop(context.Context) error {
	if m.client == nil {
		return nil
	}
	return m.client.Close()
}

// Figures reports whether Redis answers.
func (m *connection) Figures(context.Context) []kit.Figure {
	if m.client == nil {
		return nil
	}
	up := kit.Figure{Name: "latchkey_redis_up", Help: "1 while Redis answers."}
	if !m.down.Load() {
		up.Value = 1
	}
	return []kit.Figure{up}
}
