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
	if got := [3]int{at(20), at(29), at(31)}; got != [3]int{500, 501, 1} || len(reports) != 1 || reports[0] != 30 || windows[0] != time.Minute {
		t.Errorf("the counts are %d, after reports of %d with windows of %s", got, reports, windows)
	}
}

// expiring is Redis's count of one key, on a test's clock.
type expiring struct {
	now, ends time.Time
	count     int
}

func (e *expiring) add(_ string, n int, window time.Duration) (int, time.Duration, bool) {
	if !e.now.Before(e.ends) {
		e.count, e.ends = 0, e.now.Add(window)
	}
	e.count += n
	return e.count, e.ends.Sub(e.now), true
}

func (e *expiring) passes(g *general, requests int) (passed int) {
	for range requests {
		if used, _ := g.take(caller{name: "a"}, 1, e.now, e.add); used <= g.limit {
			passed++
		}
	}
	return passed
}

func TestReplicasCannotBePlayedAgainstEachOther(t *testing.T) {
	const minutes, most = 20, 600 + 3*2*29
	replicas := []*general{newGeneral(600, time.Minute, 1000), newGeneral(600, time.Minute, 1000), newGeneral(600, time.Minute, 1000)}
	redis, passed := &expiring{now: time.Now()}, 0
	// Each replica's window is opened 20 seconds after another's, and used up in its last second.
	for second := range minutes * 60 {
		if redis.now = redis.now.Add(time.Second); second%20 == 0 {
			passed += redis.passes(replicas[second/20%3], 1)
		} else if second%20 == 19 {
			passed += redis.passes(replicas[(second/20+1)%3], 599)
		}
	}
	if passed > minutes*most || passed < minutes*300 {
		t.Errorf("%d requests passed in a minute", passed/minutes)
	}
}

func TestAnEarlierWindowsCountIsNotCarriedIntoTheNext(t *testing.T) {
	one, other := newGeneral(600, time.Minute, 1000), newGeneral(600, time.Minute, 1000)
	redis := &expiring{now: time.Now()}
	for range 569 { // Redis is away.
		one.take(caller{name: "a"}, 1, redis.now, func(string, int, time.Duration) (int, time.Duration, bool) { return 0, 0, false })
	}
	redis.now = redis.now.Add(55 * time.Second)
	redis.passes(other, 30)
	redis.passes(one, 1)
	redis.now = redis.now.Add(6 * time.Second)
	if passed := redis.passes(one, 100); passed != 100 {
		t.Errorf("only %d of 100 passed", passed)
	}
}

func TestWhoeverWaitsAsToldIsLetIn(t *testing.T) {
	g, redis := newGeneral(600, time.Minute, 1000), &expiring{now: time.Now()}
	redis.passes(g, 1)
	redis.now = redis.now.Add(time.Second)
	redis.passes(g, 610)
	_, left := g.take(caller{name: "a"}, 1, redis.now, redis.add)
	redis.now = redis.now.Add(left)
	if passed := redis.passes(g, 100); passed != 100 {
		t.Errorf("after %s only %d of 100 passed", left, passed)
	}
}
