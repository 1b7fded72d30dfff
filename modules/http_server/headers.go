package http_server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/traffic"
)

const policyHeader = "Content-Security-Policy"

// Every answer shares these slices, which spares it an allocation.
var (
	noFraming  = []string{"frame-ancestors 'none'"}
	dataPolicy = []string{traffic.DataPolicy}
	noSniffing = []string{"nosniff"}
	noStoring  = []string{"no-store"}
	jsonType   = []string{"application/json; charset=utf-8"}
)

// firstOf is GetHeader for a name that is spelt as net/http keeps it.
func firstOf(c *gin.Context, name string) string {
	if values := c.Request.Header[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

// protectData is for answers that are data. A composer's own page may be meant for a frame,
// and what else their successful answers may do is theirs to say.
func protectData(c *gin.Context, status int) {
	switch header := c.Writer.Header(); {
	case header[policyHeader] != nil:
	case status >= http.StatusBadRequest:
		header[policyHeader] = dataPolicy
	default:
		header[policyHeader] = noFraming
	}
}

// strictTransport returns the value of Strict-Transport-Security, or nil. The hosts below ours are the operator's to decide for.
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
