// Package bounded is a map that keeps a limited number of entries, and is safe for concurrent use.
package bounded

import (
	"iter"

	"github.com/maypok86/otter/v2"
)

// Key has two parts, so that a look-up need not join them.
type Key struct{ Group, Name string }

// store hides otter's generic types. The compiler instantiates those anew in every
// package that can reach them, which takes ten seconds each time.
type store interface {
	get(Key) (any, bool)
	update(Key, func(old any) (next any, keep bool))
	set(Key, any)
	remove(Key)
	keys() iter.Seq[Key]
}

// Map holds values of type V.
type Map[V any] struct{ store store }

// New returns a Map of at most size entries. It drops the least useful ones.
func New[V any](size int) Map[V] { return Map[V]{newStore(size)} }

// Get returns a key's value, if it has one.
func (m Map[V]) Get(key Key) (V, bool) {
	stored, found := m.store.get(key)
	value, _ := stored.(V)
	return value, found
}

// Set gives a key a value.
func (m Map[V]) Set(key Key, value V) { m.store.set(key, value) }

// Update calls change with a key's value, or the zero one, and stores the result if it is to be kept. It is atomic.
func (m Map[V]) Update(key Key, change func(V) (next V, keep bool)) {
	m.store.update(key, func(stored any) (any, bool) {
		value, _ := stored.(V)
		return change(value)
	})
}

// Delete removes a key.
func (m Map[V]) Delete(key Key) { m.store.remove(key) }

// Keys lists the keys, which may be deleted meanwhile.
func (m Map[V]) Keys() iter.Seq[Key] { return m.store.keys() }

type otterStore struct{ cache *otter.Cache[Key, any] }

//go:noinline
func newStore(size int) store {
	return otterStore{otter.Must(&otter.Options[Key, any]{MaximumSize: size})}
}

func (s otterStore) get(key Key) (any, bool) { return s.cache.GetIfPresent(key) }
func (s otterStore) set(key Key, value any)  { s.cache.Set(key, value) }
func (s otterStore) remove(key Key)          { s.cache.Invalidate(key) }
func (s otterStore) keys() iter.Seq[Key]     { return s.cache.Keys() }

func (s otterStore) update(key Key, change func(any) (any, bool)) {
	s.cache.Compute(key, func(old any, _ bool) (any, otter.ComputeOp) {
		if next, keep := change(old); keep {
			return next, otter.WriteOp
		}
		return old, otter.CancelOp
	})
}
