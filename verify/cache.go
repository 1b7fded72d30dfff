package verify

import (
	"crypto/sha256"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unique"
)

// digest identifies a token, so that no token is kept in memory.
type digest = [sha256.Size]byte

// answer is Latchkey's response about a token. It is immutable.
type answer struct {
	caller Caller
	active bool
	slots  slots
	// asOf is a time such that the answer reflects every change before it.
	asOf time.Time
	// settingsID is the settings id of the server that responded.
	settingsID unique.Handle[string]
}

// callerWith returns a request's own copy of the caller. token is the one that the answer is about.
func (a *answer) callerWith(token string) Caller {
	caller := a.caller
	_, rest, _ := strings.Cut(token, ".")
	caller.payload, _, _ = strings.Cut(rest, ".")
	return caller
}

// weight counts an answer once, and once more for each KiB of its lists.
func (a *answer) weight() int {
	const stringHeader = 16
	size := 0
	for _, list := range [][]string{a.caller.Roles, a.caller.Permissions, a.caller.Scopes} {
		for _, text := range list {
			size += stringHeader + len(text)
		}
	}
	return 1 + size>>10
}

type entry struct {
	answer
	// usedAt is in Unix seconds.
	usedAt atomic.Int64
}

// cache keeps answers up to a total weight. The feed decides whether one is still valid.
type cache struct {
	mu            sync.RWMutex
	entries       map[digest]*entry
	weight, limit int
}

func newCache(limit int) *cache { return &cache{entries: map[digest]*entry{}, limit: limit} }

func (c *cache) get(sum digest, now time.Time) *answer {
	c.mu.RLock()
	e := c.entries[sum]
	c.mu.RUnlock()
	if e == nil {
		return nil
	}
	if second := now.Unix(); e.usedAt.Load() != second { // Writing only once a second keeps cores from contending for the entry.
		e.usedAt.Store(second)
	}
	return &e.answer
}

func (c *cache) put(sum digest, a *answer) {
	e := &entry{answer: *a}
	e.usedAt.Store(time.Now().Unix())
	c.mu.Lock()
	defer c.mu.Unlock()
	// A replica that lags behind another can return an older answer later.
	if known := c.entries[sum]; known != nil && known.asOf.After(a.asOf) {
		return
	}
	c.remove(sum)
	weight := a.weight()
	for len(c.entries) > 0 && c.weight+weight > c.limit {
		c.remove(c.leastUsed())
	}
	c.entries[sum], c.weight = e, c.weight+weight
}

func (c *cache) count() int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return len(c.entries)
}

func (c *cache) remove(sum digest) {
	if e := c.entries[sum]; e != nil {
		c.weight -= e.weight()
		delete(c.entries, sum)
	}
}

// leastUsed picks among a few entries, from the random place where a map's iteration starts.
func (c *cache) leastUsed() (victim digest) {
	oldest, seen := int64(0), 0
	for sum, e := range c.entries {
		if used := e.usedAt.Load(); seen == 0 || used < oldest {
			victim, oldest = sum, used
		}
		if seen++; seen == 8 {
			break
		}
	}
	return victim
}

// sweep drops the answers about tokens that have expired.
func (c *cache) sweep(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for sum, e := range c.entries {
		if !now.Before(e.caller.ExpiresAt) {
			c.remove(sum)
		}
	}
}
