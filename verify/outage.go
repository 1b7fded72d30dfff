package verify

import "time"

// inGrace reports whether signatures alone may be accepted. That requires the feed to have failed too. It never
// follows a refusal, because a server that rejects the access key is not down.
func (v *Verifier) inGrace() bool {
	silence, heard := v.feed.silence(time.Now())
	return heard && silence < v.settings.grace && (silence >= trustedFor || v.feed.failing.Load())
}

// presume builds an answer from the last known state of a token, or else from its claims. It refuses a
// token whose session, client or key has appeared in the feed since.
func (v *Verifier) presume(sum digest, t *token) (*answer, error) {
	now := time.Now()
	a := answer{caller: t.claimed, active: true, asOf: now.Add(-now.Sub(t.issued))} // That has a monotonic reading, as marks need.
	if known := v.cache.get(sum, now); known != nil {
		a = *known
	} else if t.omitsPermissions {
		return nil, errNoAnswer
	}
	if a.active && (v.feed.marks.mayHaveEnded(t.slots, a.asOf) || t.fetched.Before(v.feed.keysChanged())) {
		return nil, errNoAnswer
	}
	if a.active && !v.presuming.Swap(true) {
		v.settings.logger.Warn("Latchkey does not answer, so access tokens are accepted by their signatures alone", "grace", v.settings.grace)
	}
	a.caller.Unconfirmed = true
	return &a, nil
}
