package http_server

import (
	"path"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"
)

// waitingRoute is a route with Route.Yields that waits until the application has declared all of its own.
type waitingRoute struct {
	*endpoint
	handler gin.HandlerFunc
}

// addYielding comes before the first request, and before the OpenAPI document is built.
func (m *HTTPServer) addYielding() {
	m.settling.Lock()
	defer m.settling.Unlock()
	for _, r := range m.yielding {
		for m.hasID(r.ID) {
			r.ID += "Builtin"
		}
		if err := m.add(r.endpoint, r.handler); err != nil {
			m.Logger().Warn("The application's own route takes the place of a built-in one",
				zap.String("method", r.Method), zap.String("path", r.FullPath()), zap.Error(err))
		}
	}
	m.yielding = nil
	m.mountForwardAuth()
	var paths []string
	for _, e := range m.routes {
		if m.leftUnmounted(e) {
			paths = append(paths, e.FullPath())
		}
	}
	if paths != nil {
		m.unmounted.Store(matchPaths("", paths))
	}
}

// leftUnmounted reports whether a route stays off the engine that Latchkey is mounted on. The application may
// add routes to that after start-up, and Gin would panic at one that clashes. Below a page of Latchkey's, none can.
func (m *HTTPServer) leftUnmounted(e *endpoint) bool {
	if m.mountedEngine() == nil || !e.Yields {
		return false
	}
	parent := path.Dir(e.FullPath())
	return !e.atRoot() || strings.Count(parent, "/") < 2 || !slices.ContainsFunc(m.routes, func(other *endpoint) bool { return !other.Yields && other.FullPath() == parent })
}

// mountedEngine returns nil unless the routes are mounted on a whole engine.
func (m *HTTPServer) mountedEngine() (engine *gin.Engine) {
	if target := m.Params().Mount; target != nil {
		engine, _ = target.router.(*gin.Engine)
	}
	return engine
}

// catchUnmounted serves those routes where the application has none of its own.
func (m *HTTPServer) catchUnmounted() {
	if engine := m.mountedEngine(); engine != nil {
		routes := m.mounted()
		engine.Use(func(c *gin.Context) { takeUnrouted(c, m.unmounted.Load(), routes) })
	}
}
