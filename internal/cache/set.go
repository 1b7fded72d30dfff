// Package cache keeps values from the database in memory, current across every process.
// The events module owns the [Set] of caches, and applies the change feed to it.
package cache

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

// MaxLag is how long the caches are trusted after the start of the feed's last successful poll.
const MaxLag = 750 * time.Millisecond

// Set is an application's caches.
type Set struct {
	Database *database.Database
	LookUp   func(ctx context.Context, tenantID string, statements ...pipeline.Statement) error
	// Memory holds the caches that have an entry for each user, session or token.
	Memory *packed.Memory
	// Current reports whether the feed is within MaxLag.
	Current func() bool
	// Announce writes changes to the feed.
	Announce func(*database.Tx, []changefeed.Change) error

	byName map[string]member
}

// member is a Cache of any type.
type member interface {
	evict(changefeed.Change)
	clear()
	lookups() (hits, misses uint64, keeps bool)
	InvalidateTenant(*database.Tx) error
	// fill returns false if the entry is there. Otherwise keep is called once the statement has run.
	fill(tenantID, key string) (_ pipeline.Statement, keep func(), needed bool)
	// ahead returns a statement, and a result[V] that it fills.
	ahead(tenantID, key string) (pipeline.Statement, any)
}

// Apply evicts what a change has invalidated.
func (s *Set) Apply(change changefeed.Change) {
	if c := s.byName[change.Cache]; c != nil {
		c.evict(change)
	}
}

// Clear empties every cache.
func (s *Set) Clear() {
	for _, c := range s.byName {
		c.clear()
	}
}

// InvalidateTenant is [Cache.InvalidateTenant] for every cache.
func (s *Set) InvalidateTenant(tx *database.Tx) error {
	for _, c := range s.byName {
		if err := c.InvalidateTenant(tx); err != nil {
			return err
		}
	}
	return nil
}

// Lookups calls report for each cache that keeps values.
func (s *Set) Lookups(report func(name string, hits, misses uint64)) {
	for name, c := range s.byName {
		if hits, misses, keeps := c.lookups(); keeps {
			report(name, hits, misses)
		}
	}
}
