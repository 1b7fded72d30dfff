package http_server

import (
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
)

// answerUnrouted sends a page to a browser, and JSON to any other client. It is only Gin's fallback, so the
// application's own route for /, or its own NoRoute handler, takes precedence.
func (m *HTTPServer) answerUnrouted(c *gin.Context, refusal error) {
	// A proxy may have left the path of public_url in place. If the rest had a route, that path would have been stripped by now.
	path := c.Request.URL.Path + "/"
	if rest, under := strings.CutPrefix(path, m.ParsedPublicURL().Path+"/"); under && !m.isOfPages(path) {
		path = "/" + rest
	}
	// In another program's server, only the pages' own folders are known to be ours.
	ours := m.isOfPages(path) || m.Params().Mount == nil && !strings.HasPrefix(path, "/apis/")
	if m.strays.Error == nil || !ours || c.NegotiateFormat(gin.MIMEJSON, gin.MIMEHTML) != gin.MIMEHTML {
		m.refuseStray(c, refusal)
		return
	}
	c.Set(errorPageKey{}, &endpoint{Route: Route{ErrorPage: m.strays.Error, Cookie: true}})
	if method := c.Request.Method; strings.Trim(path, "/") != "" || method != http.MethodGet && method != http.MethodHead {
		m.refuseStray(c, refusal)
	} else if err := m.countStray(c); err != nil {
		m.fail(c, err)
	} else {
		c.Header("Cache-Control", "no-store")
		m.send(c, http.StatusSeeOther, m.strays.Home(&Call{gin: c, cookie: true}))
	}
}

func (m *HTTPServer) isOfPages(path string) bool {
	return slices.ContainsFunc(m.strays.Folders, func(folder string) bool { return strings.HasPrefix(path, folder) })
}
