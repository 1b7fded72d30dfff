package revocation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/latchkey/latchkey/internal/changefeed"
)

// history stands for a database. A change's ordinal is its place, counted from 1.
type history struct {
	changes []changefeed.Change
	now     time.Time
}

type replica struct {
	*journal
	read int
}

func (h *history) poll(r *replica, afresh bool) {
	h.now = h.now.Add(time.Millisecond)
	poll := changefeed.Poll{Began: h.now, Source: "db", Ordinal: uint64(len(h.changes)), Afresh: afresh}
	if !afresh {
		poll.Changes = h.changes[r.read:]
	}
	r.read = len(h.changes)
	r.record(poll)
}

func (h *history) signOut(tenantID string, sessions int) {
	for range sessions {
		h.changes = append(h.changes, changefeed.Change{Cache: "auth.sessions", Tenant: tenantID, Entry: fmt.Sprint(tenantID, len(h.changes))})
	}
}

func started(h *history) *replica {
	r := &replica{journal: newJournal()}
	h.poll(r, true)
	return r
}

func TestACursorMissesNothingAcrossReplicasThatLagAndRestart(t *testing.T) {
	t.Parallel()
	named, resets := 0, 0
	for seed := range uint64(50) {
		random, h := rand.New(rand.NewPCG(seed, 0)), &history{now: time.Unix(1e9, 0)} //nolint:gosec // It is seeded on purpose.
		replicas := []*replica{started(h), started(h), started(h)}
		var cursor position
		// Every change of the tenant up to known has been named, or came before a reset.
		known, told := 0, map[string]bool{}
		for range 500 {
			r := replicas[random.IntN(len(replicas))]
			switch n := random.IntN(100); {
			case n < 30:
				h.signOut([]string{"ours", "theirs"}[random.IntN(2)], 1+random.IntN(3))
			case n < 70:
				h.poll(r, n == 30)
			default:
				var found touched
				if found, cursor, _ = r.since(cursor, "ours"); found.all {
					known, resets = r.read, resets+1
				}
				for _, id := range found.ids[aSession] {
					if told[id], named = true, named+1; id[:4] != "ours" {
						t.Fatalf("seed %d: another tenant's %s is named", seed, id)
					}
				}
				for ; known < r.read; known++ {
					if c := h.changes[known]; c.Tenant == "ours" && !told[c.Entry] {
						t.Fatalf("seed %d: %s was missed", seed, c.Entry)
					}
				}
			}
		}
	}
	if resets < 50 || named < 10*resets {
		t.Errorf("%d ids were named, and there were %d resets", named, resets)
	}
}

func TestACursorFromBeforeARestoreIsLost(t *testing.T) {
	t.Parallel()
	for name, regrowth := range map[string]int{"ahead of the restored database": 0, "that the restored database has caught up with": 10} {
		h := &history{now: time.Unix(1e9, 0)}
		r := started(h)
		h.signOut("ours", 10)
		h.poll(r, false)
		_, cursor, _ := r.since(position{}, "ours")
		h.changes = h.changes[:2]
		h.poll(r, true)
		h.signOut("ours", regrowth)
		h.poll(r, false)
		if found, _, _ := r.since(cursor, "ours"); !found.all || !found.keys {
			t.Errorf("a cursor %s gets %+v", name, found)
		}
	}
}

func TestTheJournalAndItsAnswersAreBounded(t *testing.T) {
	t.Parallel()
	h := &history{now: time.Unix(1e9, 0)}
	r := started(h)
	_, old, _ := r.since(position{}, "ours")

	h.signOut("theirs", 10*journalSize)
	h.signOut("ours", 1)
	h.poll(r, false)
	if found, _, _ := r.since(old, "theirs"); !found.all || found.count() > mostIDs {
		t.Errorf("a burst lists %d ids", found.count())
	}
	if found, _, _ := r.since(old, "ours"); found.all || !slices.Equal(found.ids[aSession], []string{h.changes[len(h.changes)-1].Entry}) {
		t.Errorf("beside another tenant's burst, a tenant gets %+v", found)
	}

	for range 3 * journalSize / 100 {
		h.signOut("theirs", 100)
		h.poll(r, false)
	}
	if found, _, _ := r.since(old, "ours"); !found.all || r.size > journalSize || len(r.pages) > journalSize/100 {
		t.Errorf("the journal holds %d in %d pages, and an old cursor gets %+v", r.size, len(r.pages), found)
	}
}
