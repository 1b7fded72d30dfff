// Package traffic connects the HTTP server to the modules that limit and count its requests.
package traffic

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

// DataPolicy is the Content-Security-Policy of a response that is not a page.
const DataPolicy = "default-src 'none'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'"

// AccessLine is the message of the access log's lines.
const AccessLine = "Request"

// Hooks is provided by the HTTP server, and filled in by those modules' Setup.
type Hooks struct {
	Limiter  Limiter
	Observer func(Exchange)
	// SessionCookies are the names that the session cookie may have. A binary that has no pages has none.
	SessionCookies []string
	// Draining is closed by the server when it begins to stop. A request that is only waiting then responds at once.
	Draining chan struct{}
	// AllowsOrigin is set by the server, and reports whether http_server.allow_origins covers an origin.
	AllowsOrigin func(origin string) bool

	// These name routes by their IDs, and are set before those are declared.

	// ForwardAuthRoute is the route that reverse proxies call. It also handles any method
	// on a path that continues its own with a slash or a comma, and gets no query there.
	ForwardAuthRoute string
	// TokenRoutes are public, and identify their caller from a token. They call [CountAs].
	TokenRoutes []string
	// SetUpRoutes set up a second factor, and also accept the token from MFA_SETUP_REQUIRED.
	SetUpRoutes []string
	// QuietRoutes are called by programs all day. The access log has their successes at debug level.
	QuietRoutes []string
}

// Quota is where a caller stands within a limit.
type Quota struct {
	Limit, Used int
	// Reset is the time until Used is 0 again.
	Reset time.Duration
}

// Limiter counts requests. The rate_limit module supplies it.
type Limiter interface {
	// Take adds n, which may be 0, to the caller's count in a class.
	Take(ctx context.Context, class string, caller kit.Caller, n int) Quota
}

// Exchange is a request that has been served.
type Exchange struct {
	Method string
	// Route is the pattern from the server's root, or "" where none matched.
	Route  string
	Status int
	// Code is the error's, or "".
	Code string
	Took time.Duration
}

// SharedCounter counts across replicas. The redis module provides it.
type SharedCounter interface {
	// Add adds n to key's count, which starts again window after its first
	// addition, and returns the count and the time left. ok is false while it cannot count.
	Add(ctx context.Context, key string, n int, window time.Duration) (count int, left time.Duration, ok bool)
}

type (
	throttleKey struct{}
	counterKey  struct{}
)

// WithCounter returns a context for which [CountAs] calls count.
func WithCounter(ctx context.Context, count func(*kit.Principal) error) context.Context {
	return context.WithValue(ctx, counterKey{}, count)
}

// CountAs counts a request to one of [Hooks.TokenRoutes] against the user whose live session its token belongs to, and returns ErrRateLimited past
// the limit. Call it before any change, outside any transaction. A request is counted once, and against its IP address if this is never called.
func CountAs(ctx context.Context, who *kit.Principal) error {
	if who != nil {
		Note(ctx, Attempt{TenantID: who.TenantID, UserID: who.UserID, ClientID: who.ClientID})
	}
	if count, ok := ctx.Value(counterKey{}).(func(*kit.Principal) error); ok {
		return count(who)
	}
	return nil
}

// CountAsStranger is [CountAs] for a request that counts against its IP address, and must be refused before it does any work.
func CountAsStranger(ctx context.Context) error { return CountAs(ctx, &kit.Principal{}) }

// Spare is [CountAs] for an authenticated caller to whom no limit applies.
func Spare(ctx context.Context) { _ = CountAs(ctx, nil) }

// WithThrottle returns a context for which [Throttled] asks check.
func WithThrottle(ctx context.Context, check func() error) context.Context {
	return context.WithValue(ctx, throttleKey{}, check)
}

// Throttled returns ErrRateLimited if the caller's IP address has used up its failed
// attempts. Anything that checks a credential calls it, outside any transaction.
func Throttled(ctx context.Context) error {
	if check, ok := ctx.Value(throttleKey{}).(func() error); ok {
		return check()
	}
	return nil
}
