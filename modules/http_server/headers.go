package http_server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/traffic"
)

const policyHeader = "Content-Security-Policy"

// All responses share these slices, which saves an allocation for each.
var (
	noFraming  = []string{"frame-ancestors 'none'"}
	dataPolicy = []string{traffic.DataPolicy}
	noSniffing = []string{"nosniff"}
	noStoring  = []string{"no-store"}
	jsonType   = []string{"application/json; charset=utf-8"}
)

// firstOf is GetHeader for a name that is already in canonical form.
func firstOf(c *gin.Context, name string) string {
	if values := c.Request.Header[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

// protectData sets the content security policy of a response that is data and not a page. An application's own page may be meant for a frame, so it gets
// none. The application's successful responses are only kept out of frames, since any other restriction is its own choice.
func protectData(c *gin.Context, status int) {
	switch header := c.Writer.Header(); {
	case header[policyHeader] != nil:
	case status >= http.StatusBadRequest:
		header[policyHeader] = dataPolicy
	default:
		header[policyHeader] = noFraming
	}
}

// strictTransport returns the value of Strict-Transport-Security, or nil. Subdomains are included only if the operator asks for it.
func (m *HTTPServer) strictTransport() []string {
	seconds := int64(m.settings.HSTSMaxAge / time.Second)
	if seconds == 0 || m.ParsedPublicURL().Scheme != "https" {
		return nil
	}
	value := "max-age=" + strconv.FormatInt(seconds, 10)
	if m.settings.HSTSIncludeSubdomains {
		value += "; includeSubDomains"
	}
	return []string{value}
}
