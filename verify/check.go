package verify

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
	"unique"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/standing"
)

const (
	// longestToken is the most that Latchkey takes in all of a request's headers.
	longestToken = 32 << 10
	askTimeout   = 3 * time.Second
)

// Verify checks an access token, with or without the prefix "Bearer ". Use it in gRPC interceptors and anywhere else
// that is not an [http.Handler]. The error is [ErrInvalidToken] or [ErrUnavailable].
func (v *Verifier) Verify(ctx context.Context, token string) (*Caller, error) {
	if bare, ok := bearer.Token(token); ok {
		token = bare
	}
	a, refused := v.check(ctx, token)
	if refused != nil {
		return nil, refused
	}
	return new(a.callerWith(token)), nil
}

func (v *Verifier) check(ctx context.Context, text string) (*answer, *refusal) {
	switch {
	case text == "":
		return nil, errNoToken
	case len(text) > longestToken:
		return nil, errForeign
	}
	sum, now := bearer.Digest(text), time.Now()
	a := v.cache.get(sum, now)
	if a == nil || !v.feed.vouchesFor(a, now) {
		var err error
		if a, err = v.checkAnew(ctx, sum, text, now); err != nil {
			return nil, refusalFor(err)
		}
		now = time.Now()
	}
	switch {
	case !now.Before(a.caller.ExpiresAt):
		return nil, errExpired
	case !a.active:
		return nil, errRevoked
	}
	return a, nil
}

// checkAnew asks Latchkey about a token, but only if Latchkey has signed it for this service.
func (v *Verifier) checkAnew(ctx context.Context, sum digest, text string, arrived time.Time) (*answer, error) {
	t, err := v.parse(ctx, text)
	if err != nil {
		return nil, err
	}
	// Once one request has failed, the others need not wait to find that Latchkey is down. One request a second detects when it is back.
	if v.feed.unanswered.Load() && v.inGrace() {
		if v.probes.pass(time.Second) {
			v.question(sum, t)
		}
		return v.presume(sum, t)
	}
	a, err := v.ask(ctx, sum, t, arrived)
	if isOutage(err) && v.inGrace() {
		return v.presume(sum, t)
	}
	return a, err
}

// ask asks a second time if the answer may be too old, because the lookup started before this request arrived or a change has overtaken it.
func (v *Verifier) ask(ctx context.Context, sum digest, t *token, arrived time.Time) (*answer, error) {
	first := v.question(sum, t)
	a, err := first.wait(ctx)
	if err != nil || v.feed.vouchesFor(a, time.Now()) || !first.began.Before(arrived) && !v.feed.marks.touched(a.slots, first.began) {
		return a, err
	}
	return v.question(sum, t).wait(ctx)
}

// question starts a lookup, which all requests with the same token share.
func (v *Verifier) question(sum digest, t *token) *flight[*answer] {
	return v.asking.join(v.workers, sum, func(ctx context.Context) (*answer, error) {
		a, err := v.introspect(ctx, t)
		if v.feed.unanswered.Store(isOutage(err)); err != nil {
			v.complain(err)
			return nil, err
		}
		v.cache.put(sum, a)
		return a, nil
	})
}

func (v *Verifier) introspect(ctx context.Context, t *token) (*answer, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	select {
	case v.turns <- struct{}{}:
		defer func() { <-v.turns }()
	case <-ctx.Done():
		return nil, silenceError{fmt.Errorf("waiting behind %d other tokens: %w", mostQuestions, ctx.Err())}
	}
	var found standing.TokenIntrospection
	sent, err := v.session.call(ctx, http.MethodPost, apiPrefix+standing.IntrospectPath, map[string]string{"token": t.text}, &found)
	if err != nil {
		return nil, err
	}
	if found.AgeMillis <= 0 || found.Active && (found.Subject != t.claimed.Subject || found.TenantID != t.claimed.TenantID) {
		return nil, strangersAnswer(standing.IntrospectPath)
	}
	a := &answer{caller: t.claimed, active: found.Active, slots: t.slots, settingsID: unique.Make(found.SettingsID)}
	a.asOf = sent.Add(-time.Duration(found.AgeMillis) * time.Millisecond)
	c := &a.caller
	c.Email, c.EmailVerified = found.Email, found.EmailVerified != nil && *found.EmailVerified
	// The slices are clipped, so a handler that appends to one gets a copy.
	c.Roles, c.Permissions, c.Scopes = slices.Clip(found.Roles), slices.Clip(found.Permissions), slices.Clip(strings.Fields(found.Scope))
	return a, nil
}

// complain logs at most once a minute, since in an outage every request fails.
func (v *Verifier) complain(err error) {
	if v.workers.ctx.Err() == nil && v.complaints.pass(time.Minute) {
		v.settings.logger.Warn("Cannot ask Latchkey about an access token", "error", err)
	}
}
