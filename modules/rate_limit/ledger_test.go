package rate_limit

import (
	"math/rand/v2"
	"net/netip"
	"testing"
	"time"
)

func TestLedgerIsBoundedAndForgetsNothingEarly(t *testing.T) {
	const size, networks, length = 50, 400, time.Minute
	network := func(i int) netip.Prefix {
		return netip.PrefixFrom(netip.AddrFrom4([4]byte{10, 0, byte(i >> 8), byte(i)}), 32) //nolint:gosec // The number fits two bytes.
	}
	l, now, random := newLedger(length, size), time.Now(), rand.New(rand.NewPCG(1, 2)) //nolint:gosec // The test must repeat.
	// opened holds each network's first window, in which nothing may be forgotten.
	opened := map[int]window{}
	for step := range 20_000 {
		now = now.Add(20 * time.Millisecond)
		i := step/10 + random.IntN(networks)
		w, seen := opened[i]
		if !seen {
			w.ends = now.Add(length)
		}
		w.used++
		opened[i] = w
		if got := l.add(network(i), 1, now); now.Before(w.ends) && got.used < w.used || !got.ends.After(now) {
			t.Fatalf("step %d: network %d stands at %v, and has used %d", step, i, got, w.used)
		}
		if len(l.table) > size {
			t.Fatalf("the table holds %d networks", len(l.table))
		}
	}
	if got := l.add(network(9999), 70_000, now); got.used < 70_000 {
		t.Errorf("a count that overflows a cell reads as %d", got.used)
	}
	if got := l.add(network(9999), 0, now.Add(2*length)); got.used != 0 || l.current != nil || l.previous != nil {
		t.Errorf("after two windows the count is %d, or a sketch is still kept", got.used)
	}
}
