package oidc_provider

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// The typ headers beside bearer.ProviderType. They keep a token of one kind from serving as another.
const (
	idTokenType     = "JWT"
	logoutTokenType = "logout+jwt" //nolint:gosec // It is a media type.
)

// maxPermissionBytes keeps a token within a cookie, and the header buffers of proxies.
const maxPermissionBytes = 1800

// audience is written as a string if it has one entry, since some verifiers do not accept a list.
type audience []string

func (a audience) MarshalJSON() ([]byte, error) {
	if len(a) == 1 {
		return json.Marshal(a[0])
	}
	return json.Marshal([]string(a))
}

func (a *audience) UnmarshalJSON(data []byte) error {
	return (*jwt.ClaimStrings)(a).UnmarshalJSON(data)
}

// accessClaims follows RFC 9068. A client's own token has no SessionID.
type accessClaims struct {
	jwt.RegisteredClaims
	Audience           audience `json:"aud"`
	ClientID           string   `json:"client_id"`
	TenantID           string   `json:"tenant_id"`
	Scope              string   `json:"scope"`
	SessionID          string   `json:"sid,omitempty"`
	AuthTime           int64    `json:"auth_time,omitempty"`
	AMR                []string `json:"amr,omitempty"`
	Roles              []string `json:"roles,omitzero"`
	Permissions        []string `json:"permissions,omitzero"`
	PermissionsOmitted bool     `json:"permissions_omitted,omitempty"`

	extra json.RawMessage // an object of the hooks' claims
}

func (c *accessClaims) scopes() []string { return strings.Fields(c.Scope) }

// resources returns the token's resource as a list, or nil where its audience is its client.
func (c *accessClaims) resources() []string {
	if c.Audience[0] == c.ClientID {
		return nil
	}
	return c.Audience
}

// signAccess fills in the issuer and the times.
func (m *provider) signAccess(sign delegation.Sign, c *client, claims *accessClaims, life time.Duration) (tokenResponse, error) {
	issued := m.Now().Truncate(time.Second)
	if life = life.Truncate(time.Second); life <= 0 {
		return tokenResponse{}, because(errInvalidGrant, "The user's session has expired")
	}
	claims.Issuer, claims.ID, claims.ClientID, claims.TenantID = m.issuer(c.TenantID), kit.NewID(), c.ID, c.TenantID
	claims.IssuedAt, claims.ExpiresAt = jwt.NewNumericDate(issued), jwt.NewNumericDate(issued.Add(life))
	if len(strings.Join(claims.Permissions, `","`)) > maxPermissionBytes {
		claims.Permissions, claims.PermissionsOmitted = nil, true
	}
	all, err := claims.withExtra()
	if err != nil {
		return tokenResponse{}, err
	}
	token, err := sign(bearer.ProviderType, all)
	return tokenResponse{AccessToken: token, TokenType: "Bearer", ExpiresIn: int64(life / time.Second), Scope: claims.Scope}, err
}

// withExtra adds the hooks' claims, except any whose name this kind of token already uses. The hook may have been written before the provider was added.
func (c *accessClaims) withExtra() (jwt.Claims, error) {
	if c.extra == nil {
		return c, nil
	}
	own, err := json.Marshal(c)
	var ours, theirs map[string]json.RawMessage
	if err := cmp.Or(err, json.Unmarshal(own, &ours), json.Unmarshal(c.extra, &theirs)); err != nil {
		return nil, err
	}
	all := jwt.MapClaims{}
	for name, value := range theirs {
		if ours[strings.ToLower(name)] == nil {
			all[name] = value
		}
	}
	for name, value := range ours {
		all[name] = value
	}
	return all, nil
}

// userClaims are the same in an ID token and at the userinfo endpoint.
type userClaims struct {
	TenantID          string   `json:"tenant_id"`
	Name              string   `json:"name,omitempty"`
	GivenName         string   `json:"given_name,omitempty"`
	FamilyName        string   `json:"family_name,omitempty"`
	PreferredUsername string   `json:"preferred_username,omitempty"`
	Picture           string   `json:"picture,omitempty"`
	Locale            string   `json:"locale,omitempty"`
	UpdatedAt         int64    `json:"updated_at,omitempty"`
	Email             string   `json:"email,omitempty"`
	EmailVerified     *bool    `json:"email_verified,omitempty"`
	Roles             []string `json:"roles,omitzero"`
	Groups            []string `json:"groups,omitzero"`
}

func claimsOf(u user.User, scopes []string) userClaims {
	claims := userClaims{TenantID: u.TenantID}
	if slices.Contains(scopes, scopeProfile) {
		claims.Name, claims.GivenName, claims.FamilyName = cmp.Or(u.DisplayName, strings.TrimSpace(u.FirstName+" "+u.LastName)), u.FirstName, u.LastName
		claims.PreferredUsername, claims.Picture, claims.Locale, claims.UpdatedAt = u.Username, u.AvatarURL, u.Locale, u.UpdatedAt.Unix()
	}
	if slices.Contains(scopes, scopeEmail) {
		claims.Email, claims.EmailVerified = u.Email, new(u.EmailProved())
	}
	if slices.Contains(scopes, scopeRoles) {
		claims.Roles = append([]string{}, u.Roles...)
	}
	if slices.Contains(scopes, scopeGroups) {
		claims.Groups = append([]string{}, u.Roles...)
	}
	return claims
}

type idClaims struct {
	jwt.RegisteredClaims
	Audience   string   `json:"aud"`
	SessionID  string   `json:"sid"`
	AuthTime   int64    `json:"auth_time"`
	AMR        []string `json:"amr"`
	Nonce      string   `json:"nonce,omitempty"`
	AccessHash string   `json:"at_hash"`
	userClaims
}

func idTokenFor(s delegation.Standing, access *accessClaims, accessToken, nonce string) *idClaims {
	hash := digest(accessToken)
	claims := &idClaims{
		RegisteredClaims: access.RegisteredClaims, Audience: s.ClientID, SessionID: s.ID, AuthTime: access.AuthTime, AMR: append([]string{}, s.AMR...),
		Nonce: nonce, AccessHash: base64.RawURLEncoding.EncodeToString(hash[:len(hash)/2]), userClaims: claimsOf(s.User, access.scopes()),
	}
	claims.ID = kit.NewID()
	return claims
}

// readHint returns the claims of an ID token of the tenant, expired or not. Any other text is delegation.ErrUnknown.
func (m *provider) readHint(ctx context.Context, tenantID, text string) (*idClaims, error) {
	var claims idClaims
	_, err := m.keys.Parse(ctx, text, idTokenType, &claims)
	if err == nil && (claims.Issuer != m.issuer(tenantID) || claims.TenantID != tenantID) {
		err = delegation.ErrUnknown
	}
	return &claims, err
}
