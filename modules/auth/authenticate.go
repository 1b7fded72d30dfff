package auth

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// Authenticate returns the user of an access token whose session, account and tenant are all active. Roles
// and permissions are the current ones, never those in the token.
func (m *AuthManager) Authenticate(ctx context.Context, accessToken string) (*kit.Principal, error) {
	token, err := m.verifyAccessToken(ctx, accessToken)
	if err != nil {
		return nil, err
	}
	p, err := m.principalOf(ctx, token.tenantID, token.userID, token.sessionID)
	if err == nil && p.Strict {
		// Every service that receives the token has it too, and none of them has presented a credential.
		p.AuthenticatedAt = time.Time{}
	}
	return p, err
}

// carrier says whether a request presents its session as a token or as a cookie.
type carrier bool

// An access token is checked against require_mfa when it is refreshed. A cookie is never refreshed, so it is checked on each use.
const (
	byToken  carrier = false
	byCookie carrier = true
)

func (m *AuthManager) principalOf(ctx context.Context, tenantID, userID, sessionID string) (*kit.Principal, error) {
	// On a token's first use, one round trip reads both.
	session, missing := m.sessions.Get(ctx, tenantID, sessionID, cache.Entry{Cache: cache.Users, Key: userID})
	if missing != nil && !errors.Is(missing, ErrSessionNotFound) {
		return nil, missing
	}
	who, err := m.findHolder(ctx, tenantID, userID, ErrSessionNotFound)
	if err != nil {
		return nil, err
	}
	if missing != nil || session.EndedAt != nil || session.UserID != userID {
		return nil, ErrSessionNotFound
	}
	return m.principalIn(ctx, who, &session, byToken)
}

func (m *AuthManager) principalIn(ctx context.Context, who holder, session *sessionRow, by carrier) (*kit.Principal, error) {
	if err := m.checkRules(ctx, who, session, by); err != nil {
		return nil, err
	}
	who = who.within(session.limit())
	p := &kit.Principal{
		TenantID: session.TenantID, UserID: session.UserID, SessionID: session.ID, Email: who.user.Email, EmailVerified: who.user.EmailProved(), Strict: m.settings.StrictReauth,
		Roles: who.user.Roles, Permissions: who.permissions, AuthenticatedAt: session.freshFrom(), AccessKeyID: session.AccessKeyID,
	}
	p.ClientID, p.ImpersonatorID, p.Strict = session.ClientID, session.ImpersonatorID, p.Strict || session.ImpersonatorID != ""
	if by == byToken && session.AuthenticatedAt.After(session.CreatedAt) {
		p.AuthenticatedAt = time.Time{} // The browser has re-authenticated the session, and the token may predate that.
	}
	return p, nil
}

// freshFrom returns the zero time for a session that never counts as recently authenticated, however new it is.
func (r *sessionRow) freshFrom() time.Time {
	// Someone who has a trusted device and the password must not be able to add a passkey with them, since that would never ask for the factor again.
	if r.ClientID != "" || r.ImpersonatorID != "" || slices.Contains(r.AMR, rules.TrustedDevice) {
		return time.Time{}
	}
	return r.AuthenticatedAt
}

func (m *AuthManager) checkRules(ctx context.Context, who holder, session *sessionRow, by carrier) error {
	r, err := m.Params().Rules.Of(ctx, session.TenantID)
	// The browser can no longer sign this session out, so it is ended for good. Removing the rule must not revive it.
	if err == nil && by == byCookie && checkFactor(r, who.user.Roles, session) != nil {
		err = m.lapse(ctx, session, endedByFactor)
	}
	if err == nil {
		if err = m.checkCompanyOf(ctx, who.user, session); errors.Is(err, ErrSessionNotFound) {
			err = m.lapse(ctx, session, endedByCompany)
		}
	}
	if err == nil {
		err = m.use(ctx, r, session)
	}
	if err != nil {
		return err
	}
	return m.checkImpersonation(ctx, r, session)
}

// findHolder returns the error gone if the user or the tenant has been deleted.
func (m *AuthManager) findHolder(ctx context.Context, tenantID, userID string, gone error) (who holder, err error) {
	u, err := m.Params().Users.Get(ctx, tenantID, userID)
	if err == nil {
		who, err = m.liveHolder(ctx, u)
	}
	if errors.Is(err, user.ErrNotFound) || errors.Is(err, tenant.ErrNotFound) {
		err = gone
	}
	return who, err
}

// guard is what the HTTP server asks about a request's token.
type guard struct{ *AuthManager }

func (g guard) AllowsQueryToken() bool { return g.settings.AllowQueryToken }

func (guard) Errors() []*kit.Error {
	return []*kit.Error{ErrTokenInvalid, ErrTokenExpired, ErrSessionNotFound, ErrAccountDisabled, tenant.ErrDisabled}
}
