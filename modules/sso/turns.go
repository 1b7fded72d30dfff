package sso

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// longestWait is how long a change waits for the tenant's earlier ones.
const longestWait = 10 * time.Second

var errBusy = kit.ErrRateLimited.WithMessage("An earlier change to this tenant is still running; try again shortly").WithRetryAfter(longestWait)

// turns lets each tenant have one change at a time in the database. The others wait here, where they hold no connection.
type turns struct {
	mu       sync.Mutex
	byTenant map[string]*queue
}

type queue struct {
	turn   chan struct{}
	length int
}

func (t *turns) take(ctx context.Context, tenantID string, work func() error) error {
	q := t.count(tenantID, 1)
	defer t.count(tenantID, -1)
	select {
	case q.turn <- struct{}{}:
		defer func() { <-q.turn }()
		return work()
	case <-time.After(longestWait):
	case <-ctx.Done():
	}
	return errBusy
}

// count changes the length of a tenant's queue, and forgets an empty one.
func (t *turns) count(tenantID string, by int) *queue {
	t.mu.Lock()
	defer t.mu.Unlock()
	q := cmp.Or(t.byTenant[tenantID], &queue{turn: make(chan struct{}, 1)})
	t.byTenant[tenantID] = q
	if q.length += by; q.length == 0 {
		delete(t.byTenant, tenantID)
	}
	return q
}

// Administer implements company.Hub.
func (m *sso) Administer(ctx context.Context, tenantID string, work func(*database.Tx) error) error {
	return m.turns.take(ctx, tenantID, func() error {
		// Detaching a large company's identities, or giving a large group a role, takes longer than the usual timeout.
		return m.Params().Database.Write(database.WithTimeout(ctx, 5*time.Minute), tenantID, func(tx *database.Tx) error {
			if err := m.Params().RBAC.Lock(tx); err != nil {
				return err
			}
			return work(tx)
		})
	})
}
