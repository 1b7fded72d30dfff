package http_server

import (
	"strconv"
	"time"

	"github.com/gin-gonic/gin"
)

const policyHeader = "Content-Security-Policy"

// Every answer shares this slice, which spares it an allocation.
var noFraming = []string{"frame-ancestors 'none'"}

// forbidFraming is for answers that are data. A composer's own page may be meant for a frame.
func forbidFraming(c *gin.Context) {
	if header := c.Writer.Header(); header[policyHeader] == nil {
		header[policyHeader] = noFraming
	}
}

// strictTransport returns the value of Strict-Transport-Security, or nil. It leaves out
// includeSubDomains, since the hosts below ours are not ours to decide for.
func (m *HTTPServer) strictTransport() []string {
	seconds := int64(m.settings.HSTSMaxAge / time.Second)
	if seconds == 0 || m.ParsedPublicURL().Scheme != "https" {
		return nil
	}
	return []string{"max-age=" + strconv.FormatInt(seconds, 10)}
}
