package oidc_provider

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
)

var errNotItsToken = because(errInvalidGrant, "The token was issued to another client")

// revoke follows RFC 7009. Revoking either token ends the whole grant, and an invalid token is not an error.
func (m *provider) revoke(x *exchange) (http_server.Raw, error) {
	c, err := m.authenticate(x, revokePath)
	if err != nil {
		return http_server.Raw{}, err
	}
	token, err := x.required("token")
	if err != nil {
		return http_server.Raw{}, err
	}
	if isJWT(token) {
		err = m.revokeAccessToken(x.Context(), c, token)
	} else {
		var g delegation.Grant
		if g, _, err = m.Params().Grants.OfRefreshToken(x.Context(), x.tenantID, token); err == nil {
			err = m.revokeGrant(x.Context(), c, g)
		}
	}
	if errors.Is(err, errInvalidToken) || errors.Is(err, delegation.ErrUnknown) {
		err = countAgainst(x.Context(), c)
	}
	return http_server.Raw{}, err
}

func (m *provider) revokeAccessToken(ctx context.Context, c *client, text string) error {
	t, claims, err := m.parseAccessToken(ctx, text)
	switch {
	case err != nil:
		return err
	case t.tenantID != c.TenantID || !m.Now().Before(t.expires):
		return errInvalidToken
	case t.grantID != "":
		return m.revokeGrant(ctx, c, delegation.Grant{TenantID: t.tenantID, ID: t.grantID, UserID: t.userID, ClientID: t.clientID})
	case t.clientID != c.ID:
		return errNotItsToken
	}
	if err := countAgainst(ctx, c); err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, c.TenantID, func(tx *database.Tx) error {
		if first, err := spend(tx, revokedKey(claims.ID), t.expires); err != nil || !first {
			return err
		}
		return m.revoked.Invalidate(tx, claims.ID)
	})
}

func (m *provider) revokeGrant(ctx context.Context, c *client, g delegation.Grant) error {
	if g.ClientID != c.ID {
		return errNotItsToken
	}
	// Ending a grant is never rate limited, and a grant that has already ended costs no write.
	if _, err := m.Params().Grants.Standing(ctx, g.TenantID, g.ID); errors.Is(err, delegation.ErrOver) {
		return errInvalidToken
	}
	return m.endGrant(ctx, g)
}

func (m *provider) endGrant(ctx context.Context, g delegation.Grant) error {
	return m.Params().Database.Write(ctx, g.TenantID, func(tx *database.Tx) error {
		if ended, err := m.Params().Grants.End(tx, delegation.Filter{ClientID: g.ClientID, ID: g.ID}); err != nil || ended == 0 {
			return err
		}
		return m.Params().Events.Publish(tx, Revoked{UserID: g.UserID, ClientID: g.ClientID, SessionID: g.ID})
	})
}
