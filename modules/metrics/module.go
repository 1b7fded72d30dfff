package metrics

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Metrics"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks
	Figures    wiring.Figures[kit.Figure]
}

type settings struct {
	Address string `setting:"address"`
}

// exporter holds the listener.
type exporter struct {
	kit.Module[*Params]
	settings settings
	server   *http.Server
	listener net.Listener
}

var _ kit.Listener = (*exporter)(nil)

// Module serves /metrics where metrics.address is set.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *exporter { return &exporter{} })
}

// InitDefaultConfigs declares the settings.
func (m *exporter) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup makes a registry of the application's own, so that two in one process share none.
func (m *exporter) Setup() error {
	if m.settings.Address == "" {
		return nil
	}
	if _, port, err := net.SplitHostPort(m.settings.Address); err != nil || port == "" || strings.Trim(port, "0123456789") != "" {
		return m.BadSetting("address", "a host and a port, such as 127.0.0.1:9464, not %q", m.settings.Address)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), figures(m.Params().Figures))
	m.Params().Hooks.Observer = newRequests(registry, m.Params().HTTPServer).observe

	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	m.server = &http.Server{Handler: mux, ReadTimeout: 5 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
	return nil
}

// Listen binds the port.
func (m *exporter) Listen(ctx context.Context) (err error) {
	if m.server == nil {
		return nil
	}
	if m.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", m.settings.Address); err != nil {
		return fmt.Errorf("cannot serve metrics (set %s): %w", m.GetConfigPath("address"), err)
	}
	return nil
}

// Accept starts serving requests.
func (m *exporter) Accept() {
	if m.listener == nil {
		return
	}
	m.Logger().Info("Serving metrics", zap.String("url", "http://"+m.listener.Addr().String()+"/metrics"))
	m.Go(func(context.Context) {
		if err := m.server.Serve(m.listener); !errors.Is(err, http.ErrServerClosed) {
			m.Logger().Error("The metrics listener failed", zap.Error(err))
		}
	})
}

// Drain closes the listener. A scrape in flight is not worth waiting for.
func (m *exporter) Drain(context.Context) error {
	if m.listener == nil {
		return nil
	}
	defer m.listener.Close() // Close closes it only if Accept was reached.
	return m.server.Close()
}
