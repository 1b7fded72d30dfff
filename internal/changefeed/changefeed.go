// Package changefeed lets a module follow the change feed that keeps the caches current, with no query of its own.
// Package verify links it, so it imports only the standard library.
package changefeed

import "time"

// Change invalidates one entry of a cache, or all of the tenant's entries if Entry is empty.
type Change struct {
	Cache  string
	Tenant string
	Entry  string
}

// Poll is one successful read of the feed.
type Poll struct {
	// Began is a time before which every committed change has been read.
	Began time.Time
	// Source names the database server. Ordinals of one source can be compared, whichever process read them:
	// a poll has read every change that a poll with the same or a lower Ordinal has.
	Source  string
	Ordinal uint64
	// Afresh is true if changes since the last poll may have been missed, or the database may be a different one.
	Afresh  bool
	Changes []Change
}

// Feed is provided by the events module.
type Feed interface {
	// Watch is called from a module's Setup. watch gets each poll in turn, after the caches have, and must not block.
	Watch(watch func(Poll))
	// CacheAge returns how far behind the database a look-up in a cache can be, if it starts now.
	CacheAge() time.Duration
}

// Age returns how long ago a poll began. It reads both clocks, since the monotonic one stands still while a machine is suspended.
func Age(began, now time.Time) time.Duration { return max(now.Sub(began), now.Round(0).Sub(began)) }
