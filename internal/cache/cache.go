package cache

import (
	"context"
	"hash/maphash"
	"sync"
	"sync/atomic"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

// Query returns the one statement that reads a key's value, and a function that
// returns the value once the statement has run. The statement may run twice.
type Query[V any] func(tenantID, key string) (pipeline.Statement, func() (V, error))

// In runs the query in a transaction.
func (q Query[V]) In(tx *database.Tx, key string) (value V, err error) {
	statement, outcome := q(tx.TenantID(), key)
	if err := pipeline.In(tx).Run(statement); err != nil {
		return value, err
	}
	return outcome()
}

// Spec declares a cache. An error from Load or Query is not cached.
type Spec[V any] struct {
	// Name identifies the cache between processes, so it must never change.
	Name string
	// Set one of these to read a value. A Query can share a round trip with others.
	Load  func(tx *database.Tx, key string) (V, error)
	Query Query[V]
	// Set one of these to limit the cache. With Size it holds that many values as they are, which
	// callers share and must not change. With a Codec they are packed into the set's Memory.
	Size  int
	Codec *Codec[V]
	// Unkept keeps no value, and so needs no invalidation. It is for a Query that only has to be read ahead.
	Unkept bool
}

// Cache holds a bounded number of values of each tenant.
type Cache[V any] struct {
	set     *Set
	spec    Spec[V]
	entries store[V]
	seed    maphash.Seed
	stripes [256]stripe

	hits, misses atomic.Uint64
}

// key is a tenant and the name of one of its entries.
type key = bounded.Key

// stripe counts the evictions in one share of the keys. A loaded value is cached only if the count did
// not change during the load, so a slow load cannot bring back what a newer change has invalidated.
type stripe struct {
	sync.Mutex
	evictions uint64
}

// New is called from a module's Setup.
func New[V any](set *Set, spec Spec[V]) *Cache[V] {
	if set.byName[spec.Name] != nil {
		panic("events: two caches are named " + spec.Name)
	}
	c := &Cache[V]{set: set, spec: spec, seed: maphash.MakeSeed()}
	switch {
	case spec.Unkept:
		c.entries = noStore[V]{}
	case spec.Codec != nil:
		c.entries = newPackedStore(set.Memory, *spec.Codec)
	default:
		c.entries = plainStore[V]{bounded.New[V](spec.Size)}
	}
	if set.byName == nil {
		set.byName = map[string]member{}
	}
	set.byName[spec.Name] = c
	return c
}

// Get returns the tenant's value for name. It queries the database when the feed is not current, and inside a
// transaction, which must see its own changes. On a miss, the missing entries of next are fetched in the same round trip.
func (c *Cache[V]) Get(ctx context.Context, tenantID, name string, next ...Entry) (V, error) {
	k := key{Group: tenantID, Name: name}
	if c.set.Database.InTransaction(ctx) {
		if known, ok := readingOf(ctx).find(tenantID, Entry{c.spec.Name, name}).(result[V]); ok {
			return known()
		}
		return c.read(ctx, k)
	}
	if !c.set.Current() {
		// The database is probably down, and a quick 503 serves the caller best.
		c.misses.Add(1)
		return c.read(database.WithTimeout(ctx, MaxLag), k)
	}
	if value, ok := c.entries.get(k); ok {
		c.hits.Add(1)
		return value, nil
	}
	return c.fetch(ctx, k, next)
}

func (c *Cache[V]) fetch(ctx context.Context, k key, next []Entry) (V, error) {
	before := c.miss(k)
	if c.spec.Query == nil {
		value, err := c.read(ctx, k)
		c.keep(k, before, value, err)
		return value, err
	}
	var statements []pipeline.Statement
	var keepers []func()
	for _, e := range next {
		if other := c.set.byName[e.Cache]; other != nil {
			if statement, keep, needed := other.fill(k.Group, e.Key); needed {
				statements, keepers = append(statements, statement), append(keepers, keep)
			}
		}
	}
	statement, outcome := c.spec.Query(k.Group, k.Name)
	if err := c.set.LookUp(ctx, k.Group, append(statements, statement)...); err != nil {
		return *new(V), err
	}
	for _, keep := range keepers {
		keep()
	}
	value, err := outcome()
	c.keep(k, before, value, err)
	return value, err
}

func (c *Cache[V]) fill(tenantID, name string) (statement pipeline.Statement, keep func(), needed bool) {
	k := key{Group: tenantID, Name: name}
	if _, ok := c.entries.get(k); ok {
		return statement, nil, false
	}
	before := c.miss(k)
	statement, outcome := c.spec.Query(tenantID, name)
	return statement, func() {
		value, err := outcome()
		c.keep(k, before, value, err)
	}, true
}

// miss comes before a load, and returns what keep needs after it.
func (c *Cache[V]) miss(k key) (evictions uint64) {
	c.misses.Add(1)
	s := c.stripeOf(k)
	s.Lock()
	defer s.Unlock()
	return s.evictions
}

func (c *Cache[V]) keep(k key, evictions uint64, value V, err error) {
	s := c.stripeOf(k)
	s.Lock()
	defer s.Unlock()
	if err == nil && s.evictions == evictions {
		c.entries.set(k, value)
	}
}

func (c *Cache[V]) read(ctx context.Context, k key) (value V, err error) {
	if c.spec.Query != nil {
		statement, outcome := c.spec.Query(k.Group, k.Name)
		if err := c.set.LookUp(ctx, k.Group, statement); err != nil {
			return value, err
		}
		return outcome()
	}
	err = c.set.Database.Read(ctx, k.Group, func(tx *database.Tx) (err error) {
		value, err = c.spec.Load(tx, k.Name)
		return err
	})
	return value, err
}

// Invalidate evicts keys of the transaction's tenant in every process, once the transaction commits.
func (c *Cache[V]) Invalidate(tx *database.Tx, keys ...string) error {
	if len(keys) == 0 {
		return nil
	}
	readingOf(tx.Context()).forget()
	changes := make([]changefeed.Change, len(keys))
	for i, name := range keys {
		changes[i] = changefeed.Change{Cache: c.spec.Name, Tenant: tx.TenantID(), Entry: name}
	}
	tx.OnFinish(func() {
		for _, each := range changes {
			c.evict(each)
		}
	})
	return c.set.Announce(tx, changes)
}

// InvalidateTenant is [Cache.Invalidate] for every key of the transaction's tenant.
func (c *Cache[V]) InvalidateTenant(tx *database.Tx) error { return c.Invalidate(tx, "") }

func (c *Cache[V]) stripeOf(k key) *stripe {
	return &c.stripes[maphash.Comparable(c.seed, k)%uint64(len(c.stripes))]
}

func (c *Cache[V]) evict(what changefeed.Change) {
	if what.Entry == "" {
		c.voidLoads()
		c.entries.deleteTenant(what.Tenant)
		return
	}
	k := key{Group: what.Tenant, Name: what.Entry}
	s := c.stripeOf(k)
	s.Lock()
	defer s.Unlock()
	s.evictions++
	c.entries.delete(k)
}

func (c *Cache[V]) lookups() (hits, misses uint64, keeps bool) {
	return c.hits.Load(), c.misses.Load(), !c.spec.Unkept
}

func (c *Cache[V]) clear() {
	c.voidLoads()
	c.entries.deleteAll()
}

// voidLoads stops the result of every load in progress from being cached.
func (c *Cache[V]) voidLoads() {
	for i := range c.stripes {
		s := &c.stripes[i]
		s.Lock()
		s.evictions++
		s.Unlock()
	}
}
