package http_server

import (
	"errors"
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
// It adds no route, but one middleware that takes the requests for Latchkey's paths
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
	ours, routes := m.pathsUnder(m.Params().Mount.base), m.mounted()
	engine.Use(func(c *gin.Context) {
		if c.FullPath() == "" && ours.MatchString(c.Request.URL.EscapedPath()) {
			routes.ServeHTTP(c.Writer, c.Request)
			c.Abort()
			c.Writer.WriteHeaderNow() // Or Gin would add a text of its own to a 404 that has no body.
		}
	})
	return nil
}

// These match Gin's two kinds of parameter in a path that regexp.QuoteMeta has escaped.
var (
	segmentParameter = regexp.MustCompile(`:[^/]+`)
	restParameter    = regexp.MustCompile(`\\\*.*`)
)

// pathsUnder matches the escaped path of any request that a route takes, whatever its method.
func (m *HTTPServer) pathsUnder(base string) *regexp.Regexp {
	var patterns []string
	for _, route := range m.router.Routes() {
		pattern := restParameter.ReplaceAllString(regexp.QuoteMeta(route.Path), ".*")
		patterns = append(patterns, segmentParameter.ReplaceAllString(pattern, "[^/]+"))
	}
	if f := m.forwardAuth; f != nil {
		patterns = append(patterns, regexp.QuoteMeta(f.path)+"[/,].*")
	}
	slices.Sort(patterns)
	return regexp.MustCompile("^" + regexp.QuoteMeta(base) + "(?:" + strings.Join(slices.Compact(patterns), "|") + ")$")
}
