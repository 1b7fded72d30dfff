package http_server

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/modules/kit"
)

// RateClass names the limit that a route counts against.
type RateClass string

// The classes. A route that names none has RateDefault.
const (
	RateDefault RateClass = "default"
	// RateLogin counts only failed attempts, and refuses nothing until the
	// handler asks kit.Throttled, as the auth module does.
	RateLogin    RateClass = "login"
	RateRegister RateClass = "register"
	RateMail     RateClass = "mail"
	RateExempt   RateClass = "exempt"
)

// Quota is where a caller stands within a limit.
type Quota struct {
	Limit, Used int
	// Reset is the time until Used is 0 again.
	Reset time.Duration
}

// Limiter counts requests. The rate_limit module supplies it.
type Limiter interface {
	// Take adds n, which may be 0, to the caller's count in a class.
	Take(ctx context.Context, class RateClass, caller kit.Caller, n int) Quota
}

// UseLimiter is called by the rate_limit module's Setup.
func (m *HTTPServer) UseLimiter(limiter Limiter) { m.limiter = limiter }

// take counts n, sets the headers, and refuses a caller who is past the limit or,
// where n is 0, has reached it.
func (m *HTTPServer) take(c *gin.Context, class RateClass, n int) error {
	ctx := c.Request.Context()
	q := m.limiter.Take(ctx, class, kit.CallerFrom(ctx), n)
	c.Header("X-RateLimit-Limit", strconv.Itoa(q.Limit))
	c.Header("X-RateLimit-Remaining", strconv.Itoa(max(q.Limit-q.Used, 0)))
	if q.Used-n >= q.Limit {
		return kit.ErrRateLimited.WithRetryAfter(max(q.Reset, time.Second))
	}
	return nil
}

// limit comes after the guard, which says whose request it is, and counts those that it refused too.
func (m *HTTPServer) limit(c *gin.Context, e *endpoint) error {
	switch {
	case m.limiter == nil || e.Rate == RateExempt:
	case e.Rate == RateLogin:
		_ = m.take(c, e.Rate, 0) // For the headers.
		c.Request = c.Request.WithContext(kit.WithThrottle(c.Request.Context(), func() error { return m.take(c, e.Rate, 0) }))
	default:
		return m.take(c, e.Rate, 1)
	}
	return nil
}

// countFailure counts a handler's error if it is a failed attempt. One past the
// limit becomes a 429, as the right password would have.
func (m *HTTPServer) countFailure(c *gin.Context, e *endpoint, err error) error {
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok || m.limiter == nil || e.Rate != RateLogin || refusal.Status != http.StatusUnauthorized || refusal.Code == "MFA_REQUIRED" {
		return err
	}
	return cmp.Or(m.take(c, e.Rate, 1), err)
}
