package http_server

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// forwardAuth is the route that reverse proxies ask. Envoy keeps the visitor's method
// and appends the visitor's path and query, so the route also answers any method on
// a path that continues its own with a slash or a comma.
type forwardAuth struct {
	path    string
	handler gin.HandlerFunc
	mounted bool
}

// continuedBy reports whether path continues the route's own. Dot segments are never
// resolved: they are the visitor's, and must not lead to a route that answers 200 to anybody.
func (f *forwardAuth) continuedBy(path string) bool {
	if f == nil {
		return false
	}
	rest, ok := strings.CutPrefix(path, f.path)
	return ok && rest != "" && (rest[0] == '/' || rest[0] == ',')
}

// takes leaves alone a route that a composer has declared literally below the route's own path. One
// that matches only through a parameter, such as /:org/:project/badge, must not answer a proxy's question.
func (f *forwardAuth) takes(c *gin.Context) bool {
	return f.continuedBy(c.Request.URL.Path) && !f.continuedBy(c.FullPath())
}

// answerForwardAuth is middleware and not a route, since Gin's routes name their methods.
func (m *HTTPServer) answerForwardAuth(c *gin.Context) {
	if !m.forwardAuth.takes(c) {
		return
	}
	address := *c.Request.URL
	address.RawQuery = ""
	c.Request = c.Request.WithContext(c.Request.Context())
	c.Request.URL = &address
	c.Writer.Header().Del("Allow")
	m.forwardAuth.handler(c)
	c.Abort()
}

// blameVisitor makes a 403 of a bad query that may be the application's own. The proxy
// has made no mistake then, and would show a 400 as a failure.
func (m *HTTPServer) blameVisitor(c *gin.Context, e *endpoint, err error) error {
	if e.ID != m.hooks.ForwardAuthRoute || !errors.Is(err, kit.ErrValidation) || !traffic.MayBeVisitorsQuery(c.Request) {
		return err
	}
	return kit.ErrForbidden.WithMessage("The query is that of X-Forwarded-Uri, so it may be the visitor's, " +
		"and its permission or tenant_id is not valid; put the proxy's rule in the path")
}

// forwardedMethods stands for any method on an application's own router.
var forwardedMethods = append(strings.Fields(`QUERY PURGE SEARCH REPORT PROPFIND PROPPATCH MKCOL MKCALENDAR COPY MOVE LOCK UNLOCK ACL LINK UNLINK`),
	standardMethods...)

// mountForwardAuth comes after every other route, since Gin panics at the later of two that clash.
func (m *HTTPServer) mountForwardAuth() {
	f, target := m.forwardAuth, m.Params().Mount
	if f == nil || target == nil || target.router == nil || f.mounted {
		return
	}
	f.mounted = true
	forward := gin.WrapH(m.mounted())
	// One catch-all would clash with every route that the application has below the path.
	for _, pattern := range []string{"/", "/:first", "/:first/*rest", ",:first", ",:first/*rest"} {
		var clash string
		for _, method := range forwardedMethods {
			refusal := tryRoute(target.router, method, f.path+pattern, forward)
			if name := existingParameter.FindStringSubmatch(refusal); name != nil {
				refusal = tryRoute(target.router, method, f.path+strings.Replace(pattern, ":first", name[1], 1), forward)
			}
			clash = cmp.Or(clash, refusal)
		}
		if clash != "" {
			m.Logger().Warn("One of the application's own routes uses a path that reverse proxies may send forward-auth requests to",
				zap.String("path", f.path+pattern), zap.String("reason", clash))
		}
	}
}

// Gin allows one name for the parameter at each place, and tells that name only in its refusal.
var existingParameter = regexp.MustCompile(`existing wildcard '(:[^'/]+)'`)

// tryRoute returns why a router refuses a route, or "".
func tryRoute(router gin.IRoutes, method, path string, handler gin.HandlerFunc) (refusal string) {
	defer func() {
		if clash := recover(); clash != nil {
			refusal = fmt.Sprint(clash)
		}
	}()
	router.Handle(method, path, handler)
	return ""
}
