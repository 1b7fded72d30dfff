package jobs

import (
	"math/rand/v2"
	"time"
)

const (
	firstWait   = 2 * time.Second
	longestWait = time.Hour
	// longestAskedWait is well below the minimum retention, so that no waiting job is swept.
	longestAskedWait = 12 * time.Hour
	// defaultRetryFor outlasts a mail server's daily quota.
	defaultRetryFor = 25 * time.Hour
)

func waitAfter(attempt int) time.Duration {
	return min(firstWait<<min(max(attempt-1, 0), 20), longestWait)
}

// nextWait is up to a fifth longer than it must be, so that jobs which failed together do not come back together.
func nextWait(attempt int, asked time.Duration) time.Duration {
	wait := max(waitAfter(attempt), min(asked, longestAskedWait))
	return wait + rand.N(wait/5) //nolint:gosec // Jitter is no secret.
}

// attemptsOver returns how many attempts it takes for the last to come at least span after the first.
func attemptsOver(span time.Duration) int {
	attempts := 1
	for ; span > 0; attempts++ {
		span -= waitAfter(attempts)
	}
	return attempts
}
