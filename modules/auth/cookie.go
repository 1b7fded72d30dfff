package auth

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/modules/kit"
)

// A cookie has the same layout as a refresh token, but its hash covers different parts, so neither can be used as the other.
func cookieParts(session sessionRow) []string { return append(hashedParts(session, 0), "cookie") }

// CookieOf returns the cookie value for the session that a sign-in has opened. It is valid until the grant's
// RefreshExpiresAt, or until the session ends or is re-authenticated on a page.
func (m *AuthManager) CookieOf(grant *Grant) string {
	token := m.refreshTokenOf(grant.session, 0)
	token.hash = m.refreshKey.Hash(cookieParts(grant.session)...)
	return token.String()
}

func (g guard) AuthenticateCookie(ctx context.Context, value string) (*kit.Principal, error) {
	_, p, err := g.sessionOfCookie(ctx, value)
	return p, err
}

// sessionOfCookie checks the cookie and its freshness against the same copy of the session. With two copies, a cookie that a
// re-authentication invalidates could be accepted by the earlier copy and count as fresh by the later.
func (m *AuthManager) sessionOfCookie(ctx context.Context, value string) (sessionRow, *kit.Principal, error) {
	token, ok := parseRefreshToken(value)
	if !ok || token.generation != 0 {
		return sessionRow{}, nil, ErrTokenInvalid
	}
	session, err := m.cachedSession(ctx, token.tenantID, token.sessionID.String())
	matches := err == nil && m.refreshKey.Matches(token.hash, cookieParts(session)...)
	if err == nil && !matches && session.EndedAt == nil { // Another replica may have given the browser a new cookie since the last poll.
		session, err = m.readSession(ctx, token.tenantID, session.ID)
		matches = err == nil && m.refreshKey.Matches(token.hash, cookieParts(session)...)
	}
	switch {
	case err != nil && !errors.Is(err, errUnknownSession):
		return sessionRow{}, nil, err
	case !matches:
		return sessionRow{}, nil, ErrTokenInvalid
	case !session.liveAt(m.Now()):
		return sessionRow{}, nil, ErrSessionNotFound
	}
	who, err := m.findHolder(ctx, session.TenantID, session.UserID, ErrSessionNotFound)
	if err != nil {
		return sessionRow{}, nil, err
	}
	p, err := m.principalIn(ctx, who, &session, byCookie)
	return session, p, err
}
