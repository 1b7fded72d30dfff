package events

import (
	"context"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/modules/database"
)

// Cache keeps a bounded number of values from the database in memory, and keeps them current in
// every process. Values are shared, and must not be modified.
type Cache[V any] struct{ inner *cache.Cache[V] }

// NewCache declares a cache of at most size values, which load fills. Call it from a module's Setup. Processes identify
// the cache by name, so the name must never change. An error from load is not cached.
func NewCache[V any](bus *Bus, name string, size int, load func(tx *database.Tx, key string) (V, error)) *Cache[V] {
	return &Cache[V]{cache.New(&bus.caches, cache.Spec[V]{Name: name, Size: size, Load: load})}
}

// Get returns the tenant's value for key. It bypasses the cache while the feed is not current, and inside a transaction, which must see its own changes.
func (c *Cache[V]) Get(ctx context.Context, tenantID, key string) (V, error) {
	return c.inner.Get(ctx, tenantID, key)
}

// Invalidate drops keys of the transaction's tenant in every process, once the transaction commits.
func (c *Cache[V]) Invalidate(tx *database.Tx, keys ...string) error {
	return c.inner.Invalidate(tx, keys...)
}

// InvalidateTenant is [Cache.Invalidate] for every key of the transaction's tenant.
func (c *Cache[V]) InvalidateTenant(tx *database.Tx) error { return c.inner.InvalidateTenant(tx) }

// InvalidateTenant is [Cache.InvalidateTenant] for every cache.
func (m *Bus) InvalidateTenant(tx *database.Tx) error { return m.caches.InvalidateTenant(tx) }
