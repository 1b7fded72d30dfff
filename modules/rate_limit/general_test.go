package rate_limit

import (
	"math/rand/v2"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestMemoryIsBoundedAndABusyCallerIsRemembered(t *testing.T) {
	g, busy, now := newGeneral(5, time.Hour, 1000), caller{name: "busy"}, time.Now()
	g.take(busy, 3, now, nil)
	for i := range 100_000 {
		g.take(caller{name: strconv.Itoa(i)}, 1, now, nil)
	}
	remembered := 0
	for i := range g.shards {
		remembered += len(g.shards[i].tallies)
	}
	if used, _ := g.take(busy, 1, now, nil); remembered > 1250 || used != 4 {
		t.Errorf("%d callers are remembered, and the busy one has used %d", remembered, used)
	}
}

// Replicas' clients race for one caller's limit, through a counter that is slow now and then.
func TestTheOvershootIsWithinABatchForEachReplica(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // Tests must be repeatable.
		limit, replicas, now := 1+random.IntN(900), 1+random.IntN(5), time.Now()
		var count, calls, passed atomic.Int64
		share := func(_ string, n int, window time.Duration) (int, time.Duration, bool) {
			if calls.Add(1)%7 == 0 {
				time.Sleep(200 * time.Microsecond)
			}
			return int(count.Add(int64(n))), window, true
		}
		var clients sync.WaitGroup
		batch := 0
		for range replicas {
			g := newGeneral(limit, time.Minute, 1000)
			batch = g.batch
			for range 4 {
				clients.Go(func() {
					for range limit {
						if used, _ := g.take(caller{name: "a"}, 1, now, share); used <= limit {
							passed.Add(1)
						}
					}
				})
			}
		}
		clients.Wait()
		if got, most := int(passed.Load()), limit+replicas*(batch-1); got > most || got < limit-replicas*(batch+4) {
			t.Errorf("seed %d: %d replicas let %d pass a limit of %d", seed, replicas, got, limit)
		}
	}
}

func TestRedisHearsOfABatchAtATimeAndItsWindowHolds(t *testing.T) {
	g, start := newGeneral(600, time.Minute, 1000), time.Now()
	var reports []int
	var windows []time.Duration
	share := func(_ string, n int, window time.Duration) (int, time.Duration, bool) {
		reports, windows = append(reports, n), append(windows, window)
		return 500, 10 * time.Second, true
	}
	at := func(seconds time.Duration) (used int) {
		used, _ = g.take(caller{name: "a"}, 1, start.Add(seconds*time.Second), share)
		return used
	}
	for range 29 {
		at(0)
	}
	if got := [3]int{at(20), at(29), at(30)}; got != [3]int{500, 501, 1} || len(reports) != 1 || reports[0] != 30 || windows[0] != 40*time.Second {
		t.Errorf("the counts are %d, after reports of %d with windows of %s", got, reports, windows)
	}
}
