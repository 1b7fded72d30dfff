package rate_limit

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Each class remembers so many callers, apart from the others, so that a flood
// of cheap requests cannot push out the counts of failed sign-ins.
const maxCallers = 50_000

// callerOf is the user, where the class counts by users, or else the network. Each access
// key counts apart from its owner, who could otherwise be kept from deleting a leaked one.
func callerOf(from kit.Caller, class http_server.RateClass) bounded.Key {
	if p := from.Principal; p != nil && class == http_server.RateDefault {
		return bounded.Key{Group: p.TenantID + ":" + p.AccessKeyID, Name: p.UserID}
	}
	return bounded.Key{Name: from.Network().String()}
}

type window struct {
	used int
	ends time.Time
}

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

type limiter struct{ m *rateLimit }

func (l limiter) Take(ctx context.Context, class string, from kit.Caller, n int) traffic.Quota {
	name := http_server.RateClass(class)
	if l.m.classes[name] == nil {
		name = http_server.RateDefault
	}
	c, who, now := l.m.classes[name], callerOf(from, name), l.m.Now()
	own := c.add(who, n, now)
	quota := traffic.Quota{Limit: c.limit, Used: own.used, Reset: own.ends.Sub(now)}
	if shared := l.m.Params().Shared; shared != nil {
		// Where Redis answers, its count is the true one, and this process's may be of another window.
		if used, left, ok := shared.Add(ctx, "rate:"+string(name)+":"+who.Group+":"+who.Name, n, c.length); ok {
			quota.Used, quota.Reset = used, left
		}
	}
	return quota
}
