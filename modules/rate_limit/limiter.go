package rate_limit

import (
	"context"
	"net/netip"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Each class remembers so many callers, apart from the others, so that a flood
// of cheap requests cannot push out the counts of failed sign-ins.
const maxCallers = 50_000

// caller is a user or else a network. Each access key counts apart from its
// owner, who could otherwise be kept from deleting a leaked one.
type caller struct {
	tenantID, userID, keyID string
	network                 netip.Prefix
}

func (c caller) String() string {
	if c.userID != "" {
		return "user:" + c.tenantID + ":" + c.keyID + ":" + c.userID
	}
	return c.network.String()
}

type window struct {
	used int
	ends time.Time
}

type class struct {
	limit   int
	length  time.Duration
	windows *otter.Cache[caller, window]
}

func newClass(limit int, length time.Duration, callers int) *class {
	return &class{limit: limit, length: length, windows: otter.Must(&otter.Options[caller, window]{MaximumSize: callers})}
}

func (c *class) add(who caller, n int, now time.Time) (current window) {
	c.windows.Compute(who, func(w window, _ bool) (window, otter.ComputeOp) {
		if !now.Before(w.ends) {
			w = window{ends: now.Add(c.length)}
		}
		w.used += n
		if current = w; n == 0 {
			return w, otter.CancelOp // A look starts no window and takes no memory.
		}
		return w, otter.WriteOp
	})
	return current
}

type limiter struct{ m *RateLimit }

func (l limiter) Take(ctx context.Context, class string, from kit.Caller, n int) traffic.Quota {
	name := http_server.RateClass(class)
	if l.m.classes[name] == nil {
		name = http_server.RateDefault
	}
	c, who, now := l.m.classes[name], caller{network: from.Network()}, l.m.Now()
	if p := from.Principal; p != nil && name == http_server.RateDefault {
		who = caller{tenantID: p.TenantID, userID: p.UserID, keyID: p.AccessKeyID}
	}
	own := c.add(who, n, now)
	quota := traffic.Quota{Limit: c.limit, Used: own.used, Reset: own.ends.Sub(now)}
	if shared := l.m.Params().Shared; shared != nil {
		// Where Redis answers, its count is the true one, and this process's may be of another window.
		if used, left, ok := shared.Add(ctx, "rate:"+string(name)+":"+who.String(), n, c.length); ok {
			quota.Used, quota.Reset = used, left
		}
	}
	return quota
}
