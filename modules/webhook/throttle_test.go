package webhook

import (
	"errors"
	"math"
	"net/http"
	"testing"
	"testing/synctest"
	"time"
)

var noon = time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)

func TestRetryAfterIsSecondsOrADate(t *testing.T) {
	for _, c := range []struct {
		text, date string
		want       time.Duration
	}{
		{"120", "", 2 * time.Minute}, {"", "", 0}, {"-5", "", 0}, {"soon", "", 0},
		{"99999999999999999999999", "", math.MaxInt32 * time.Second},
		{"Tue, 01 Jan 2030 12:30:00 GMT", "", 30 * time.Minute},
		{"Tue, 01 Jan 2030 11:00:00 GMT", "", 0},
		{"Tue, 01 Jan 2030 11:00:00 GMT", "Tue, 01 Jan 2030 10:50:00 GMT", 10 * time.Minute},
	} {
		if got := retryAfter(http.Header{"Retry-After": {c.text}, "Date": {c.date}}, noon); got != c.want {
			t.Errorf("%q at %q asks for %s, not %s", c.text, c.date, got, c.want)
		}
	}
}

func FuzzRetryAfter(f *testing.F) {
	f.Add("18446744073709551615", "")
	f.Add("Fri, 31 Dec 9999 23:59:59 GMT", "Mon, 01 Jan 0001 00:00:00 GMT")
	f.Fuzz(func(t *testing.T, text, date string) {
		if wait := retryAfter(http.Header{"Retry-After": {text}, "Date": {date}}, noon); wait < 0 {
			t.Errorf("%q at %q asks for %s", text, date, wait)
		}
	})
}

func TestThrottle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var th throttle
		waits := func(when string, want time.Duration, wantErr error) {
			t.Helper()
			start := time.Now()
			if err := th.wait(t.Context()); time.Since(start) != want || !errors.Is(err, wantErr) {
				t.Errorf("%s, a request waits %s and gets %v", when, time.Since(start), err)
			}
		}
		th.note(http.StatusInternalServerError, time.Hour)
		waits("after a plain failure", 0, nil)
		th.note(http.StatusTooManyRequests, time.Minute)
		waits("after Retry-After", time.Minute, nil)
		waits("while the endpoint is under load", slowGap, nil)
		th.note(http.StatusServiceUnavailable, 24*time.Hour)
		th.note(http.StatusOK, 0)
		waits("after a long Retry-After", longestPause, nil)
		waits("after a good answer", 0, nil)

		th.note(http.StatusGone, 0)
		time.Sleep(goneFor - time.Second)
		waits("after 410", 0, errGone)
		time.Sleep(time.Second)
		waits("an hour after 410", 0, nil)

		th.note(http.StatusTooManyRequests, time.Minute)
		time.AfterFunc(slowGap/2, th.lift)
		waits("when the pause is lifted", slowGap, nil)
	})
}
