package traffic

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/kit"
)

// maxSessionCookies is more than a browser gathers from changes of domain and path.
// Each may cost a query, on a route that has no rate limit.
const maxSessionCookies = 16

// SessionSeparator separates an impersonated session from the administrator's own in one cookie.
const SessionSeparator = "."

// SessionCookies returns the different values of every cookie that has one of the
// names, in the order of the names. A browser keeps one for each domain and path
// that the cookie has been set with, and does not say which is which.
func SessionCookies(r *http.Request, names []string) (values []string) {
	for _, name := range names {
		for _, c := range r.CookiesNamed(name) {
			for value := range strings.SplitSeq(c.Value, SessionSeparator) {
				if value != "" && len(values) < maxSessionCookies && !slices.Contains(values, value) {
					values = append(values, value)
				}
			}
		}
	}
	return values
}

// IsRefusal distinguishes a rejected credential from an outage, which must not look like being signed out.
func IsRefusal(err error) bool {
	refusal, ok := errors.AsType[*kit.Error](err)
	return ok && refusal.Status < http.StatusInternalServerError
}
