package jobs

import (
	"testing"
	"time"
)

func TestRetriesLastMoreThanADay(t *testing.T) {
	var total time.Duration
	for attempt := 1; attempt < maxAttempts; attempt++ {
		if wait := waitAfter(attempt); wait < waitAfter(attempt-1) || wait > time.Hour {
			t.Errorf("attempt %d waits %s", attempt, wait)
		}
		total += waitAfter(attempt)
	}
	if total < 24*time.Hour {
		t.Errorf("retries end after %s", total)
	}
}
