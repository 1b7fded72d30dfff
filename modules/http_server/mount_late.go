package http_server

import (
	"errors"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"
)

// MountLate is [Mount] for an application that makes its engine in a start hook, as
// weedbox's HTTP server does. Server is the type in the fx graph that has the engine,
// and base is "/" or the path to serve under:
//
//	http_server.MountLate("/id", (*weedbox_http.HTTPServer).GetRouter)
//
// It adds no routes, only one middleware that takes the requests for Latchkey's paths
// which the application has no route for. The application's NoRoute gets the rest.
//
// List it right after the module that starts the server. Until its own start hook has run, NoRoute gets
// Latchkey's paths too, and a 200 from there would tell a proxy that asks /auth/verify to let anybody in.
func MountLate[Server any](base string, engine func(Server) *gin.Engine) fx.Option {
	return fx.Module("MountLate",
		fx.Provide(func() *mount { return &mount{base: strings.TrimSuffix(path.Clean("/"+base), "/")} }),
		// Not in the constructor, so that Server may itself depend on Latchkey.
		fx.Invoke(func(lc fx.Lifecycle, m *HTTPServer, server Server) {
			lc.Append(fx.StartHook(func() error { return m.attach(engine(server)) }))
		}),
	)
}

// attach leaves the engine's routing tree alone, because the engine may be serving already.
// Gin reads that tree with no lock, and sizes its pooled contexts by the routes that it had when it made them.
func (m *HTTPServer) attach(engine *gin.Engine) error {
	if engine == nil {
		return errors.New("the router is still nil; list http_server.MountLate after the fx.Module whose start hook makes it")
	}
	m.addYielding()
	var all, wellKnown []string
	base := m.Params().Mount.base
	for _, route := range m.router.Routes() {
		// RFC 8615 puts these at the host's root, with the path that they are about after their name.
		if all = append(all, route.Path); base != "" && strings.HasPrefix(route.Path, "/.well-known/") && strings.Contains(route.Path+"/", base+"/") {
			wellKnown = append(wellKnown, route.Path)
		}
	}
	if f := m.forwardAuth; f != nil {
		all = append(all, f.path+"/*rest", f.path+",*rest")
	}
	ours, routes := matchPaths(base, all), m.mounted()
	atRoot, rootRoutes := matchPaths("", wellKnown), m.whileOpen(m.router)
	engine.Use(func(c *gin.Context) {
		if !takeUnrouted(c, ours, routes) {
			takeUnrouted(c, atRoot, rootRoutes)
		}
	})
	return nil
}

// takeUnrouted serves a request that matches paths, which may be nil, if the application has no route for it.
func takeUnrouted(c *gin.Context, paths *regexp.Regexp, routes http.Handler) bool {
	if c.FullPath() != "" || paths == nil || !paths.MatchString(c.Request.URL.EscapedPath()) {
		return false
	}
	routes.ServeHTTP(c.Writer, c.Request)
	c.Abort()
	c.Writer.WriteHeaderNow() // Or Gin would add a text of its own to a 404 that has no body.
	return true
}

// These match Gin's two kinds of parameter in a path that regexp.QuoteMeta has escaped.
var (
	segmentParameter = regexp.MustCompile(`:[^/]+`)
	restParameter    = regexp.MustCompile(`\\\*.*`)
)

// matchPaths matches the escaped path of any request that a route with one of these paths takes.
func matchPaths(base string, paths []string) *regexp.Regexp {
	patterns := make([]string, len(paths))
	for i, path := range paths {
		patterns[i] = segmentParameter.ReplaceAllString(restParameter.ReplaceAllString(regexp.QuoteMeta(path), ".*"), "[^/]+")
	}
	slices.Sort(patterns)
	return regexp.MustCompile("^" + regexp.QuoteMeta(base) + "(?:" + strings.Join(slices.Compact(patterns), "|") + ")$")
}
