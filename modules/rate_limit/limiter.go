package rate_limit

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Each class counts this many callers exactly, independently of the other classes.
const maxCallers = 50_000

type window struct {
	used int
	ends time.Time
}

// strictClass limits guesses, registrations or emails by network, and never forgets a count early.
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
	var share sharedAdd
	if shared := l.m.Params().Shared; shared != nil {
		share = func(key string, n int, window time.Duration) (int, time.Duration, bool) {
			return shared.Add(ctx, key, n, window)
		}
	}
	used, left := l.m.general.take(callerOf(from), n, now, share)
	return traffic.Quota{Limit: l.m.general.limit, Used: used, Reset: left}
}

// takeStrictly uses the count in Redis, unless that is lower than what this process has already
// seen. That happens after a flood has made Redis evict a key.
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
