// Package probe lets the tests in verify/integration see what a Verifier holds.
package probe

import (
	"context"
	"time"
)

// Probe is filled in by verify.New, if it finds one in its context.
type Probe struct {
	// Heard returns the time before which the Verifier knows of every change, or nil.
	Heard func() *time.Time
	// Remembered returns how many tokens are in memory.
	Remembered func() int
	// Sweep forgets the tokens that will have expired at a time.
	Sweep func(time.Time)
}

type key struct{}

// In returns a context that carries p.
func (p *Probe) In(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, p) }

// Offer fills in the context's Probe, if it has one.
func Offer(ctx context.Context, offered Probe) {
	if p, ok := ctx.Value(key{}).(*Probe); ok {
		*p = offered
	}
}
