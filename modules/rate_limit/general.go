package rate_limit

import (
	"hash/maphash"
	"sync"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

// caller is a user, or else a network. Each access key and each client is counted separately from its user.
// Otherwise one that misbehaves could rate-limit the user out of removing it.
type caller struct{ tenant, key, client, name string }

func callerOf(from kit.Caller) caller {
	if p := from.Principal; p != nil {
		return caller{p.TenantID, p.AccessKeyID, p.ClientID, p.UserID}
	}
	return caller{name: from.Network().String()}
}

// sharedKey is the same in every release, so that replicas of different releases share their counts.
func (c caller) sharedKey() string {
	if c.tenant == "" {
		return "rate:default::" + c.name
	}
	return "rate:default:" + c.tenant + ":" + c.key + c.client + ":" + c.name
}

// tally holds no pointers, so the garbage collector does not have to scan it.
type tally struct {
	used int
	// ends is in nanoseconds since 1970.
	ends int64
	// unreported is the part of used that has not been reported to Redis. reports is the number of reports in flight.
	unreported, reports int
}

// general is the default class, which nearly every request counts against. It only spreads load, so it takes
// no global lock, may forget a caller, and reports to Redis in batches.
type general struct {
	limit  int
	length time.Duration
	// batch is how many requests are reported at a time. An incomplete batch at the end of a window is never reported.
	batch int

	// Callers are known by a hash, whose seed is secret.
	seed      maphash.Seed
	shardSize int
	shards    [64]shard
}

type shard struct {
	sync.Mutex
	tallies map[uint64]tally
}

func newGeneral(limit int, length time.Duration, callers int) *general {
	g := &general{limit: limit, length: length, batch: min(max(limit/20, 1), 32), seed: maphash.MakeSeed()}
	g.shardSize = callers * 5 / 4 / len(g.shards) // Some get more than their share.
	for i := range g.shards {
		g.shards[i].tallies = map[uint64]tally{}
	}
	return g
}

// sharedAdd is traffic.SharedCounter's Add for one request's context.
type sharedAdd func(key string, n int, window time.Duration) (count int, left time.Duration, ok bool)

// take counts n. share is nil where there is no Redis.
func (g *general) take(who caller, n int, now time.Time, share sharedAdd) (used int, left time.Duration) {
	id, at := maphash.Comparable(g.seed, who), now.UnixNano()
	s := &g.shards[id%uint64(len(g.shards))]
	s.Lock()
	t, known := s.tallies[id]
	if !known && len(s.tallies) >= g.shardSize {
		s.forgetOne(at)
	}
	if at >= t.ends {
		t = tally{ends: at + int64(g.length), reports: t.reports}
	}
	t.used += n
	// While one report is under way every request makes its own, or else a slow Redis would let any number pass unreported.
	report := 0
	if t.unreported += n; share == nil {
		t.unreported = 0
	} else if t.unreported >= g.batch || t.reports > 0 && n > 0 {
		report, t.unreported, t.reports = t.unreported, 0, t.reports+1
	}
	s.tallies[id] = t
	s.Unlock()
	if used, left = t.used, time.Duration(t.ends-at); report == 0 {
		return used, left
	}

	asked := time.Now()
	// A new count gets a whole window. With only what is left of this replica's, a caller could keep each replica's window apart from the others'.
	count, sharedLeft, ok := share(who.sharedKey(), report, g.length)
	s.Lock()
	defer s.Unlock()
	current, known := s.tallies[id]
	current.reports = max(current.reports-1, 0)
	if ok {
		// If Redis responds, its count is authoritative, and this process's count may belong to another window.
		used, left = count, sharedLeft
		// The window must not end here before it does in Redis, or a further batch would pass.
		switch ends := at + int64(left+time.Since(asked)); {
		case time.Duration(ends-current.ends).Abs() < g.length/50: // Responses about the same window may arrive in any order.
			current.used, current.ends = max(current.used, count+current.unreported), max(current.ends, ends)
		case current.ends == t.ends: // Otherwise this response is older than the tally's window.
			current.used, current.ends = count+current.unreported, ends
		}
	}
	if known {
		s.tallies[id] = current
	}
	return used, left
}

// forgetOne samples a few callers at random, and drops the least active.
func (s *shard) forgetOne(now int64) {
	var victim uint64
	least, looked := -1, 0
	for id, t := range s.tallies {
		if now >= t.ends {
			t.used = 0
		}
		if least < 0 || t.used < least {
			victim, least = id, t.used
		}
		if looked++; looked == 8 || least == 0 {
			break
		}
	}
	delete(s.tallies, victim)
}
