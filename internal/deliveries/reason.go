package deliveries

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/modules/kit"
)

var (
	httpStatus = regexp.MustCompile(`^the endpoint answered (\d{3})\b`)
	smtpStatus = regexp.MustCompile(`(?:^|: )([45]\d\d)(?:[ -]"?([45]\.\d{1,3}\.\d{1,3}) |[ -]|$)`)
)

// These are Latchkey's own reasons for not sending something. An error that starts with one shows it to every tenant.
const (
	InvalidDomain = "an address under .invalid receives no mail"
	NeedsSMTPUTF8 = "the mail server does not take international addresses"
	EndpointGone  = "the endpoint is paused, because it answered 410 Gone"
)

// reasons are tried in order, against an error in lower case.
var reasons = []struct {
	marks  *regexp.Regexp
	reason string
}{
	{regexp.MustCompile(`timed out|timeout|deadline exceeded`), "the server did not answer in time"},
	{regexp.MustCompile(`no such host|lookup `), "the server's name could not be resolved"},
	{regexp.MustCompile(`connection refused|actively refused`), "the server refused the connection"},
	{regexp.MustCompile(`x509: |tls: |support starttls`), "a secure connection to the server could not be made"},
	{regexp.MustCompile(`dial |connection reset|broken pipe|\beof\b`), "the connection to the server failed"},
}

// Reason returns the stored error of a delivery as a tenant may see it.
//
// The servers belong to the operator, so only the default tenant sees the error itself. It can name a host in any form and quote anything that a server
// said, so it cannot be redacted safely. Other tenants get one of a few fixed sentences instead, with at most a status code.
func Reason(tenantID, stored string) string {
	if tenantID == kit.DefaultTenant || stored == "" {
		return stored
	}
	for _, own := range []string{InvalidDomain, NeedsSMTPUTF8, EndpointGone} {
		if strings.HasPrefix(stored, own) {
			return own
		}
	}
	if match := httpStatus.FindStringSubmatch(stored); match != nil {
		status, _ := strconv.Atoi(match[1]) // It is three digits.
		return strings.TrimSpace(match[0] + " " + http.StatusText(status))
	}
	if match := smtpStatus.FindStringSubmatch(stored); match != nil {
		return strings.TrimSpace("the mail server answered " + match[1] + " " + match[2])
	}
	lower := strings.ToLower(stored)
	for _, r := range reasons {
		if r.marks.MatchString(lower) {
			return r.reason
		}
	}
	return "the delivery failed; the operator's log has the cause"
}
