package auth

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// endReason is stored with an ended session.
type endReason string

const (
	endedAlone      endReason = "logout"
	endedWithAll    endReason = "logout_all"
	endedByReuse    endReason = "reuse"
	endedByPassword endReason = "password"
)

// Logout names a session by one of its tokens. RefreshToken wins where both are given.
type Logout struct {
	// TenantID is the tenant that the client named, if it named one.
	TenantID     string
	RefreshToken string
	AccessToken  string
	// AllDevices also ends the user's other sessions.
	AllDevices bool
}

// Logout ends a session. Doing so again is no error; a token that was never ours
// is kit.ErrNotFound.
func (m *AuthManager) Logout(ctx context.Context, in Logout) error {
	session, stolen, err := m.sessionToEnd(ctx, in)
	if err != nil {
		return err
	}
	live := session.liveAt(m.Now())
	if live && !stolen {
		if in.AllDevices {
			return m.EndSessions(ctx, session.TenantID, session.UserID)
		}
		return m.logOut(ctx, session)
	}
	if live {
		if err := m.endStolen(ctx, session); err != nil {
			return err
		}
	}
	// A dead token has no say over other sessions, and the answer must not
	// pretend that it had, unless this is a repeat.
	if in.AllDevices && session.EndReason != endedWithAll {
		return ErrSessionNotFound
	}
	return nil
}

func (m *AuthManager) sessionToEnd(ctx context.Context, in Logout) (session sessionRow, stolen bool, err error) {
	if in.RefreshToken != "" {
		session, generation, err := m.sessionOfRefreshToken(ctx, in.TenantID, in.RefreshToken)
		return session, err == nil && m.spentLongAgo(session, generation, m.Now()), err
	}
	token, err := m.verifyAccessToken(ctx, in.AccessToken)
	switch {
	case errors.Is(err, ErrTokenInvalid):
		err = errUnknownSession
	case err == nil && in.TenantID != "" && in.TenantID != token.tenantID:
		err = kit.ErrTenantMismatch
	case err == nil:
		session, err = m.readSession(ctx, token.tenantID, token.sessionID)
	}
	return session, false, err
}

// EndSession ends one of a user's live sessions. Any other is kit.ErrNotFound.
func (m *AuthManager) EndSession(ctx context.Context, tenantID, userID, sessionID string) error {
	session, err := m.readSession(ctx, tenantID, sessionID)
	if err != nil {
		return err
	}
	if session.UserID != userID || !session.liveAt(m.Now()) {
		return errUnknownSession
	}
	return m.logOut(ctx, session)
}

// EndSessions ends all of a user's sessions.
func (m *AuthManager) EndSessions(ctx context.Context, tenantID, userID string) error {
	return m.endAndPublish(ctx, tenantID, sessionFilter{userID: userID}, endedWithAll, LoggedOut{UserID: userID, AllDevices: true})
}

func (m *AuthManager) logOut(ctx context.Context, session sessionRow) error {
	return m.endAndPublish(ctx, session.TenantID, sessionFilter{userID: session.UserID, only: session.ID}, endedAlone,
		LoggedOut{UserID: session.UserID, SessionID: session.ID})
}

// endAndPublish publishes only if it ended something, so of parallel requests one does.
func (m *AuthManager) endAndPublish(ctx context.Context, tenantID string, which sessionFilter, why endReason, event events.Event) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if ended, err := m.end(tx, which, why); err != nil || !ended {
			return err
		}
		return m.Params().Events.Publish(tx, event)
	})
}

func (m *AuthManager) end(tx *database.Tx, which sessionFilter, why endReason) (bool, error) {
	ids, err := endSessions(tx, which, why, m.Now())
	if err != nil {
		return false, err
	}
	return len(ids) > 0, m.sessions.Invalidate(tx, ids...)
}

func (m *AuthManager) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if _, err := m.end(tx, sessionFilter{userID: e.UserID}, endedByPassword); err != nil {
		return err
	}
	return clearCounts(tx, accountOf(e.UserID))
}
