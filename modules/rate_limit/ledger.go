package rate_limit

import (
	"hash/maphash"
	"maps"
	"math"
	"net/netip"
	"sync"
	"time"
)

// ledger counts by network, in bounded memory, and never reports less than a network has used. A cache would not do, because an attacker
// with many IP addresses could evict the count of the one that guesses, or keep it from being stored.
//
// A count stays in the table until its window ends. While the table is full, other networks are counted in a sketch, which can only overestimate.
type ledger struct {
	length time.Duration
	size   int

	mu        sync.Mutex
	table     map[netip.Prefix]window
	nextSweep time.Time
	// A sketch takes counts for one window's length, and is read for one more.
	current, previous *sketch
}

func newLedger(length time.Duration, size int) *ledger {
	return &ledger{length: length, size: size, table: map[netip.Prefix]window{}}
}

// add counts n, which may be 0, and returns where the network stands.
func (l *ledger) add(who netip.Prefix, n int, now time.Time) window {
	l.mu.Lock()
	defer l.mu.Unlock()
	if n > 0 {
		l.record(who, n, now, now.Add(l.length))
	}
	return l.read(who, now)
}

// learn raises a network's count to the one that the replicas share.
func (l *ledger) learn(who netip.Prefix, shared window, now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if missing := shared.used - l.read(who, now).used; missing > 0 {
		l.record(who, missing, now, shared.ends)
	}
}

// record opens a window that lasts until ends, if the network has none.
func (l *ledger) record(who netip.Prefix, n int, now, ends time.Time) {
	if !now.Before(l.nextSweep) {
		maps.DeleteFunc(l.table, func(_ netip.Prefix, w window) bool { return !now.Before(w.ends) })
		l.nextSweep = now.Add(l.length / 8)
	}
	w, listed := l.table[who]
	if listed || len(l.table) < l.size {
		if !now.Before(w.ends) {
			w = window{ends: ends}
		}
		w.used += n
		l.table[who] = w
		return
	}
	if l.current == nil || !now.Before(l.current.closes) {
		l.current, l.previous = &sketch{seed: maphash.MakeSeed(), closes: now.Add(l.length), cells: make([]uint16, sketchCells)}, l.current
	}
	l.current.add(who, n)
}

func (l *ledger) read(who netip.Prefix, now time.Time) window {
	w := l.table[who]
	if !now.Before(w.ends) {
		w = window{}
	}
	for _, kept := range []**sketch{&l.previous, &l.current} {
		s := *kept
		if s == nil {
			continue
		}
		ends := s.closes.Add(l.length)
		if !now.Before(ends) {
			*kept = nil
		} else if used := s.count(who); used > 0 {
			if w.used += used; ends.After(w.ends) {
				w.ends = ends
			}
		}
	}
	if w.used == 0 {
		w.ends = now.Add(l.length)
	}
	return w
}

const (
	sketchCells  = 1 << 22 // 8 MiB
	sketchProbes = 4
)

// sketch is a count-min sketch. A network's count is the least of its cells, which it
// may share with others. The seed is secret, so nobody can aim at another's cells.
type sketch struct {
	seed   maphash.Seed
	closes time.Time
	cells  []uint16
}

func (s *sketch) cellsOf(who netip.Prefix) (cells [sketchProbes]*uint16, least int) {
	hash := maphash.Comparable(s.seed, who)
	at, step := hash>>32, hash|1
	least = math.MaxUint16
	for i := range cells {
		cells[i] = &s.cells[at%sketchCells]
		at, least = at+step, min(least, int(*cells[i]))
	}
	return cells, least
}

func (s *sketch) count(who netip.Prefix) int {
	_, least := s.cellsOf(who)
	if least == math.MaxUint16 { // It has stopped counting, so it may be past any limit.
		return math.MaxInt32 / 4
	}
	return least
}

// add raises no cell further than this network needs, which keeps the others' counts low.
func (s *sketch) add(who netip.Prefix, n int) {
	cells, least := s.cellsOf(who)
	for _, cell := range cells {
		*cell = max(*cell, uint16(min(least+n, math.MaxUint16))) //nolint:gosec // It has just been capped.
	}
}
