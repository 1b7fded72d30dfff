package http_server

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/gin-contrib/cors"
	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/ident"
)

// ownHeaders are allowed in every preflight response, so that the one which a browser caches also covers later requests.
var ownHeaders = []string{"Authorization", "Content-Type", tenantKey, requestIDHeader, reauthHeader}

// crossOrigin lets pages from http_server.allow_origins read responses. Cookies are never allowed, because the API uses tokens.
func (m *HTTPServer) crossOrigin() (gin.HandlerFunc, error) {
	var origins []string
	var mistakes []error
	for _, entry := range m.settings.AllowOrigins {
		origin, ok := normalOrigin(entry)
		if !ok {
			mistakes = append(mistakes, m.BadSetting("allow_origins", "origins such as https://app.example.com, with no path, or * for any, not %q", entry))
		}
		origins = append(origins, origin)
	}
	if mistakes != nil {
		return nil, errors.Join(mistakes...)
	}
	allowed := func(origin string) bool { return slices.Contains(origins, origin) || slices.Contains(origins, "*") }
	if m.hooks.AllowsOrigin = allowed; len(origins) == 0 {
		return func(*gin.Context) {}, nil
	}
	addHeaders := cors.New(cors.Config{
		AllowOriginFunc: allowed,
		AllowMethods:    []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"},
		ExposeHeaders:   []string{requestIDHeader, "Retry-After", "WWW-Authenticate", "X-RateLimit-Limit", "X-RateLimit-Remaining"},
		MaxAge:          time.Hour,
	})
	return func(c *gin.Context) {
		// This is a proxy's forward-auth request about a preflight to the application, and a 204 would let that through.
		if m.forwardAuth.takes(c) {
			return
		}
		c.Header("Vary", "Origin")
		// Any other origin gets its response without the CORS headers, so the browser withholds it. The library
		// would send an empty 403 instead, even to our own pages behind a proxy.
		if origin := c.GetHeader("Origin"); origin == "" || !allowed(origin) {
			return
		}
		if c.Request.Method == http.MethodOptions {
			c.Header("Access-Control-Allow-Headers", allowedHeaders(c))
			c.Writer.Header()[policyHeader] = dataPolicy
		}
		addHeaders(c)
	}, nil
}

// These are for Route.AnyOrigin. All responses share the slices.
var (
	anyOrigin      = []string{"*"}
	exposedHeaders = []string{requestIDHeader + ", Retry-After, WWW-Authenticate"}
)

func allowAnyOrigin(c *gin.Context) {
	header := c.Writer.Header()
	// Allow-Origin is sent even without an Origin header, since a cache may later serve the response to a script.
	if header["Access-Control-Allow-Origin"] = anyOrigin; c.Request.Header["Origin"] != nil {
		header["Access-Control-Expose-Headers"] = exposedHeaders
	}
}

func answerPreflight(c *gin.Context) {
	allowAnyOrigin(c)
	c.Header("Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE")
	c.Header("Access-Control-Allow-Headers", allowedHeaders(c))
	c.Header("Access-Control-Max-Age", "3600")
	c.Writer.Header()[policyHeader] = dataPolicy
	c.Data(http.StatusNoContent, "", nil)
}

// allowedHeaders allows any requested header. It lists them by name, since * would not cover Authorization.
func allowedHeaders(c *gin.Context) string {
	return strings.Join(slices.Concat(ownHeaders, c.Request.Header["Access-Control-Request-Headers"]), ",")
}

// normalOrigin writes an origin as browsers send it. Any scheme will do, since
// mobile web views have their own.
func normalOrigin(entry string) (string, bool) {
	if entry == "*" {
		return entry, true
	}
	scheme, host, _ := strings.Cut(strings.TrimSuffix(entry, "/"), "://")
	if usualPort, ok := map[string]string{"http": ":80", "https": ":443"}[strings.ToLower(scheme)]; ok {
		host = strings.TrimSuffix(ident.ASCIIHostPort(&url.URL{Host: host}), usualPort)
	}
	return strings.ToLower(scheme + "://" + host), scheme != "" && host != "" && !strings.ContainsAny(host, "/*?#@ ")
}
