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

// forwardAuth is the route that reverse proxies call to check a request. Envoy keeps the visitor's method and appends the visitor's path and
// query, so the route also accepts any method on a path that extends its own with a slash or a comma.
type forwardAuth struct {
	path    string
	handler gin.HandlerFunc
	mounted bool
}

// continuedBy reports whether path extends the route's own. Dot segments are never resolved, because the visitor
// controls them and could otherwise reach a route that returns 200 to anybody.
func (f *forwardAuth) continuedBy(path string) bool {
	if f == nil {
		return false
	}
	rest, ok := strings.CutPrefix(path, f.path)
	return ok && rest != "" && (rest[0] == '/' || rest[0] == ',')
}

// takes reports whether the request is a forward-auth request. A route that the application has declared literally below this path keeps its requests.
// One that matches only through a parameter, such as /:org/:project/badge, must not respond to a proxy's check.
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

// blameVisitor turns an invalid query into a 403 if it may have come from the visitor's own URL. The proxy has
// made no mistake in that case, and would report a 400 as a server failure.
func (m *HTTPServer) blameVisitor(c *gin.Context, e *endpoint, err error) error {
	if e.ID != m.hooks.ForwardAuthRoute || !errors.Is(err, kit.ErrValidation) || !traffic.MayBeVisitorsQuery(c.Request) {
		return err
	}
	return kit.ErrForbidden.WithMessage("The query is that of X-Forwarded-Uri, so it may be the visitor's, " +
		"and its permission or tenant_id is not valid; put the proxy's rule in the path")
}

// forwardedMethods approximates "any method" on an application's own router.
var forwardedMethods = append(strings.Fields(`QUERY PURGE SEARCH REPORT PROPFIND PROPPATCH MKCOL MKCALENDAR COPY MOVE LOCK UNLOCK ACL LINK UNLINK`),
	standardMethods...)

// mountForwardAuth must run after every other route is added, since Gin panics on the later of two conflicting routes.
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

// Gin allows one parameter name at each position, and reveals the existing name only in its panic message.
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
