package verify

import "time"

// HeardUntil returns the time before which the Verifier knows of every change.
func (v *Verifier) HeardUntil() time.Time {
	if heard := v.feed.heard.Load(); heard != nil {
		return *heard
	}
	return time.Time{}
}

// Remembered returns how many tokens are in memory.
func (v *Verifier) Remembered() int {
	v.cache.mu.RLock()
	defer v.cache.mu.RUnlock()
	return len(v.cache.entries)
}

// Sweep forgets the tokens that will have expired at a time.
func (v *Verifier) Sweep(at time.Time) { v.cache.sweep(at) }
