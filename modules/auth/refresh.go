package auth

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// A session remembers when its last tokens were spent, but no more than so
// many. One that is further back counts as spent long ago.
const maxRotations = 32

// Refresh spends a refresh token and returns its successor. tenantID is the
// tenant that the client named, if it named one.
func (m *AuthManager) Refresh(ctx context.Context, tenantID, token string) (*Grant, error) {
	session, generation, err := m.sessionOfRefreshToken(ctx, tenantID, token)
	if errors.Is(err, errUnknownRefreshToken) {
		return nil, ErrInvalidRefreshToken
	} else if err != nil {
		return nil, err
	}
	who, err := m.findHolder(ctx, session.TenantID, session.UserID, ErrInvalidRefreshToken)
	if err != nil {
		return nil, err
	}
	key, err := m.currentKey(ctx)
	if err != nil {
		return nil, err
	}
	var extra json.RawMessage
	// A spent token must reach the check for theft whatever a hook would say.
	if session.liveAt(m.Now()) && !m.spentLongAgo(session, generation, m.Now()) {
		if extra, err = m.extraClaims(ctx, who, session); err != nil {
			return nil, err
		}
	}
	if session, err = m.spend(ctx, session, generation); err != nil {
		return nil, err
	}
	return m.grant(key, who, extra, session, generation+1)
}

// sessionOfRefreshToken returns the session, ended or not, that issued a token,
// and the token's generation.
func (m *AuthManager) sessionOfRefreshToken(ctx context.Context, tenantID, text string) (sessionRow, int64, error) {
	token, ok := parseRefreshToken(strings.TrimSpace(text))
	if !ok {
		return sessionRow{}, 0, errUnknownRefreshToken
	}
	session, err := m.readSession(ctx, token.tenantID, token.sessionID.String())
	switch {
	case errors.Is(err, errUnknownSession),
		err == nil && !m.refreshKey.Matches(token.hash, hashedParts(session, token.generation)...):
		err = errUnknownRefreshToken
	case err == nil && tenantID != "" && tenantID != token.tenantID:
		err = kit.ErrTenantMismatch
	}
	return session, token.generation, err
}

// spend returns the session once the token of a generation may have its successor.
func (m *AuthManager) spend(ctx context.Context, session sessionRow, generation int64) (sessionRow, error) {
	arrived := m.Now()
	if session.liveAt(arrived) && generation == session.Generation {
		var won bool
		err := m.Params().Database.Write(ctx, session.TenantID, func(tx *database.Tx) (err error) {
			session = m.rotated(session)
			if won, err = rotateSession(tx, session); err == nil && !won {
				session, err = findSession(tx, session.ID)
			}
			return err
		})
		if errors.Is(err, errUnknownSession) {
			err = ErrInvalidRefreshToken
		}
		if err != nil || won {
			return session, err
		}
	}

	switch {
	// A token from the future means that the database was restored, not stolen from.
	case !session.liveAt(arrived), generation >= session.Generation:
	case m.spentLongAgo(session, generation, arrived):
		if err := m.endStolen(ctx, session); err != nil {
			return session, err
		}
	case m.settings.RefreshRetry:
		return session, nil
	}
	return session, ErrInvalidRefreshToken
}

func (m *AuthManager) rotated(session sessionRow) sessionRow {
	now := m.Now()
	recent := []time.Time{now}
	for _, at := range session.Rotations {
		if len(recent) < maxRotations && now.Sub(at) <= m.settings.RefreshRaceWindow {
			recent = append(recent, at)
		}
	}
	session.Generation++
	session.Rotations, session.LastRefreshedAt, session.ExpiresAt = recent, &now, m.sessionExpiry(now, session)
	return session
}

// spentLongAgo reports whether a token was spent before the race window, which
// is what tells a thief from a second tab.
func (m *AuthManager) spentLongAgo(session sessionRow, generation int64, now time.Time) bool {
	back := session.Generation - generation
	return back > int64(len(session.Rotations)) || back > 0 && now.Sub(session.Rotations[back-1]) > m.settings.RefreshRaceWindow
}

func (m *AuthManager) endStolen(ctx context.Context, session sessionRow) error {
	return m.endAndPublish(ctx, session.TenantID, sessionFilter{userID: session.UserID, only: session.ID}, endedByReuse,
		ReuseDetected{UserID: session.UserID, SessionID: session.ID})
}
