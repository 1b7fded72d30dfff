package auth

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/internal/standing"
)

// inspector implements standing.Inspector.
type inspector struct{ m *AuthManager }

func (i inspector) Settings() []string {
	return []string{i.m.settings.Issuer, i.m.settings.Audience, i.m.provider.Settings}
}

func (i inspector) Inspect(ctx context.Context, tenantID, text string) (standing.TokenIntrospection, error) {
	m := i.m
	if m.provider.Inspect != nil && isProvidersToken(text) {
		return m.provider.Inspect(ctx, tenantID, text)
	}
	token, err := m.verifyAccessToken(ctx, text)
	if err != nil || token.tenantID != tenantID {
		return standing.TokenIntrospection{}, cmp.Or(err, error(ErrTokenInvalid))
	}
	p, err := m.principalOf(ctx, tenantID, token.userID, token.sessionID)
	if err != nil {
		return standing.TokenIntrospection{}, err
	}
	return standing.TokenIntrospection{
		Active: true, Subject: p.UserID, TenantID: tenantID, SessionID: p.SessionID, AccessKeyID: p.AccessKeyID, ImpersonatorID: p.ImpersonatorID,
		Audience: []string{m.settings.Audience}, ExpiresAt: token.expires.Unix(), Email: p.Email, EmailVerified: &p.EmailVerified,
		Roles: append([]string{}, p.Roles...), Permissions: append([]string{}, p.Permissions...),
	}, nil
}
