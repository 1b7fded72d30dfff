package traffic

import (
	"cmp"
	"context"
	"sync"
)

// Attempt is what a handler has learnt, for the access log, about a request that the guard could not attribute. Its
// ids must belong to a user and a client that exist, since what a caller typed may be a secret in the wrong field.
type Attempt struct {
	TenantID, UserID, ClientID string
	// Code is the error code of a refusal that is sent as a redirect or a page, and not as an error.
	Code string
}

// notes holds one request's Attempt. A composer may share the request's context among goroutines.
type notes struct {
	mu      sync.Mutex
	attempt Attempt
}

type notesKey struct{}

// WithNotes returns a context in which [Note] has an effect.
func WithNotes(ctx context.Context) context.Context {
	return context.WithValue(ctx, notesKey{}, &notes{})
}

// Note records those fields of an attempt that are not empty.
func Note(ctx context.Context, a Attempt) {
	if n, ok := ctx.Value(notesKey{}).(*notes); ok {
		n.mu.Lock()
		defer n.mu.Unlock()
		was := n.attempt
		n.attempt = Attempt{cmp.Or(a.TenantID, was.TenantID), cmp.Or(a.UserID, was.UserID), cmp.Or(a.ClientID, was.ClientID), cmp.Or(a.Code, was.Code)}
	}
}

// Noted returns what [Note] has recorded.
func Noted(ctx context.Context) Attempt {
	n, ok := ctx.Value(notesKey{}).(*notes)
	if !ok {
		return Attempt{}
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.attempt
}
