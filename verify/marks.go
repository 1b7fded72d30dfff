package verify

import (
	"hash/maphash"
	"sync/atomic"
	"time"

	"github.com/latchkey/latchkey/internal/standing"
)

// slotCount makes each of the two tables 1 MiB.
const slotCount = 1 << 17

// marks records when the service last learned of a change to each id. An answer is valid only if it is newer than the marks of its token.
// Nothing has to be evicted, and it does not matter whether an answer or a change arrives first.
//
// Ids share a fixed number of slots, so a change to one id costs the others in its slot an extra lookup.
type marks struct {
	seed maphash.Seed
	// Each mark is the time since start, or 0 for never.
	start time.Time
	all   atomic.Int64
	// Every sign-in changes its user. Sessions, clients and tokens rarely change except to end, and are kept apart for mayHaveEnded.
	users, others [slotCount]atomic.Int64
}

// slots are those of one token. grant is for its session, or for the token itself if it has none.
type slots struct{ user, grant, client uint32 }

// noSlot is for an id that a token lacks. It is never marked.
const noSlot = 0

func (m *marks) slotOf(id string) uint32 {
	if id == "" {
		return noSlot
	}
	return 1 + uint32(maphash.String(m.seed, id)%(slotCount-1))
}

func (m *marks) slotsOf(c *Caller, tokenID string) slots {
	s := slots{user: m.slotOf(c.UserID), grant: m.slotOf(c.SessionID), client: m.slotOf(c.ClientID)}
	if s.grant == noSlot {
		s.grant = m.slotOf(tokenID)
	}
	return s
}

func (m *marks) note(changes *standing.TokenChanges, received time.Time) {
	at := int64(max(received.Sub(m.start), 1))
	if changes.Reset {
		m.all.Store(at)
	}
	mark := func(table *[slotCount]atomic.Int64, ids []string) {
		for _, id := range ids {
			if slot := m.slotOf(id); slot != noSlot {
				table[slot].Store(at)
			}
		}
	}
	mark(&m.users, changes.Users)
	mark(&m.others, changes.Sessions)
	mark(&m.others, changes.Clients)
	mark(&m.others, changes.Tokens)
}

func (m *marks) notBefore(mark int64, t time.Time) bool {
	return mark != 0 && mark >= int64(t.Sub(m.start))
}

// touched reports whether the service has heard of any change that may concern a token, at or after a time.
func (m *marks) touched(s slots, since time.Time) bool {
	return m.notBefore(max(m.all.Load(), m.users[s.user].Load()), since) || m.mayHaveEnded(s, since)
}

// mayHaveEnded is touched for only the token's session, its client and itself.
func (m *marks) mayHaveEnded(s slots, since time.Time) bool {
	return m.notBefore(max(m.others[s.grant].Load(), m.others[s.client].Load()), since)
}
