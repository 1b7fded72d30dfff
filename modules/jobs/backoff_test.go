package jobs

import (
	"math"
	"testing"
	"time"
)

func TestRetriesLastMoreThanADay(t *testing.T) {
	var total time.Duration
	for attempt := 1; attempt < attemptsOver(defaultRetryFor); attempt++ {
		if wait := waitAfter(attempt); wait < waitAfter(attempt-1) || wait > time.Hour {
			t.Errorf("attempt %d waits %s", attempt, wait)
		}
		total += waitAfter(attempt)
	}
	if total < defaultRetryFor || total < 24*time.Hour {
		t.Errorf("retries end after %s", total)
	}
}

func TestWaitsHaveJitterAndBounds(t *testing.T) {
	for _, c := range []struct {
		attempt      int
		asked, least time.Duration
	}{
		{1, 0, 2 * time.Second}, {1, -time.Hour, 2 * time.Second}, {1, time.Minute, time.Minute},
		{30, time.Minute, time.Hour}, {1, math.MaxInt64, 12 * time.Hour},
	} {
		seen := map[time.Duration]bool{}
		for range 100 {
			wait := nextWait(c.attempt, c.asked)
			if seen[wait] = true; wait < c.least || wait > c.least*6/5 {
				t.Fatalf("attempt %d, asked to wait %s, waits %s", c.attempt, c.asked, wait)
			}
		}
		if len(seen) < 50 {
			t.Errorf("attempt %d has only %d different waits", c.attempt, len(seen))
		}
	}
}
