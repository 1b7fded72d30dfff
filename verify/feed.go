package verify

import (
	"context"
	"hash/maphash"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"
	"unique"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/standing"
)

const (
	// trustedFor is the guarantee: a change takes effect within this time, or else Latchkey is asked about each token.
	trustedFor  = time.Second
	pollTimeout = 2 * time.Second
	// pollGap lets the changes of a busy tenant accumulate between polls.
	pollGap      = 200 * time.Millisecond
	longestPause = time.Second
	sweepEvery   = time.Minute
)

// feed follows GET /auth/changes.
type feed struct {
	session *session
	cursor  string
	marks   *marks

	// heard is a time before which every change is in marks. It is nil after a refusal.
	heard  atomic.Pointer[time.Time]
	keysAt atomic.Pointer[time.Time]
	// settingsID is the settings id of the server that responded last. Answers from a server with other settings
	// must be discarded, since replacing a server causes no change in the feed.
	settingsID atomic.Pointer[unique.Handle[string]]
	// failing is true if the last poll failed. unanswered is true if a lookup has found Latchkey down, and no request has succeeded since.
	failing, unanswered atomic.Bool
}

func newFeed(s *session) *feed {
	f := &feed{session: s, marks: &marks{seed: maphash.MakeSeed(), start: time.Now()}}
	f.keysAt.Store(&time.Time{})
	return f
}

// silence returns for how long changes may have gone unnoticed.
func (f *feed) silence(now time.Time) (_ time.Duration, heard bool) {
	at := f.heard.Load()
	if at == nil {
		return 0, false
	}
	return changefeed.Age(*at, now), true
}

// vouchesFor reports whether a cached answer may be used without asking again.
func (f *feed) vouchesFor(a *answer, now time.Time) bool {
	silence, heard := f.silence(now)
	return heard && silence < trustedFor && a.settingsID == *f.settingsID.Load() && !f.marks.touched(a.slots, a.asOf)
}

func (f *feed) keysChanged() time.Time { return *f.keysAt.Load() }

func (f *feed) poll(ctx context.Context) error {
	var changes standing.TokenChanges
	sent, err := f.session.call(ctx, http.MethodGet, apiPrefix+standing.ChangesPath+"?cursor="+url.QueryEscape(f.cursor), nil, &changes)
	if err == nil && (changes.Cursor == "" || changes.AgeMillis <= 0) {
		err = strangersAnswer(standing.ChangesPath)
	}
	if err != nil {
		if !isOutage(err) {
			f.heard.Store(nil)
		}
		f.failing.Store(true)
		return err
	}
	received := time.Now()
	f.settingsID.Store(new(unique.Make(changes.SettingsID)))
	if f.marks.note(&changes, received); changes.Keys {
		f.keysAt.Store(&received)
	}
	// Time is counted from when the request was sent, so a delayed response is not trusted for longer than a quick one.
	waited := min(time.Duration(changes.WaitedMillis)*time.Millisecond, received.Sub(sent))
	heard := sent.Add(waited - time.Duration(changes.AgeMillis)*time.Millisecond)
	if before := f.heard.Load(); before == nil || heard.After(*before) {
		f.heard.Store(&heard)
	}
	f.cursor = changes.Cursor
	f.failing.Store(false)
	f.unanswered.Store(false)
	return nil
}

// follow polls until ctx ends, and does the Verifier's housekeeping between polls.
func (v *Verifier) follow(ctx context.Context) {
	log, swept, reported := v.settings.logger, time.Now(), ""
	for pause := time.Duration(0); sleep(ctx, pause); {
		began := time.Now()
		limited, cancel := context.WithTimeout(ctx, pollTimeout)
		err := v.feed.poll(limited)
		cancel()
		switch {
		case ctx.Err() != nil:
		case err != nil:
			if kind := kindOf(err); kind != reported {
				reported, pause = kind, 0
				log.WarnContext(ctx, "Cannot follow Latchkey's changes, so it must be asked about every access token", "error", err)
			}
			v.api.hangUp() // An idle connection may have died unnoticed too.
			pause = jitter(min(2*pause+pollGap, longestPause))
		default:
			if reported != "" {
				log.InfoContext(ctx, "Following Latchkey's changes again")
			}
			v.signInKeys.maintain(v.feed.keysChanged())
			v.providerKeys.maintain(v.feed.keysChanged())
			reported, pause = "", pollGap-time.Since(began)
		}
		if !v.inGrace() && v.presuming.Swap(false) {
			log.WarnContext(ctx, "Access tokens are no longer accepted by their signatures alone")
		}
		if time.Since(swept) >= sweepEvery {
			swept = time.Now()
			v.cache.sweep(swept)
		}
	}
}
