package auth

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// rotations holds when a session's last tokens were spent, the latest first, as
// microseconds in base 36. Each has the same width, so SQL can add one and drop
// the oldest without reading the row first.
type rotations string

const (
	rotationWidth = 11
	// A token that is further back than this counts as spent long ago.
	maxRotations = 32
)

func rotationAt(t time.Time) rotations {
	return rotations(fmt.Sprintf("%0*s", rotationWidth, strconv.FormatInt(t.UnixMicro(), 36)))
}

// at returns when the token so many generations back was spent, or a time long ago.
func (r rotations) at(back int64) time.Time {
	if back > int64(len(r)/rotationWidth) {
		return time.Time{}
	}
	micros, _ := strconv.ParseInt(string(r[(back-1)*rotationWidth:][:rotationWidth]), 36, 64) // Damage reads as 1970.
	return time.UnixMicro(micros)
}

// Refresh exchanges a refresh token for a new pair of tokens. tenantID is the tenant that the client specified, if any.
func (m *AuthManager) Refresh(ctx context.Context, tenantID, token string) (*Grant, error) {
	find := m.sessionToRefresh
	if len(m.claimHooks) > 0 { // Whether to ask them depends on the session's generation.
		find = m.readSession
	}
	session, generation, err := m.sessionOfRefreshToken(ctx, tenantID, token, find)
	if errors.Is(err, errUnknownRefreshToken) {
		return nil, ErrInvalidRefreshToken
	} else if err != nil {
		return nil, err
	}
	if limited := m.countRequest(ctx, session); limited != nil {
		return nil, m.unlessStolen(ctx, session, generation, limited)
	}
	who, err := m.findHolder(ctx, session.TenantID, session.UserID, ErrInvalidRefreshToken)
	if err != nil {
		return nil, err
	}
	r, err := m.mayRenew(ctx, who, &session)
	if traffic.IsRefusal(err) {
		refusal := ErrInvalidRefreshToken
		if is, _ := errors.AsType[*kit.Error](err); is == errSessionLacksMFA {
			refusal = refusal.WithMessage(is.Message)
		}
		return nil, m.unlessStolen(ctx, session, generation, refusal)
	} else if err != nil {
		return nil, err
	}
	key, err := m.currentKey(ctx)
	if err != nil {
		return nil, err
	}
	var extra json.RawMessage
	// A used token must reach reuse detection regardless of what a hook would say.
	if session.liveAt(m.Now()) && !m.spentLongAgo(session, generation, m.Now()) {
		if extra, err = m.extraClaims(ctx, who, session); err != nil {
			return nil, err
		}
	}
	if session, err = m.spend(ctx, r, session, generation); err != nil {
		return nil, err
	}
	return m.grant(key, r, who, extra, session, generation+1)
}

// mayRenew checks a session against its tenant's rules, and returns those. A session that has ended is left for spend to refuse.
func (m *AuthManager) mayRenew(ctx context.Context, who holder, session *sessionRow) (*rules.Rules, error) {
	r, err := m.Params().Rules.Of(ctx, session.TenantID)
	if err != nil || !session.liveAt(m.Now()) {
		return r, err
	}
	if err := cmp.Or(checkFactor(r, who.user.Roles, session), m.checkCompanyOf(ctx, who.user, session)); err != nil {
		return r, err
	}
	if err := m.use(ctx, r, session); err != nil {
		return r, err
	}
	return r, m.checkImpersonation(ctx, r, session)
}

// errReused is ErrInvalidRefreshToken for a token whose session has just ended because of it.
var errReused = ErrInvalidRefreshToken.WithCause(delegation.ErrReused)

// unlessStolen returns the refusal of a token that was rejected before it could be used, after running reuse detection on it. An attacker
// must not avoid detection through such a refusal, for example by using up the user's rate limit.
func (m *AuthManager) unlessStolen(ctx context.Context, session sessionRow, generation int64, refusal error) error {
	if session, err := m.readSession(ctx, session.TenantID, session.ID); err == nil && m.spentLongAgo(session, generation, m.Now()) {
		return cmp.Or(m.endStolen(ctx, session), error(errReused))
	}
	return refusal
}

