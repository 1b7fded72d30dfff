package cache

import (
	"context"
	"slices"

	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

// reading holds what a transaction has read ahead.
type reading struct {
	tenantID string
	entries  []Entry
	results  []any // each a result[V]
}

type result[V any] func() (V, error)

type readingKey struct{}

// ReadAhead reads entries of the transaction's tenant from the database in one round trip, and then runs work. Inside work, Get
// returns what was read, until work invalidates anything. So work must not take a lock in order to read one of those entries again.
func (s *Set) ReadAhead(tx *database.Tx, entries []Entry, work func(*database.Tx) error) error {
	r := &reading{tenantID: tx.TenantID(), entries: entries, results: make([]any, len(entries))}
	defer r.forget()
	statements := make([]pipeline.Statement, 0, len(entries))
	for i, e := range entries {
		if c := s.byName[e.Cache]; c != nil {
			statement, known := c.ahead(r.tenantID, e.Key)
			statements, r.results[i] = append(statements, statement), known
		}
	}
	if err := pipeline.In(tx).Run(statements...); err != nil {
		return err
	}
	return s.Database.Read(context.WithValue(tx.Context(), readingKey{}, r), r.tenantID, work)
}

func (c *Cache[V]) ahead(tenantID, name string) (pipeline.Statement, any) {
	statement, outcome := c.spec.Query(tenantID, name)
	return statement, result[V](outcome)
}

// readingOf returns nil outside ReadAhead.
func readingOf(ctx context.Context) *reading {
	r, _ := ctx.Value(readingKey{}).(*reading)
	return r
}

func (r *reading) find(tenantID string, e Entry) any {
	if r == nil || r.tenantID != tenantID {
		return nil
	}
	if i := slices.Index(r.entries, e); i >= 0 {
		return r.results[i]
	}
	return nil
}

func (r *reading) forget() {
	if r != nil {
		r.entries = nil
	}
}
