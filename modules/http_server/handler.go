package http_server

import (
	"context"
	"net/http"
	"sync"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/kit"
)

var errClosed = kit.ErrUnavailable.WithMessage("The server is starting or stopping")

// NoListener opens no port, for a program that serves [HTTPServer.Handler] itself.
// Timeouts and TLS are then that program's. Set http_server.public_url.
func NoListener() fx.Option { return fx.Provide(func() *mount { return &mount{} }) }

// Handler returns all routes as one handler, which responds with 503 unless the modules are running. To serve it under a path, put that
// path at the end of http_server.public_url. Requests may then arrive with or without the path.
func (m *HTTPServer) Handler() http.Handler {
	routes := sync.OnceValue(m.underPublicPath) // Not all are declared until the modules have started.
	return m.whileOpen(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { routes().ServeHTTP(w, r) }))
}

// whileOpen responds with 503 unless the modules are running. That also keeps early requests away from
// the router, which gains routes during start-up and has no lock.
func (m *HTTPServer) whileOpen(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !m.door.enter() {
			m.closed.ServeHTTP(w, r)
			return
		}
		defer m.door.leave()
		next.ServeHTTP(w, r)
	})
}

func (m *HTTPServer) refuseClosed(c *gin.Context) { m.fail(c, errClosed) }

// door counts the requests that come through another program's server, which
// may go on serving while the modules start and stop.
type door struct {
	mu     sync.RWMutex
	isOpen bool
	inside sync.WaitGroup
}

func (d *door) set(open bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.isOpen = open
}

// enter reports whether a request may proceed. If so, the caller must call leave afterwards.
func (d *door) enter() bool {
	d.mu.RLock()
	defer d.mu.RUnlock()
	if d.isOpen {
		d.inside.Add(1)
	}
	return d.isOpen
}

func (d *door) leave() { d.inside.Done() }

// close waits for the requests that are inside.
func (d *door) close(ctx context.Context) error {
	d.set(false)
	empty := make(chan struct{})
	go func() {
		d.inside.Wait()
		close(empty)
	}()
	select {
	case <-empty:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
