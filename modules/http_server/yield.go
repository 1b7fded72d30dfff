package http_server

import (
	"github.com/gin-gonic/gin"
	"go.uber.org/zap"
)

// waitingRoute is one with Route.Yields, before the application has declared all of its own.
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
}
