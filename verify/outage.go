package verify

import "time"

// inGrace reports whether signatures may stand in for Latchkey's word. That takes a feed that has
// failed too, and never follows a refusal: a server that says no to the access key is not down.
func (v *Verifier) inGrace() bool {
	silence, heard := v.feed.silence(time.Now())
	return heard && silence < v.settings.grace && (silence >= trustedFor || v.feed.failing.Load())
}

// presume answers from the last that is known of a token, or else from its claims.
// It refuses one whose session, client or key the feed has named since.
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
