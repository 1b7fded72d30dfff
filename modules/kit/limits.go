package kit

import (
	"context"
	"time"
)

// SharedCounter counts across replicas. The redis module provides it.
type SharedCounter interface {
	// Add adds n to key's count, which starts again window after its first
	// addition, and returns the count and the time left. ok is false while it cannot count.
	Add(ctx context.Context, key string, n int, window time.Duration) (count int, left time.Duration, ok bool)
}

type throttleKey struct{}

// WithThrottle returns a context for which [Throttled] asks check.
func WithThrottle(ctx context.Context, check func() error) context.Context {
	return context.WithValue(ctx, throttleKey{}, check)
}

// Throttled returns ErrRateLimited if the caller's address has used up its failed
// attempts. Whatever checks a credential asks it, outside any transaction.
func Throttled(ctx context.Context) error {
	if check, ok := ctx.Value(throttleKey{}).(func() error); ok {
		return check()
	}
	return nil
}
