package http_server

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// RateClass names the limit that a route counts against.
type RateClass string

// The classes. A route that names none has RateDefault.
const (
	RateDefault RateClass = "default"
	// RateLogin is RateDefault plus a limit on wrong passwords, codes and keys. The auth module
	// applies that limit after it has checked the account's lockout.
	RateLogin    RateClass = "login"
	RateRegister RateClass = "register"
	RateMail     RateClass = "mail"
	RateExempt   RateClass = "exempt"
)

// take counts n requests and sets the rate limit headers. It refuses a caller who has exceeded the limit or, if n is 0, has reached it.
func (m *HTTPServer) take(c *gin.Context, class RateClass, n int) error {
	return m.takeFrom(c, kit.CallerFrom(c.Request.Context()), class, n)
}

func (m *HTTPServer) takeFrom(c *gin.Context, caller kit.Caller, class RateClass, n int) error {
	q := m.hooks.Limiter.Take(c.Request.Context(), string(class), caller, n)
	// The names are in canonical form, which saves net/http a copy.
	header, figures := c.Writer.Header(), []string{strconv.Itoa(q.Limit), strconv.Itoa(max(q.Limit-q.Used, 0))}
	header["X-Ratelimit-Limit"], header["X-Ratelimit-Remaining"] = figures[:1:1], figures[1:]
	if q.Used-n >= q.Limit {
		return kit.ErrRateLimited.WithRetryAfter(max(q.Reset, time.Second))
	}
	return nil
}

// checksCredential reports whether a route's failures are guesses.
func (r *Route) checksCredential() bool {
	return r.Rate == RateLogin || slices.ContainsFunc(r.Errors, func(e *kit.Error) bool { return traffic.WrongGuess.Of(e) })
}

// limit runs after the guard, which identifies the caller. It also counts the requests that the guard refused.
func (m *HTTPServer) limit(c *gin.Context, e *endpoint) error {
	if m.hooks.Limiter == nil || e.Rate == RateExempt {
		return nil
	}
	if e.checksCredential() {
		c.Request = c.Request.WithContext(traffic.WithThrottle(c.Request.Context(), func() error { return m.take(c, RateLogin, 0) }))
	}
	if e.countsLate {
		c.Set(uncountedKey{}, true)
		c.Request = c.Request.WithContext(traffic.WithCounter(c.Request.Context(), func(who *kit.Principal) error {
			uncounted := c.GetBool(uncountedKey{})
			switch c.Set(uncountedKey{}, false); {
			case who == nil || !uncounted:
				return nil
			case who.UserID == "":
				return m.take(c, RateDefault, 1)
			}
			return m.takeFrom(c, kit.Caller{Principal: who}, RateDefault, 1)
		}))
		return nil
	}
	if e.Rate != RateLogin {
		return m.take(c, e.Rate, 1)
	}
	// A correct password costs a hash too, so it counts against the default limit.
	err := m.take(c, RateDefault, 1)
	if err == nil {
		_ = m.take(c, RateLogin, 0) // For the headers.
	}
	return err
}

type uncountedKey struct{}

// countUnclaimed counts a request against its IP address if its handler found no user to count it against.
func (m *HTTPServer) countUnclaimed(c *gin.Context, e *endpoint) error {
	if !e.countsLate || !c.GetBool(uncountedKey{}) {
		return nil
	}
	return m.take(c, RateDefault, 1)
}

// countStray counts a request that is refused before it reaches any route's own limit.
func (m *HTTPServer) countStray(c *gin.Context) error {
	if m.hooks.Limiter == nil {
		return nil
	}
	// One user's broken program must not use up the limit of an IP address that others share.
	if call := (&Call{gin: c}); m.Params().Guard != nil && call.Bearer() != "" {
		_ = m.authenticate(call) // With an invalid token, the request counts against its IP address.
	}
	return m.take(c, RateDefault, 1)
}

func (m *HTTPServer) refuseStray(c *gin.Context, refusal error) {
	m.fail(c, cmp.Or(m.countStray(c), refusal))
}

// countFailure counts a handler's error if it is a wrong guess. Past the limit the error becomes
// a 429, which is what the correct password would get too.
func (m *HTTPServer) countFailure(c *gin.Context, err error) error {
	if m.hooks.Limiter == nil || !traffic.WrongGuess.Of(err) {
		return err
	}
	return cmp.Or(m.take(c, RateLogin, 1), err)
}
