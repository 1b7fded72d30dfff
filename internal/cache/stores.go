package cache

import (
	"hash/maphash"
	"sync/atomic"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/packed"
)

// store is where a cache's values are.
type store[V any] interface {
	get(key) (V, bool)
	set(key, V)
	delete(key)
	deleteTenant(tenantID string)
	deleteAll()
}

type noStore[V any] struct{}

func (noStore[V]) get(key) (V, bool)   { return *new(V), false }
func (noStore[V]) set(key, V)          {}
func (noStore[V]) delete(key)          {}
func (noStore[V]) deleteTenant(string) {}
func (noStore[V]) deleteAll()          {}

type plainStore[V any] struct{ values bounded.Map[V] }

func (s plainStore[V]) get(k key) (V, bool) { return s.values.Get(k) }
func (s plainStore[V]) set(k key, value V)  { s.values.Set(k, value) }
func (s plainStore[V]) delete(k key)        { s.values.Delete(k) }

func (s plainStore[V]) deleteTenant(tenantID string) {
	for k := range s.values.Keys() {
		if k.Group == tenantID {
			s.values.Delete(k)
		}
	}
}

func (s plainStore[V]) deleteAll() {
	for k := range s.values.Keys() {
		s.values.Delete(k)
	}
}

// Codec turns a value into bytes and back. It need not write the tenant or the key.
type Codec[V any] struct {
	Pack   func(packed.Writer, V) packed.Writer
	Unpack func(tenantID, key string, r packed.Reader) V
}

// packedStore cannot list its keys. So each value starts with its tenant's epoch, and counts as deleted once that
// epoch has advanced. Tenants share epochs by a hash, which occasionally makes another tenant reload its values.
type packedStore[V any] struct {
	table  packed.Table
	codec  Codec[V]
	seed   maphash.Seed
	epochs [4096]atomic.Uint64
}

func newPackedStore[V any](memory *packed.Memory, codec Codec[V]) *packedStore[V] {
	return &packedStore[V]{table: memory.NewTable(), codec: codec, seed: maphash.MakeSeed()}
}

func (s *packedStore[V]) epochOf(tenantID string) *atomic.Uint64 {
	return &s.epochs[maphash.String(s.seed, tenantID)%uint64(len(s.epochs))]
}

func (s *packedStore[V]) get(k key) (value V, ok bool) {
	r, found := s.table.Get(k.Group, k.Name)
	if !found || r.Number() != s.epochOf(k.Group).Load() {
		return value, false
	}
	return s.codec.Unpack(k.Group, k.Name, r), true
}

func (s *packedStore[V]) set(k key, value V) {
	s.table.Set(k.Group, k.Name, s.codec.Pack(make(packed.Writer, 0, 256).Number(s.epochOf(k.Group).Load()), value))
}

func (s *packedStore[V]) delete(k key) { s.table.Delete(k.Group, k.Name) }

func (s *packedStore[V]) deleteTenant(tenantID string) { s.epochOf(tenantID).Add(1) }

func (s *packedStore[V]) deleteAll() {
	for i := range s.epochs {
		s.epochs[i].Add(1)
	}
}
