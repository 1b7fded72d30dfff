package revocation

import (
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/modules/database"
)

// journalSize is about how many ids a process remembers. A service that falls further behind starts again.
const journalSize = 20_000

// position is a place in the change feed. It has the same meaning at every replica.
type position struct {
	Source  string `json:"s"`
	Ordinal uint64 `json:"o"`
	// At is when the poll that reached it began.
	At time.Time `json:"t"`
}

// page is what one poll found, by tenant.
type page struct {
	ordinal uint64
	tenants map[string]touched
	size    int
}

// journal is the recent part of the change feed.
type journal struct {
	mu sync.RWMutex
	// pages has every change after floor and up to head, oldest first.
	pages []page
	size  int
	floor uint64
	head  position
	// opened is the wall-clock time at which the feed last restarted.
	opened time.Time
	// more is closed and replaced whenever there are new changes.
	more chan struct{}
}

func newJournal() *journal { return &journal{more: make(chan struct{})} }

func pageOf(poll changefeed.Poll) page {
	p := page{ordinal: poll.Ordinal, tenants: map[string]touched{}}
	for _, change := range poll.Changes {
		if one, relevant := touchedBy(change); relevant {
			all := p.tenants[change.Tenant]
			all.add(one)
			p.tenants[change.Tenant] = all
		}
	}
	for _, t := range p.tenants {
		p.size += 1 + t.count()
	}
	return p
}

func (j *journal) record(poll changefeed.Poll) {
	p := pageOf(poll)
	j.mu.Lock()
	defer j.mu.Unlock()
	j.head = position{Source: poll.Source, Ordinal: poll.Ordinal, At: poll.Began}
	switch began := poll.Began.Round(0); {
	case poll.Afresh, began.Before(j.opened): // The second case is a clock that was set back.
		j.pages, j.size, j.floor, j.opened = nil, 0, poll.Ordinal, began
	case p.size == 0:
		return
	default:
		j.pages, j.size = append(j.pages, p), j.size+p.size
	}
	for j.size > journalSize {
		j.floor, j.size = j.pages[0].ordinal, j.size-j.pages[0].size
		j.pages[0] = page{}
		j.pages = j.pages[1:]
	}
	close(j.more)
	j.more = make(chan struct{})
}

// since returns what has changed for a tenant between from and head. head may be before from, at a
// replica that is behind another. The service then hears of a few changes twice, and misses none.
func (j *journal) since(from position, tenantID string) (found touched, head position, more <-chan struct{}) {
	j.mu.RLock()
	defer j.mu.RUnlock()
	// A database that was restored, or has crashed, can reuse ordinals. Only the time distinguishes them from the earlier ones.
	if from.Source != j.head.Source || from.Ordinal < j.floor || from.At.Before(j.opened) {
		return touched{all: true, keys: true}, j.head, j.more
	}
	for i := len(j.pages) - 1; i >= 0 && j.pages[i].ordinal > from.Ordinal; i-- {
		found.add(j.pages[i].tenants[tenantID])
		found.add(j.pages[i].tenants[database.Global])
	}
	return found, j.head, j.more
}
