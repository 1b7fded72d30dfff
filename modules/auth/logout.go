package auth

import (
	"cmp"
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// endReason is stored with an ended session.
type endReason string

const (
	endedAlone          endReason = "logout"
	endedWithAll        endReason = "logout_all"
	endedByReuse        endReason = "reuse"
	endedByPassword     endReason = "password"
	endedWithKey        endReason = "access_key"
	endedWithCredential endReason = "credential"
	endedWithUser       endReason = "user"
	endedByProvider     endReason = "client"
	endedByAge          endReason = "session_max_age"
	endedByIdling       endReason = "session_idle"
	endedByCount        endReason = "max_sessions"
	endedByFactor       endReason = "require_mfa"
	endedByCompany      endReason = "sso"
	endedByLimits       endReason = "policy"
	endedWithTenant     endReason = "logout_everybody"
	endedByAuthority    endReason = "impersonation"
)

var errProveFirst = kit.ErrReauthRequired.WithMessage("Ending other sessions needs re-authentication here; use POST /apis/v1/auth/revoke with X-Reauth-Token")

// Logout identifies a session by one of its tokens. If both are given, AccessToken is used only if RefreshToken is unknown.
type Logout struct {
	// TenantID is the tenant that the client specified, if any.
	TenantID     string
	RefreshToken string
	AccessToken  string
	// AllDevices also ends the user's other sessions.
	AllDevices bool
}

// Logout ends a session. Repeating it is not an error. A token that this server never issued returns kit.ErrNotFound.
func (m *AuthManager) Logout(ctx context.Context, in Logout) error {
	session, stolen, err := m.sessionToEnd(ctx, in)
	if err != nil {
		return err
	}
	// The rate limit never prevents ending a session, since an attacker could have used it up.
	limited := m.countRequest(ctx, session)
	live := session.liveAt(m.Now())
	if live && !stolen {
		if in.AllDevices && session.AccessKeyID != "" {
			return cmp.Or(limited, error(user.ErrKeyOnOwner))
		}
		if in.AllDevices && session.ImpersonatorID != "" {
			return cmp.Or(limited, error(authority.ErrImpersonated))
		}
		if in.AllDevices && m.settings.ReauthForChanges {
			return cmp.Or(limited, error(errProveFirst))
		}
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
	if !in.AllDevices {
		return nil
	}
	// The token of an ended session cannot end other sessions, and the response must not claim that it did.
	others, err := m.Sessions(ctx, session.TenantID, session.UserID, kit.Page{Size: 1})
	if err == nil && others.Total > 0 {
		return ErrSessionNotFound
	}
	return err
}

func (m *AuthManager) sessionToEnd(ctx context.Context, in Logout) (session sessionRow, stolen bool, err error) {
	if in.RefreshToken != "" {
		session, generation, err := m.sessionOfRefreshToken(ctx, in.TenantID, in.RefreshToken, m.readSession)
		if !errors.Is(err, errUnknownRefreshToken) || in.AccessToken == "" {
			return session, err == nil && m.spentLongAgo(session, generation, m.Now()), err
		}
	}
	token, err := m.verifyAccessToken(ctx, in.AccessToken)
	switch {
	case errors.Is(err, ErrSessionNotFound): // A client's token, which may be signing out again.
		if ended, readErr := m.readSession(ctx, token.tenantID, token.sessionID); readErr == nil && ended.EndedAt != nil {
			return ended, false, nil
		}
	case errors.Is(err, ErrTokenInvalid), errors.Is(err, ErrTokenExpired) && in.RefreshToken != "":
		err = errUnknownSession
	case err == nil && in.TenantID != "" && in.TenantID != token.tenantID:
		err = kit.ErrTenantMismatch
	case err == nil:
		session, err = m.readSession(ctx, token.tenantID, token.sessionID)
	}
	return session, false, err
}

// EndSession ends one of a user's active sessions, and returns kit.ErrNotFound for any other session. A
// signed-in caller must have every permission that the user has.
func (m *AuthManager) EndSession(ctx context.Context, tenantID, userID, sessionID string) error {
	switch p := kit.CallerFrom(ctx).Principal; {
	case p == nil || p.TenantID != tenantID || p.UserID != userID:
	case p.SessionID != sessionID:
		if err := m.Params().Actors.OwnChange(p, userID, m.Now()); err != nil {
			return err
		}
	case p.ImpersonatorID != "": // This is the one session that an impersonator may end.
		return m.logOut(ctx, sessionRow{TenantID: tenantID, UserID: userID, ID: sessionID, ImpersonatorID: p.ImpersonatorID})
	}
	return m.Params().Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error {
		session, err := findSession(tx, sessionID)
		if err != nil {
			return err
		}
		if session.UserID != userID || !session.liveAt(m.Now()) {
			return errUnknownSession
		}
		return m.logOut(tx.Context(), session)
	})
}

// EndSessions is EndSession for all of a user's sessions. It also forgets their trusted devices, and invalidates their tokens for a required password
// change or factor setup. A sign-in that is in progress continues, so a hook can call this to allow only one session per user.
func (m *AuthManager) EndSessions(ctx context.Context, tenantID, userID string) error {
	return m.endAllBut(ctx, tenantID, userID, "")
}

// EndOtherSessions is EndSessions for a signed-in user, who keeps the session that they are using.
func (m *AuthManager) EndOtherSessions(ctx context.Context, p *kit.Principal) error {
	return m.endAllBut(ctx, p.TenantID, p.UserID, p.SessionID)
}

func (m *AuthManager) endAllBut(ctx context.Context, tenantID, userID, kept string) error {
	if err := m.Params().Actors.OwnChange(kit.CallerFrom(ctx).Principal, userID, m.Now()); err != nil {
		return err
	}
	return m.Params().Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error {
		if err := cmp.Or(m.withdrawChange(tx, userID), deleteTickets(tx, userID)); err != nil {
			return err
		}
		return m.endAndPublish(tx.Context(), tenantID, sessionFilter{userID: userID, except: kept}, endedWithAll, LoggedOut{UserID: userID, AllDevices: true})
	})
}

