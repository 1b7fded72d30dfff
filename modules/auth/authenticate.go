package auth

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// Authenticate returns the user of an access token whose session, account and
// tenant are live. Roles and permissions are the current ones, never the token's.
func (m *AuthManager) Authenticate(ctx context.Context, accessToken string) (*kit.Principal, error) {
	token, err := m.verifyAccessToken(ctx, accessToken)
	if err != nil {
		return nil, err
	}
	who, err := m.findHolder(ctx, token.tenantID, token.userID, ErrSessionNotFound)
	if err != nil {
		return nil, err
	}
	session, err := m.sessions.Get(ctx, token.tenantID, token.sessionID)
	if err != nil {
		return nil, err
	}
	if !session.live || session.userID != token.userID {
		return nil, ErrSessionNotFound
	}
	who = who.within(session.limit)
	return &kit.Principal{
		TenantID: token.tenantID, UserID: token.userID, SessionID: token.sessionID, Email: who.user.Email,
		Roles: who.user.Roles, Permissions: who.permissions, AuthenticatedAt: session.authenticatedAt, AccessKeyID: session.accessKeyID,
	}, nil
}

// findHolder returns gone where the user or the tenant has been deleted.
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
