package rate_limit

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Each class counts so many callers exactly, apart from the other classes.
const maxCallers = 50_000

// callerOf is the user, or else the network. Each access key and each client counts
// apart from its user, who could otherwise be kept from removing one that misbehaves.
func callerOf(from kit.Caller) bounded.Key {
	if p := from.Principal; p != nil {
		return bounded.Key{Group: p.TenantID + ":" + p.AccessKeyID + p.ClientID, Name: p.UserID}
	}
	return bounded.Key{Name: from.Network().String()}
}

type window struct {
	used int
	ends time.Time
}

// class is the default one, which nearly every request counts against. It only spreads
// load, so its counts are in a cache that takes no common lock and may forget a caller.
type class struct {
	limit   int
	length  time.Duration
	windows bounded.Map[window]
}

func newClass(limit int, length time.Duration, callers int) *class {
	return &class{limit: limit, length: length, windows: bounded.New[window](callers)}
}

func (c *class) add(who bounded.Key, n int, now time.Time) (current window) {
	c.windows.Update(who, func(w window) (window, bool) {
		if !now.Before(w.ends) {
			w = window{ends: now.Add(c.length)}
		}
		w.used += n
		current = w
		return w, n > 0 // A look starts no window and takes no memory.
	})
	return current
}

// strictClass limits guesses, registrations or mail by network, and forgets no count early.
type strictClass struct {
	limit int
	*ledger
}

type limiter struct{ m *rateLimit }

func (l limiter) Take(ctx context.Context, class string, from kit.Caller, n int) traffic.Quota {
	now := l.m.Now()
	if c, strict := l.m.strict[http_server.RateClass(class)]; strict {
		w := l.takeStrictly(ctx, class, c, from, n, now)
		return traffic.Quota{Limit: c.limit, Used: w.used, Reset: w.ends.Sub(now)}
	}
	c, who := l.m.general, callerOf(from)
	own := c.add(who, n, now)
	quota := traffic.Quota{Limit: c.limit, Used: own.used, Reset: own.ends.Sub(now)}
	if shared := l.m.Params().Shared; shared != nil {
		// Where Redis answers, its count is the true one, and this process's may be of another window.
		if used, left, ok := shared.Add(ctx, "rate:default:"+who.Group+":"+who.Name, n, c.length); ok {
			quota.Used, quota.Reset = used, left
		}
	}
	return quota
}

// takeStrictly goes by Redis unless it knows less than this process has already seen,
// as it does once a flood has made it evict a key.
func (l limiter) takeStrictly(ctx context.Context, class string, c strictClass, from kit.Caller, n int, now time.Time) window {
	who := from.Network()
	if shared := l.m.Params().Shared; shared != nil {
		// Read first, so that it holds no request that Redis has yet to count.
		seen := c.add(who, 0, now)
		if used, left, ok := shared.Add(ctx, "rate:"+class+"::"+who.String(), n, c.length); ok && used >= seen.used+n {
			w := window{used: used, ends: now.Add(left)}
			c.learn(who, w, now)
			return w
		}
	}
	return c.add(who, n, now)
}
