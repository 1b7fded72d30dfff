package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/internal/standing"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

// introspection follows RFC 7662. For an inactive token it holds nothing else.
type introspection struct {
	Active      bool     `json:"active"`
	TokenType   string   `json:"token_type,omitempty"`
	Issuer      string   `json:"iss,omitempty"`
	Subject     string   `json:"sub,omitempty"`
	Audience    audience `json:"aud,omitempty"`
	ClientID    string   `json:"client_id,omitempty"`
	TenantID    string   `json:"tenant_id,omitempty"`
	SessionID   string   `json:"sid,omitempty"`
	ID          string   `json:"jti,omitempty"`
	Scope       string   `json:"scope,omitempty"`
	IssuedAt    int64    `json:"iat,omitempty"`
	ExpiresAt   int64    `json:"exp,omitempty"`
	Roles       []string `json:"roles,omitzero"`
	Permissions []string `json:"permissions,omitzero"`
}

// isJWT tells an access token from a refresh token, so that token_type_hint is never needed.
func isJWT(token string) bool { return strings.Contains(token, ".") }

func (m *provider) introspect(x *exchange) (http_server.Raw, error) {
	ctx := x.Context()
	asker, err := m.authenticate(x, introspectPath)
	if err != nil {
		return http_server.Raw{}, err
	}
	if asker.Public {
		return http_server.Raw{}, because(errInvalidClient, "A public client cannot introspect tokens, because it cannot authenticate")
	}
	// A service introspects on each of its requests, as a proxy does at /auth/verify, so it is not rate limited.
	if !asker.selfRegistered() {
		traffic.Spare(ctx)
	} else if err := traffic.CountAsStranger(ctx); err != nil {
		return http_server.Raw{}, err
	}
	token, err := x.required("token")
	if err != nil {
		return http_server.Raw{}, err
	}
	inspect := m.inspectRefreshToken
	if isJWT(token) {
		inspect = m.inspectAccessToken
	}
	found, err := inspect(ctx, asker, token)
	if errors.Is(err, errInvalidToken) || errors.Is(err, delegation.ErrUnknown) {
		return answerJSON(introspection{})
	} else if err != nil {
		return http_server.Raw{}, err
	}
	found.Active, found.Issuer, found.TenantID = true, m.issuer(x.tenantID), x.tenantID
	return answerJSON(found)
}

func (m *provider) inspectAccessToken(ctx context.Context, asker *client, text string) (introspection, error) {
	t, claims, err := m.parseAccessToken(ctx, text)
	if err != nil {
		return introspection{}, err
	}
	if resources := claims.resources(); t.tenantID != asker.TenantID || t.clientID != asker.ID && (resources == nil || asker.ownResource(resources[0]) == "") {
		return introspection{}, errInvalidToken
	}
	now, err := m.stillHeld(ctx, t, claims)
	return introspection{
		TokenType: "Bearer", Subject: claims.Subject, Audience: claims.Audience, ClientID: t.clientID, SessionID: t.grantID, ID: claims.ID,
		IssuedAt: claims.IssuedAt.Unix(), ExpiresAt: claims.ExpiresAt.Unix(),
		Scope: strings.Join(now.scopes, " "), Roles: now.roles, Permissions: now.permissions,
	}, err
}

// inspectForService handles POST /auth/introspect, whose caller may ask about any access token of its tenant.
func (m *provider) inspectForService(ctx context.Context, tenantID, text string) (standing.TokenIntrospection, error) {
	t, claims, err := m.parseAccessToken(ctx, text)
	if err != nil || t.tenantID != tenantID {
		return standing.TokenIntrospection{}, cmp.Or(err, error(errInvalidToken))
	}
	now, err := m.stillHeld(ctx, t, claims)
	found := standing.TokenIntrospection{
		Active: true, Subject: claims.Subject, TenantID: tenantID, SessionID: t.grantID, ClientID: t.clientID, Audience: claims.Audience,
		ExpiresAt: claims.ExpiresAt.Unix(), Scope: strings.Join(now.scopes, " "), Roles: now.roles, Permissions: now.permissions,
	}
	if slices.Contains(now.scopes, scopeEmail) {
		found.Email, found.EmailVerified = now.user.Email, new(now.user.EmailProved())
	}
	return found, err
}

// held is the part of what an access token was given that it still has. A client's own token has no user.
type held struct {
	scopes, roles, permissions []string
	user                       user.User
}

// stillHeld returns errInvalidToken for a token that is no longer valid.
func (m *provider) stillHeld(ctx context.Context, t *accessToken, claims *accessClaims) (held, error) {
	c, err := m.clientOfToken(ctx, t)
	if err != nil {
		return held{}, err
	}
	resources := claims.resources()
	if _, err := m.resourcesFor(c, resources); err != nil {
		return held{}, errTokenRevoked
	}
	if t.grantID == "" {
		permissions := permission.Common(claims.scopes(), m.heldBy(c, resources))
		return held{scopes: permissions, permissions: permissions}, m.checkOwnToken(ctx, c, claims)
	}
	s, err := m.standingOf(ctx, c, t.grantID)
	if err != nil {
		return held{}, err
	}
	now := held{scopes: m.grantable(c, holderOf(s), claims.scopes(), resources), user: s.User}
	if now.permissions = permissionsAmong(now.scopes); s.FirstParty {
		now.roles = filter(claims.Roles, func(role string) bool { return slices.Contains(s.User.Roles, role) })
		if now.permissions = m.wholePermissions(c, s, resources); !claims.PermissionsOmitted {
			now.permissions = permission.Common(claims.Permissions, now.permissions)
		}
	}
	return now, nil
}

func revokedKey(tokenID string) []byte { return digest("token " + tokenID) }

// checkOwnToken is for a token of the client credentials grant, which has no session to end.
func (m *provider) checkOwnToken(ctx context.Context, c *client, claims *accessClaims) error {
	// A token issued before the client was created belongs to an earlier client with the same id.
	if !c.uses(byCredentials) || claims.IssuedAt.Unix() < c.CreatedAt.Unix() {
		return errTokenRevoked
	}
	revoked, err := m.revoked.Get(ctx, c.TenantID, claims.ID)
	if revoked {
		return errTokenRevoked
	}
	return err
}

// inspectRefreshToken reports only to the token's own client, since no service should ever see a refresh token.
func (m *provider) inspectRefreshToken(ctx context.Context, asker *client, text string) (introspection, error) {
	g, usable, err := m.Params().Grants.OfRefreshToken(ctx, asker.TenantID, text)
	if err != nil || !usable {
		return introspection{}, cmp.Or(err, error(errInvalidToken))
	}
	s, err := m.standingOf(ctx, asker, g.ID)
	return introspection{
		TokenType: "refresh_token", Subject: g.UserID, ClientID: g.ClientID, SessionID: g.ID, ExpiresAt: g.ExpiresAt.Unix(),
		Scope: strings.Join(m.grantable(asker, holderOf(s), g.Scopes, g.Resources), " "),
	}, err
}
