// Package packed keeps many small values as bytes, in a fixed amount of memory that the
// garbage collector neither scans nor doubles. When it is full, the oldest values are dropped.
package packed

import (
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/VictoriaMetrics/fastcache"
)

// Memory is shared by tables. It takes nothing from the system until a value is stored.
type Memory struct {
	size   int
	mu     sync.Mutex
	ring   atomic.Pointer[fastcache.Cache]
	tables byte
}

// NewMemory returns a Memory of size bytes, rounded up to a multiple of 32 MiB.
func NewMemory(size int) *Memory { return &Memory{size: size} }

func (m *Memory) open() *fastcache.Cache {
	if ring := m.ring.Load(); ring != nil {
		return ring
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.ring.Load() == nil {
		m.ring.Store(fastcache.New(m.size))
	}
	return m.ring.Load()
}

// Release empties every table, and leaves the memory to the process's other Memory values. The collector would never free it.
func (m *Memory) Release() {
	if ring := m.ring.Load(); ring != nil {
		ring.Reset()
	}
}

// Entries returns about how many values are stored.
func (m *Memory) Entries() uint64 {
	var stats fastcache.Stats
	if ring := m.ring.Load(); ring != nil {
		ring.UpdateStats(&stats)
	}
	return stats.EntriesCount
}

// Table maps keys of two parts to bytes. It is safe for concurrent use.
type Table struct {
	memory *Memory
	number byte
}

// NewTable is called while the application is built.
func (m *Memory) NewTable() Table {
	if m.tables++; m.tables == 0 {
		panic("packed: too many tables")
	}
	return Table{m, m.tables}
}

func (t Table) key(into []byte, group, name string) []byte {
	return append(append(binary.AppendUvarint(append(into, t.number), uint64(len(group))), group...), name...)
}

// Get returns a reader of a copy of the key's value.
func (t Table) Get(group, name string) (Reader, bool) {
	ring := t.memory.ring.Load()
	if ring == nil {
		return Reader{}, false
	}
	var key [128]byte
	var room [512]byte
	value, found := ring.HasGet(room[:0], t.key(key[:0], group, name))
	return Read(value), found
}

// Set stores a value under a key. A value of 64 KiB or more is not stored, and leaves the key with no value.
func (t Table) Set(group, name string, value Writer) {
	var room [128]byte
	ring, key := t.memory.open(), t.key(room[:0], group, name)
	if len(key)+len(value) > 60<<10 { // The ring may skip it, and would keep the earlier one.
		ring.Del(key)
	}
	ring.Set(key, value)
}

// Delete removes a key.
func (t Table) Delete(group, name string) {
	if ring := t.memory.ring.Load(); ring != nil {
		var key [128]byte
		ring.Del(t.key(key[:0], group, name))
	}
}
