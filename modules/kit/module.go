package kit

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/config"
)

// Params holds what every module depends on. A module's own Params embeds it.
type Params struct {
	fx.In

	Lifecycle fx.Lifecycle
	Logger    *zap.Logger    `from:"logger"`
	Config    *config.Config `from:"config,app"`
}

func (p *Params) common() *Params { return p }

// Module is embedded by every module. P is a pointer to the module's Params.
type Module[P any] struct {
	params   P
	path     string // the prefix of its settings' keys
	logger   *zap.Logger
	host     *Host
	settings any

	running context.Context // ends when the module stops
	cancel  context.CancelFunc
	workers sync.WaitGroup
}

// Params returns the module's dependencies.
func (m *Module[P]) Params() P { return m.params }

// Logger returns a logger named after the module's scope.
func (m *Module[P]) Logger() *zap.Logger { return m.logger }

// Console returns the writer for output that a person must read but that must not be logged, such as a generated password.
func (m *Module[P]) Console() io.Writer { return m.host.Stdout }

// Now returns the application's current time in UTC, truncated to the microseconds that databases store.
func (m *Module[P]) Now() time.Time { return m.host.Now().UTC().Truncate(time.Microsecond) }

// GetConfigPath returns the full name of one of the module's settings.
func (m *Module[P]) GetConfigPath(key string) string { return m.path + "." + key }

// BindSettings registers the struct that receives the module's settings before Setup. Its current
// values are the defaults. Package config describes its tags.
func (m *Module[P]) BindSettings(target any) { m.settings = target }

// BadSetting returns the error for a value that Setup refuses. The text
// completes "<key> takes ...".
func (m *Module[P]) BadSetting(key, takes string, args ...any) error {
	return fmt.Errorf("%s takes %s", m.GetConfigPath(key), fmt.Sprintf(takes, args...))
}

// Go runs work in the background. Its context ends when the module stops, and
// OnStop is called only after work has returned.
func (m *Module[P]) Go(work func(context.Context)) {
	m.workers.Go(func() { work(m.running) })
}

// InitDefaultConfigs does nothing unless the module overrides it.
func (m *Module[P]) InitDefaultConfigs() {}

// Setup does nothing unless the module overrides it.
func (m *Module[P]) Setup() error { return nil }

// OnStart does nothing unless the module overrides it.
func (m *Module[P]) OnStart(context.Context) error { return nil }

// OnServe does nothing unless the module overrides it.
func (m *Module[P]) OnServe(context.Context) error { return nil }

// Ready is called for each request to /ready. It returns nil unless the module overrides it.
func (m *Module[P]) Ready(context.Context) error { return nil }

// Figures returns the module's metrics to the metrics module. It returns none unless the module overrides it.
func (m *Module[P]) Figures(context.Context) []Figure { return nil }

// OnStop does nothing unless the module overrides it.
func (m *Module[P]) OnStop(context.Context) error { return nil }

func (m *Module[P]) base() *Module[P] { return m }

func (m *Module[P]) stopWorkers() {
	m.cancel()
	m.workers.Wait()
}

// Every calls work once a period until ctx ends.
func Every(ctx context.Context, period time.Duration, work func()) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			work()
		}
	}
}
