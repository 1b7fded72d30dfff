package auth

import (
	"context"
	"encoding/json"
	"time"

	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/user"
)

// Grant is the result of a sign-in or a refresh.
type Grant struct {
	AccessToken      string
	RefreshToken     string
	ExpiresIn        time.Duration
	ExpiresAt        time.Time
	RefreshExpiresAt time.Time
	// Remember is true if the user asked for a longer session.
	Remember    bool
	User        user.User
	Permissions []string
	SessionID   string

	session sessionRow
}

// holder is an active user of an active tenant, with their current permissions.
type holder struct {
	user        user.User
	permissions []string
}

func (m *AuthManager) liveHolder(ctx context.Context, u user.User) (holder, error) {
	if err := m.Params().Tenants.CheckActive(ctx, u.TenantID); err != nil {
		return holder{}, err
	}
	if u.Status != user.Active {
		return holder{}, ErrAccountDisabled
	}
	permissions, err := m.Params().RBAC.Grants(ctx, u.TenantID, u.Roles)
	return holder{user: u, permissions: permissions}, err
}

// within restricts the holder to a session's permission limit. It removes the roles too, since a service that authorizes by role would ignore the limit.
func (h holder) within(limit []string) holder {
	if limit != nil {
		h.user.Roles, h.permissions = []string{}, permission.Common(h.permissions, limit)
	}
	return h
}

func (m *AuthManager) sessionExpiry(r *rules.Rules, now time.Time, session sessionRow) time.Time {
	life := m.settings.RefreshTokenExpiry
	if session.Remember {
		life = max(life, m.settings.RememberExpiry)
	}
	if session.NotAfter != nil {
		life = min(life, session.NotAfter.Sub(now))
	}
	if deadline := session.deadline(r); !deadline.IsZero() {
		life = min(life, deadline.Sub(now))
	}
	return now.Add(life).Truncate(time.Second)
}

// grant does not use the database. It runs after the commit, so that signing never delays other writers, and an
// outage cannot leave a client with a used refresh token and no successor.
func (m *AuthManager) grant(key signingKey, r *rules.Rules, who holder, extra json.RawMessage, session sessionRow, generation int64) (*Grant, error) {
	who = who.within(session.limit())
	issued := m.Now().Truncate(time.Second)
	// No access token outlives its session, so checking one needs no session's expiry.
	life := min(m.tokenLife(r), session.ExpiresAt.Sub(issued))
	accessToken, err := m.signAccessToken(key, who, extra, session, issued, life)
	if err != nil {
		return nil, err
	}
	return &Grant{
		AccessToken: accessToken, RefreshToken: m.refreshTokenOf(session, generation).String(),
		ExpiresIn: life, ExpiresAt: issued.Add(life), RefreshExpiresAt: session.ExpiresAt,
		User: who.user, Permissions: who.permissions, Remember: session.Remember, SessionID: session.ID, session: session,
	}, nil
}
