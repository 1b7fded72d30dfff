package events

import (
	"context"
	"hash/maphash"
	"sync"
	"sync/atomic"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/modules/database"
)

// Cache keeps a bounded number of values from the database in memory, current
// across every process. Values are shared, so nobody may change one.
type Cache[V any] struct {
	bus     *Bus
	name    string
	load    func(*database.Tx, string) (V, error)
	entries bounded.Map[V]
	seed    maphash.Seed
	stripes [256]stripe

	hits, misses atomic.Uint64
}

// cacheKey is a tenant and the name of one of its entries.
type cacheKey = bounded.Key

// stripe counts the evictions among a share of the keys. A load is kept only if
// the count stood still while it ran, so a slow one cannot bring back what a
// newer change has voided.
type stripe struct {
	sync.Mutex
	evictions uint64
}

// NewCache declares, from a module's Setup, a cache of at most size
// values that load fills. Processes know it by name, which therefore never
// changes. An error from load is not cached.
func NewCache[V any](bus *Bus, name string, size int, load func(tx *database.Tx, key string) (V, error)) *Cache[V] {
	if bus.feed.caches[name] != nil {
		panic("events: two caches are named " + name)
	}
	c := &Cache[V]{
		bus: bus, name: name, load: load, seed: maphash.MakeSeed(),
		entries: bounded.New[V](size),
	}
	bus.feed.caches[name] = c
	return c
}

// Get returns the tenant's value for key. It asks the database when the feed is
// not current, and inside a transaction, which must see its own changes.
func (c *Cache[V]) Get(ctx context.Context, tenantID, key string) (V, error) {
	k := cacheKey{Group: tenantID, Name: key}
	if c.bus.Params().Database.InTransaction(ctx) {
		return c.read(ctx, k)
	}
	if !c.bus.feed.current() {
		// The database is most likely away, and a quick 503 serves a caller best.
		c.misses.Add(1)
		return c.read(database.WithTimeout(ctx, maxLag), k)
	}
	if value, ok := c.entries.Get(k); ok {
		c.hits.Add(1)
		return value, nil
	}
	c.misses.Add(1)
	s := c.stripeOf(k)
	s.Lock()
	before := s.evictions
	s.Unlock()

	value, err := c.read(ctx, k)

	s.Lock()
	defer s.Unlock()
	if err == nil && s.evictions == before {
		c.entries.Set(k, value)
	}
	return value, err
}

func (c *Cache[V]) read(ctx context.Context, k cacheKey) (value V, err error) {
	err = c.bus.Params().Database.Read(ctx, k.Group, func(tx *database.Tx) (err error) {
		value, err = c.load(tx, k.Name)
		return err
	})
	return value, err
}

// Invalidate voids keys of the transaction's tenant in every process, once the
// transaction commits.
func (c *Cache[V]) Invalidate(tx *database.Tx, keys ...string) error {
	if len(keys) == 0 {
		return nil
	}
	changes := make([]change, len(keys))
	for i, key := range keys {
		changes[i] = change{Cache: c.name, Tenant: tx.TenantID(), Entry: key}
	}
	tx.OnFinish(func() {
		for _, each := range changes {
			c.evict(each)
		}
	})
	return c.bus.feed.log.append(tx, changes)
}

// InvalidateTenant is [Cache.Invalidate] for every key of the transaction's tenant.
func (c *Cache[V]) InvalidateTenant(tx *database.Tx) error { return c.Invalidate(tx, "") }

// InvalidateTenant is [Cache.InvalidateTenant] for every cache.
func (m *Bus) InvalidateTenant(tx *database.Tx) error {
	for _, cache := range m.feed.caches {
		if err := cache.InvalidateTenant(tx); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cache[V]) stripeOf(k cacheKey) *stripe {
	return &c.stripes[maphash.Comparable(c.seed, k)%uint64(len(c.stripes))]
}

func (c *Cache[V]) evict(what change) {
	if what.Entry == "" {
		c.evictWhere(func(k cacheKey) bool { return k.Group == what.Tenant })
		return
	}
	k := cacheKey{Group: what.Tenant, Name: what.Entry}
	s := c.stripeOf(k)
	s.Lock()
	defer s.Unlock()
	s.evictions++
	c.entries.Delete(k)
}

func (c *Cache[V]) lookups() (hits, misses uint64) { return c.hits.Load(), c.misses.Load() }

func (c *Cache[V]) clear() { c.evictWhere(func(cacheKey) bool { return true }) }

func (c *Cache[V]) evictWhere(match func(cacheKey) bool) {
	for i := range c.stripes {
		s := &c.stripes[i]
		s.Lock()
		s.evictions++
		s.Unlock()
	}
	for k := range c.entries.Keys() {
		if match(k) {
			c.entries.Delete(k)
		}
	}
}
