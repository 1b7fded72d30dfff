package database

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/pipeline"
)

const (
	// maxLookups is how many may share a round trip.
	maxLookups = 32
	// A look-up that has waited this long for a lane goes by itself, since the lanes' connections may be dead.
	lookupPatience = 20 * time.Millisecond
)

// lookup is a few short queries for one tenant, which a caller is waiting for.
type lookup struct {
	tenant     string
	statements []pipeline.Statement
	deadline   time.Time
	done       chan error
}

// lookups has one lane for every two cores. Lookups that arrive while every lane has a round trip in progress share the next one.
type lookups struct {
	lanes   int
	mu      sync.Mutex
	busy    int
	waiting []*lookup
}

// lookUp runs short queries in one round trip, which on PostgreSQL it may share with other callers'.
// A statement's Each may be called again for the same row, and after an error even once lookUp has returned.
func (m *Database) lookUp(ctx context.Context, tenantID string, statements ...pipeline.Statement) error {
	inTransaction := func(tx *Tx) error { return piped{tx}.Run(statements...) }
	if m.InTransaction(ctx) {
		return m.Read(ctx, tenantID, inTransaction)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout(ctx, readTimeout))
	defer cancel()
	var err error
	if m.Dialect() == Postgres {
		deadline, _ := ctx.Deadline()
		err = m.takeLane(ctx, &lookup{tenant: tenantID, statements: statements, deadline: deadline})
	} else {
		err = m.send(ctx, m.shared.ConnPool, &pipeline.Batch{Statements: statements})
	}
	if err != nil && ctx.Err() == nil {
		// The fault may be another caller's, or one connection's. A transaction also tells an outage from other faults.
		return m.Read(ctx, tenantID, inTransaction)
	}
	return m.classify(err)
}

func (m *Database) takeLane(ctx context.Context, l *lookup) error {
	q := &m.lookups
	q.mu.Lock()
	if q.busy < q.lanes {
		q.busy++
		q.mu.Unlock()
		defer func() {
			if next := q.next(); next != nil {
				go m.serveLane(next)
			}
		}()
		return m.sendLookups(ctx, l)
	}
	l.done = make(chan error, 1)
	q.waiting = append(q.waiting, l)
	q.mu.Unlock()

	patience := time.NewTimer(lookupPatience)
	defer patience.Stop()
	for {
		select {
		case err := <-l.done:
			return err
		case <-patience.C:
			if q.withdraw(l) {
				return m.sendLookups(ctx, l)
			}
		case <-ctx.Done():
			q.withdraw(l)
			return ctx.Err()
		}
	}
}

// next returns a lane's next look-ups, or frees the lane if there are none.
func (q *lookups) next() []*lookup {
	q.mu.Lock()
	defer q.mu.Unlock()
	n := min(len(q.waiting), maxLookups)
	if n == 0 {
		q.busy--
		return nil
	}
	taken := slices.Clone(q.waiting[:n])
	q.waiting = slices.Delete(q.waiting, 0, n)
	return taken
}

// withdraw reports false if a lane has taken the look-up.
func (q *lookups) withdraw(l *lookup) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := slices.Index(q.waiting, l)
	if i >= 0 {
		q.waiting = slices.Delete(q.waiting, i, i+1)
	}
	return i >= 0
}

func (m *Database) serveLane(taken []*lookup) {
	for ; taken != nil; taken = m.lookups.next() {
		// One caller disconnecting must not fail the others.
		last := slices.MaxFunc(taken, func(a, b *lookup) int { return a.deadline.Compare(b.deadline) })
		ctx, cancel := context.WithDeadline(context.Background(), last.deadline)
		err := m.sendLookups(ctx, taken...)
		cancel()
		for _, l := range taken {
			l.done <- err
		}
	}
}

// sendLookups names each one's tenant to row-level security before its statements.
func (m *Database) sendLookups(ctx context.Context, all ...*lookup) error {
	batch := &pipeline.Batch{Statements: make([]pipeline.Statement, 0, 3*len(all))}
	var entered *string
	for _, l := range all {
		if entered == nil || *entered != l.tenant {
			entered = &l.tenant
			batch.Statements = append(batch.Statements, entering(l.tenant, false))
		}
		batch.Statements = append(batch.Statements, l.statements...)
	}
	err := m.send(ctx, m.shared.ConnPool, batch)
	if err == nil {
		m.committed.Store(new(time.Now()))
	}
	return err
}