// sessionToRefresh is cachedSession, unless that says that the session has expired.
// A refresh extends a session without telling the cache.
func (m *AuthManager) sessionToRefresh(ctx context.Context, tenantID, id string) (sessionRow, error) {
	session, err := m.cachedSession(ctx, tenantID, id)
	if err == nil && session.EndedAt == nil && !session.liveAt(m.Now()) {
		return m.readSession(ctx, tenantID, id)
	}
	return session, err
}

// countRequest counts a refresh or a sign-out against the session's user, since many users may share an IP
// address. The token of an ended session must not use up that user's limit.
func (m *AuthManager) countRequest(ctx context.Context, session sessionRow) error {
	if !session.liveAt(m.Now()) {
		return nil
	}
	return traffic.CountAs(ctx, &kit.Principal{TenantID: session.TenantID, UserID: session.UserID, AccessKeyID: session.AccessKeyID, ClientID: session.ClientID})
}

type sessionFinder func(ctx context.Context, tenantID, id string) (sessionRow, error)

// sessionOfRefreshToken is issuerOf for Latchkey's own routes, which know nothing of a client's refresh tokens.
func (m *AuthManager) sessionOfRefreshToken(ctx context.Context, tenantID, text string, find sessionFinder) (sessionRow, int64, error) {
	session, generation, err := m.issuerOf(ctx, tenantID, text, find)
	if session.ClientID != "" {
		return sessionRow{}, 0, errUnknownRefreshToken
	}
	return session, generation, err
}

// issuerOf returns the session, ended or not, that issued a refresh token, and the token's generation.
func (m *AuthManager) issuerOf(ctx context.Context, tenantID, text string, find sessionFinder) (sessionRow, int64, error) {
	token, ok := parseRefreshToken(strings.TrimSpace(text))
	if !ok {
		return sessionRow{}, 0, errUnknownRefreshToken
	}
	session, err := find(ctx, token.tenantID, token.sessionID.String())
	switch {
	case errors.Is(err, errUnknownSession), errors.Is(err, ErrSessionNotFound),
		err == nil && !m.refreshKey.Matches(token.hash, hashedParts(session, token.generation)...):
		err = errUnknownRefreshToken
	case err == nil && tenantID != "" && tenantID != token.tenantID:
		err = kit.ErrTenantMismatch
	}
	return session, token.generation, err
}

// spend consumes the refresh token of a generation, and returns the session if a successor may be issued.
// Only the database decides, so the session may have come from the cache.
func (m *AuthManager) spend(ctx context.Context, r *rules.Rules, session sessionRow, generation int64) (sessionRow, error) {
	arrived := m.Now()
	session.ExpiresAt = m.sessionExpiry(r, arrived, session)
	if won, err := m.rotateSession(ctx, &session, generation, arrived); err != nil || won {
		return session, err
	}
	session, err := m.readSession(context.WithoutCancel(ctx), session.TenantID, session.ID)
	switch {
	case err != nil && !errors.Is(err, errUnknownSession):
		return session, err
	// A token from a future generation means that the database was restored, and not that the token was stolen.
	case !session.liveAt(arrived), generation >= session.Generation:
	case m.spentLongAgo(session, generation, arrived):
		return session, cmp.Or(m.endStolen(ctx, session), error(errReused))
	case m.settings.RefreshRetry, session.ClientID != "":
		return session, nil
	}
	return session, ErrInvalidRefreshToken
}

// spentLongAgo reports whether a token was used before the race window. That distinguishes a stolen token from a second browser tab.
func (m *AuthManager) spentLongAgo(session sessionRow, generation int64, now time.Time) bool {
	back := session.Generation - generation
	return back > 0 && now.Sub(session.Rotations.at(back)) > m.settings.RefreshRaceWindow
}

func (m *AuthManager) endStolen(ctx context.Context, session sessionRow) error {
	return m.endAndPublish(ctx, session.TenantID, sessionFilter{userID: session.UserID, only: session.ID}, endedByReuse,
		ReuseDetected{UserID: session.UserID, SessionID: session.ID})
}
