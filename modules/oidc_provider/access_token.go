package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
)

// accessToken is the content of a token whose signature is valid.
type accessToken struct {
	keyID, tenantID, clientID, userID, grantID string
	scopes                                     []string
	expires                                    time.Time
	// forLatchkey is true if the token's aud has auth.audience as well as the client.
	forLatchkey bool
}

var (
	errTokenExpired = because(errInvalidToken, "The access token has expired")
	errTokenRevoked = because(errInvalidToken, "The access token has been revoked, or its user can no longer use this client")
)

// parseAccessToken checks the signature and the issuer. Any other text is errInvalidToken.
func (m *provider) parseAccessToken(ctx context.Context, text string) (*accessToken, *accessClaims, error) {
	var c accessClaims
	keyID, err := m.keys.Parse(ctx, text, bearer.ProviderType, &c)
	if errors.Is(err, delegation.ErrUnknown) || err == nil && c.Issuer != m.issuer(c.TenantID) {
		return nil, nil, errInvalidToken
	} else if err != nil {
		return nil, nil, err
	}
	t := &accessToken{
		keyID: keyID, tenantID: c.TenantID, clientID: c.ClientID, userID: c.Subject, grantID: c.SessionID, expires: c.ExpiresAt.UTC(),
		scopes: filter(standardScopes, func(scope string) bool { return slices.Contains(c.scopes(), scope) }), forLatchkey: slices.Equal(c.Audience, audience{c.ClientID, m.audience}),
	}
	return t, &c, nil
}

// readAccessToken is parseAccessToken with a cache. It keeps only the token's standard scopes.
func (m *provider) readAccessToken(ctx context.Context, text string) (*accessToken, error) {
	sum := bearer.Digest(text)
	if r, seen := m.verified.Get("", string(sum[:])); seen {
		t := &accessToken{keyID: r.Text(), tenantID: r.Text(), clientID: r.Text(), userID: r.Text(), grantID: r.Text(), scopes: r.List(), expires: r.Time()}
		r.Flags(&t.forLatchkey)
		return t, nil
	}
	t, _, err := m.parseAccessToken(ctx, text)
	if err == nil {
		m.verified.Set("", string(sum[:]), packed.Writer{}.Texts(t.keyID, t.tenantID, t.clientID, t.userID, t.grantID).List(t.scopes).Time(t.expires).Flags(t.forLatchkey))
	}
	return t, err
}

// clientOfToken checks what can change about any access token: its key, its expiry and its client.
func (m *provider) clientOfToken(ctx context.Context, t *accessToken) (*client, error) {
	if !m.Now().Before(t.expires) {
		return nil, errTokenExpired
	}
	if published, err := m.keys.Published(ctx, t.keyID); err != nil || !published {
		return nil, cmp.Or(err, error(errTokenRevoked))
	}
	c, err := m.activeClient(ctx, t.tenantID, t.clientID)
	if err != nil && errors.Is(err, errNoClient) {
		return nil, errTokenRevoked
	}
	return c, err
}

// standingOf returns a client's grant, or errTokenRevoked if it is no longer valid.
func (m *provider) standingOf(ctx context.Context, c *client, grantID string) (delegation.Standing, error) {
	s, err := m.Params().Grants.Standing(ctx, c.TenantID, grantID)
	switch {
	case err == nil && s.ClientID == c.ID && c.admits(s.User) && (c.FirstParty || !s.FirstParty):
		return s, nil
	case err == nil, errors.Is(err, delegation.ErrOver), errors.Is(err, delegation.ErrUnknown):
		return s, errTokenRevoked
	case traffic.IsRefusal(err): // A user or a tenant that is disabled.
		return s, errTokenRevoked.WithCause(err)
	}
	return s, err
}

// admit is called by the guard of Latchkey's own routes. It accepts only a first-party client's token that names no resource.
func (m *provider) admit(ctx context.Context, text string) (delegation.Grant, error) {
	t, err := m.readAccessToken(ctx, text)
	// Those routes treat any other token as foreign, expired or not, so a route that also takes a cookie can fall back on that.
	if err == nil && !t.forLatchkey || traffic.IsRefusal(err) {
		return delegation.Grant{}, auth.ErrTokenInvalid
	} else if err != nil {
		return delegation.Grant{}, err
	}
	c, err := m.clientOfToken(ctx, t)
	if err == nil {
		_, err = m.standingOf(ctx, c, t.grantID)
	}
	switch {
	case err == nil:
	case !m.Now().Before(t.expires):
		err = auth.ErrTokenExpired
	case errors.Is(err, errInvalidToken):
		err = cmp.Or(errors.Unwrap(err), error(auth.ErrSessionNotFound))
	}
	return delegation.Grant{TenantID: t.tenantID, UserID: t.userID, ID: t.grantID}, err
}
