package webhook

import (
	"context"
	"errors"
	"math"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/deliveries"
)

const (
	// slowGap is the time between requests to an endpoint that is under load.
	slowGap = time.Second
	// longestPause bounds how long one delivery's Retry-After holds up the others.
	longestPause = 5 * time.Minute
	// goneFor is how long a 410 stops all requests. The pause expires, because a stray
	// 410 must not cost the events of days, and every replica has to learn of a repair.
	goneFor = time.Hour
)

var errGone = errors.New(deliveries.EndpointGone + "; it is asked again within an hour, or when a delivery is retried by hand")

// throttle spaces out this process's requests to an endpoint that says it is under load, and stops those to one that is gone.
// Only that endpoint's workers wait in it, and the wait costs a delivery no attempt.
type throttle struct {
	mu        sync.Mutex
	slow      bool
	next      time.Time // when a request may go
	goneUntil time.Time
}

// wait returns when it is the caller's turn, or at once with errGone.
func (t *throttle) wait(ctx context.Context) error {
	for {
		left, err := t.take()
		if left <= 0 {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(left, slowGap)): // The pause may be lifted meanwhile.
		}
	}
}

// take takes a turn, or returns how long it is until the next.
func (t *throttle) take() (time.Duration, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Now().Before(t.goneUntil) {
		return 0, errGone
	}
	left := time.Until(t.next)
	if left <= 0 && t.slow {
		t.next = time.Now().Add(slowGap)
	}
	return left, nil
}

// lift ends any pause.
func (t *throttle) lift() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.next, t.goneUntil = time.Time{}, time.Time{}
}

// note records a response, and the wait that it asked for. A successful one does not
// cut a pause short, since its request may have left before the pause began.
func (t *throttle) note(status int, asked time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch status {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		t.slow = true
		if next := time.Now().Add(min(max(asked, slowGap), longestPause)); next.After(t.next) {
			t.next = next
		}
	case http.StatusGone:
		t.goneUntil = time.Now().Add(goneFor)
	default:
		t.slow = false
	}
}

// retryAfter reads the header of that name, which holds seconds or a date. Anything else asks for no wait.
func retryAfter(header http.Header, now time.Time) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 64); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(min(seconds, math.MaxInt32)) * time.Second
	}
	date, err := http.ParseTime(text)
	if err != nil {
		return 0
	}
	// The date is by the endpoint's clock, which may differ from ours.
	if theirs, err := http.ParseTime(header.Get("Date")); err == nil {
		now = theirs
	}
	return max(date.Sub(now), 0)
}