// EndCredentialSessions is called after removing a credential from a user who was locked with UserManager.Hold. It ends the sessions that the
// credential opened or re-authenticated, except the caller's own, and invalidates sign-ins that are in progress.
//
// credential is an entry of [Proof.Credentials], a method alone for all credentials of that kind, or "" for all of the user's
// sessions. The last is for an administrator, who cannot know how an attacker first got in.
func (m *AuthManager) EndCredentialSessions(tx *database.Tx, userID, credential string) error {
	which := sessionFilter{userID: userID, credential: credential}
	if caller := kit.CallerFrom(tx.Context()).Principal; caller != nil {
		which.except = caller.SessionID
	}
	if _, err := m.end(tx, which, endedWithCredential); err != nil {
		return err
	}
	return m.Params().Custody.VoidProofs(tx, userID)
}

// EndKeySessions ends the sessions that an access key opened.
func (m *AuthManager) EndKeySessions(tx *database.Tx, userID, accessKeyID string) error {
	_, err := m.end(tx, sessionFilter{userID: userID, accessKeyID: accessKeyID}, endedWithKey)
	return err
}

func (m *AuthManager) logOut(ctx context.Context, session sessionRow) error {
	return m.endAndPublish(ctx, session.TenantID, sessionFilter{userID: session.UserID, only: session.ID}, endedAlone,
		LoggedOut{UserID: session.UserID, SessionID: session.ID, ImpersonatorID: session.ImpersonatorID})
}

// endAndPublish publishes the event only if it ended a session, so only one of several concurrent requests does.
func (m *AuthManager) endAndPublish(ctx context.Context, tenantID string, which sessionFilter, why endReason, event events.Event) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if ended, err := m.end(tx, which, why); err != nil || !ended {
			return err
		}
		return m.Params().Events.Publish(tx, event)
	})
}

func (m *AuthManager) end(tx *database.Tx, which sessionFilter, why endReason) (bool, error) {
	ended, err := endSessions(tx, which, why, m.Now())
	if err != nil {
		return false, err
	}
	return len(ended) > 0, m.announce(tx, ended)
}

// mostAnnounced keeps the end of a whole tenant's sessions from flooding the change feed.
const mostAnnounced = 5000

// announce tells every process's cache, and the provider, of sessions that have ended.
func (m *AuthManager) announce(tx *database.Tx, ended []endedSession) error {
	var grants []delegation.Grant
	ids := make([]string, len(ended))
	for i, s := range ended {
		if ids[i] = s.ID; s.ClientID != "" && s.Generation > 0 {
			grants = append(grants, delegation.Grant{TenantID: tx.TenantID(), ID: s.ID, UserID: s.UserID, ClientID: s.ClientID})
		}
	}
	if len(ids) > mostAnnounced {
		ids = []string{""} // The empty key stands for all of the tenant's.
	}
	if err := m.sessions.Invalidate(tx, ids...); err != nil || len(grants) == 0 || m.provider.Ended == nil {
		return err
	}
	return m.provider.Ended(tx, grants)
}
