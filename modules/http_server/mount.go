package http_server

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"
)

// mount replaces the listener when another program's server serves the routes.
type mount struct {
	router gin.IRoutes // nil except under Mount
	base   string
}

// Mount adds the routes to an application's own *gin.Engine or *gin.RouterGroup, instead of opening a port. They respond with 503 until
// the modules have started. With a group, http_server.public_url must end in the group's path.
func Mount(router gin.IRoutes) fx.Option {
	return fx.Provide(func() *mount {
		m := &mount{router: router}
		if group, ok := router.(interface{ BasePath() string }); ok {
			m.base = strings.TrimSuffix(group.BasePath(), "/")
		}
		return m
	})
}

// mountRoute makes the application's router pass a route's requests on to ours, so that none of its
// settings, such as which proxies it trusts, affects a response.
func (m *HTTPServer) mountRoute(e *endpoint) (err error) {
	target := m.Params().Mount
	if target == nil || target.router == nil {
		return nil
	}
	if m.leftUnmounted(e) {
		if slices.ContainsFunc(m.mountedEngine().Routes(), func(r gin.RouteInfo) bool { return r.Method == e.Method && r.Path == e.FullPath() }) {
			return errors.New("the application's router has it")
		}
		return nil
	}
	defer func() {
		if clash := recover(); clash != nil {
			err = fmt.Errorf("the application's router refuses it (%v); mount on a group, such as engine.Group(\"/id\")", clash)
		}
	}()
	methods := []string{e.Method}
	if e.Method == http.MethodGet {
		methods = append(methods, http.MethodHead)
	}
	if (e.AnyOrigin || len(m.settings.AllowOrigins) > 0) && !slices.ContainsFunc(m.routes, func(other *endpoint) bool { return other.Path == e.Path }) {
		methods = append(methods, http.MethodOptions)
	}
	target.router.Match(methods, e.FullPath(), gin.WrapH(m.mounted()))
	return nil
}

// mounted takes the requests that the application's router passes on.
func (m *HTTPServer) mounted() http.Handler {
	return m.whileOpen(http.StripPrefix(m.Params().Mount.base, m.router))
}
