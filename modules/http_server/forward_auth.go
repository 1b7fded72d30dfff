package http_server

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"
)

// forwardAuth is the route that reverse proxies ask. Envoy keeps the visitor's method
// and appends the visitor's path and query, so the route also answers any method on
// a path that continues its own with a slash or a comma.
type forwardAuth struct {
	path    string
	handler gin.HandlerFunc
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

// takes leaves alone any route that a composer has declared on such a path.
func (f *forwardAuth) takes(c *gin.Context) bool {
	return c.FullPath() == "" && f.continuedBy(c.Request.URL.Path)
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

// forwardedMethods stands for any method on an application's own router.
var forwardedMethods = append(strings.Fields(`QUERY PURGE SEARCH REPORT PROPFIND PROPPATCH MKCOL MKCALENDAR COPY MOVE LOCK UNLOCK ACL LINK UNLINK`),
	standardMethods...)

func (m *HTTPServer) addForwardAuth(e *endpoint, handler gin.HandlerFunc) {
	m.forwardAuth = &forwardAuth{path: e.FullPath(), handler: handler}
	target := m.Params().Mount
	if target == nil {
		return
	}
	forward := gin.WrapH(http.StripPrefix(target.base, m.router))
	// One catch-all would make Gin refuse every route that the application has below the path.
	for _, pattern := range []string{"/", "/:first", "/:first/*rest", ",:rule", ",:rule/*rest"} {
		func() {
			defer func() {
				if clash := recover(); clash != nil {
					m.Logger().Warn("The application's own route keeps a path that proxies may ask about",
						zap.String("path", e.FullPath()+pattern), zap.String("reason", fmt.Sprint(clash)))
				}
			}()
			target.router.Match(forwardedMethods, e.FullPath()+pattern, forward)
		}()
	}
}
