package http_server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/kit"
)

var _ kit.Listener = (*HTTPServer)(nil)

// connectionLog receives net/http's own error messages. The one for a failed TLS handshake quotes what the client sent, so they are clipped.
type connectionLog struct{ *zap.Logger }

func (l connectionLog) Write(line []byte) (int, error) {
	l.Debug(clip(strings.TrimSpace(string(line)), 512))
	return len(line), nil
}

func (m *HTTPServer) newServer() (*http.Server, error) {
	s := m.settings
	server := &http.Server{
		ReadHeaderTimeout: min(5*time.Second, s.ReadTimeout),
		ReadTimeout:       s.ReadTimeout,
		WriteTimeout:      s.WriteTimeout,
		IdleTimeout:       2 * time.Minute,
		// net/http rejects oversized headers in plain text. Its limit is set higher than ours, so that most
		// such requests reach limitHeaders and get our error format.
		MaxHeaderBytes: 4 * maxHeaderBytes,
		ErrorLog:       log.New(connectionLog{m.Logger()}, "", 0),
	}
	if s.TLSCert == "" && s.TLSKey == "" {
		return server, nil
	}
	if s.TLSCert == "" || s.TLSKey == "" {
		return nil, fmt.Errorf("%s and %s go together; set both or neither", m.GetConfigPath("tls_cert"), m.GetConfigPath("tls_key"))
	}
	m.certificate = &certificateFiles{cert: s.TLSCert, key: s.TLSKey, log: m.Logger()}
	if err := m.certificate.open(); err != nil {
		return nil, m.BadSetting("tls_cert", "the path of a PEM certificate, and %s that of its key: %v", m.GetConfigPath("tls_key"), err)
	}
	server.TLSConfig = &tls.Config{GetCertificate: m.certificate.get, MinVersion: tls.VersionTLS12}
	return server, nil
}

// Listen binds the port.
func (m *HTTPServer) Listen(ctx context.Context) error {
	m.addYielding()
	if target := m.Params().Mount; target != nil {
		if target.router == nil && m.public == nil {
			m.Logger().Warn("Links and passkeys assume a URL that may not be the application's; set "+m.GetConfigPath("public_url"), zap.String("url", m.PublicURL()))
		}
		if m.public != nil && !strings.HasSuffix(m.public.Path, target.base) {
			m.Logger().Warn("Links will leave out the path that Latchkey is mounted under; add that path to the end of "+m.GetConfigPath("public_url"), zap.String("path", target.base))
		}
		return nil
	}
	address := net.JoinHostPort(m.settings.Host, strconv.Itoa(m.settings.Port))
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		err = failure.Err
	}
	if err != nil {
		return fmt.Errorf("cannot listen on %s (set %s or %s): %w", address, m.GetConfigPath("port"), m.GetConfigPath("host"), err)
	}
	m.listener = listener
	m.settings.Port = listener.Addr().(*net.TCPAddr).Port // Port 0 picks a free one.
	return nil
}

// Accept starts serving requests.
func (m *HTTPServer) Accept() {
	if m.door.set(true); m.Params().Mount != nil {
		return
	}
	m.server.Handler = m.underPublicPath()
	serve := m.server.Serve
	if m.server.TLSConfig != nil {
		serve = func(l net.Listener) error { return m.server.ServeTLS(l, "", "") }
	}
	m.Go(func(context.Context) {
		if err := serve(m.listener); !errors.Is(err, http.ErrServerClosed) {
			m.Logger().Error("The listener failed", zap.Error(err))
			_ = m.Params().Shutdowner.Shutdown(fx.ExitCode(1))
		}
	})
	_, _ = fmt.Fprintf(m.Console(), "%s is listening on %s\n", m.Params().Config.App().Name, m.urlAt(m.settings.Host))
}

// Drain finishes the requests in flight, for at most http_server.shutdown_timeout.
func (m *HTTPServer) Drain(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, m.settings.ShutdownTimeout)
	defer cancel()
	m.draining.Do(func() { close(m.hooks.Draining) })
	err := m.closeListener(ctx)
	if late := m.door.close(ctx); late != nil && m.listener == nil {
		m.Logger().Warn("Stopped waiting for the requests that did not finish in time", zap.Error(late))
	}
	return err
}

func (m *HTTPServer) closeListener(ctx context.Context) error {
	if m.listener == nil {
		return nil
	}
	defer m.listener.Close() // Shutdown closes it only if Accept was reached.
	if err := m.server.Shutdown(ctx); err != nil {
		m.Logger().Warn("Dropped the requests that did not finish in time", zap.Error(err))
		return m.server.Close()
	}
	return nil
}
