package events

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// The feed runs on the machine's clock, not the application's: it measures how
// stale this process really is.
const (
	pollEvery   = 100 * time.Millisecond
	pollTimeout = 2 * time.Second
	maxLag      = cache.MaxLag

	// A reader that has not polled for longer than maxAbsence starts again, well before the rows that it missed are pruned.
	maxAbsence = time.Minute
	retention  = 10 * time.Minute
	pruneEvery = time.Minute
)

// feed applies the changes of every process to the caches of this one.
type feed struct {
	log    changeLog
	logger *zap.Logger
	caches *cache.Set
	// onReturn is called when the database is back after an outage, or is another server.
	onReturn func()
	cursor   cursor
	watchers []func(changefeed.Poll)

	// polled is when the last good poll began. Whatever committed before then
	// has been applied.
	polled atomic.Pointer[time.Time]
}

func (f *feed) lag() time.Duration {
	polled := f.polled.Load()
	if polled == nil {
		return maxAbsence
	}
	return changefeed.Age(*polled, time.Now())
}

func (f *feed) current() bool { return f.lag() < maxLag }

func (f *feed) poll(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	began, from := time.Now(), f.cursor
	if f.lag() >= maxAbsence {
		from = cursor{}
	}
	changes, next, err := f.log.since(ctx, from)
	// After a failure the database may be a different one, restored or promoted, so the cursor and everything cached are invalid.
	if f.cursor = next; err != nil {
		if errors.Is(err, errReadOnly) {
			f.log.hangUp()
		}
		return err
	}
	afresh := from == cursor{}
	if !afresh && next.source != from.source {
		afresh = true
		f.onReturn()
		f.logger.Info("The change feed has moved to another database server")
	}
	if afresh {
		f.caches.Clear()
	}
	for _, c := range changes {
		f.caches.Apply(c)
	}
	f.polled.Store(&began)
	for _, watch := range f.watchers {
		watch(changefeed.Poll{Began: began, Source: next.source, Ordinal: next.ordinal, Afresh: afresh, Changes: changes})
	}
	return nil
}

// sharedFeed implements changefeed.Feed.
type sharedFeed struct{ *feed }

func (f sharedFeed) Watch(watch func(changefeed.Poll)) { f.watchers = append(f.watchers, watch) }

func (f sharedFeed) CacheAge() time.Duration { return min(f.lag(), maxLag) }

func (f *feed) follow(ctx context.Context) {
	failing := false
	kit.Every(ctx, pollEvery, func() {
		err := f.poll(ctx)
		switch {
		case ctx.Err() != nil:
		case err != nil && !failing:
			f.logger.Error("Lost the change feed; every token check asks the database until it is back", zap.Error(err))
		case err == nil && failing:
			f.onReturn()
			f.logger.Info("The change feed is back")
		}
		failing = err != nil
	})
}

func (m *Bus) pruneFeed(ctx context.Context) {
	kit.Every(ctx, pruneEvery, func() {
		err := m.Params().Database.Write(ctx, database.Global, func(tx *database.Tx) error {
			return m.feed.log.prune(tx, retention)
		})
		if err != nil {
			m.Logger().Warn("Cannot prune the change feed", zap.Error(err))
		}
	})
}
