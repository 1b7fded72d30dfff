package oidc_provider

import (
	"cmp"
	"context"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

type tokenResponse struct {
	AccessToken  string `json:"access_token"`
	TokenType    string `json:"token_type"`
	ExpiresIn    int64  `json:"expires_in"`
	Scope        string `json:"scope"`
	RefreshToken string `json:"refresh_token,omitempty"`
	IDToken      string `json:"id_token,omitempty"`
}

// token authenticates the client first, so that one which was deleted learns of it and can register again.
func (m *provider) token(x *exchange) (http_server.Raw, error) {
	if len(x.form) == 0 {
		_, err := x.required("grant_type")
		return http_server.Raw{}, err
	}
	c, err := m.authenticate(x, tokenPath)
	if err != nil {
		return http_server.Raw{}, err
	}
	grantType, err := x.required("grant_type")
	if err != nil {
		return http_server.Raw{}, err
	}
	var grant func(*exchange, *client) (tokenResponse, error)
	switch grantType {
	case byCode:
		grant = m.redeemCode
	case byRefresh:
		grant = m.refresh
	case byCredentials:
		grant = m.issueToClient
	case byDevice:
		grant = m.pollDevice
	default:
		return http_server.Raw{}, because(errUnsupportedGrant, "grant_type must be one of %s", strings.Join(grantTypes, ", "))
	}
	if err := cmp.Or(c.checkGrantType(grantType), x.once("scope", "redirect_uri", "code_verifier")); err != nil {
		return http_server.Raw{}, err
	}
	response, err := grant(x, c)
	if err != nil {
		return http_server.Raw{}, err
	}
	m.issuances[grantType].Add(1)
	x.Header().Set("Pragma", "no-cache") // RFC 6749 asks for it beside Cache-Control.
	return answerJSON(response)
}

var verifierPattern = lazy.Regexp(`^[A-Za-z0-9._~-]{43,128}$`)

// redeemCode checks the client and the verifier first, so that someone who has only seen the code can neither use it up nor end its grant.
func (m *provider) redeemCode(x *exchange, c *client) (tokenResponse, error) {
	text, err := x.required("code")
	if err != nil {
		return tokenResponse{}, err
	}
	held, ok := unseal[code](m, forCode, x.tenantID, text)
	uri, verifier := x.form.Get("redirect_uri"), x.form.Get("code_verifier")
	switch {
	case !ok:
		err = because(errInvalidGrant, "The code is not one that this issuer gave out")
	case held.ClientID != c.ID:
		err = because(errInvalidGrant, "The code was issued to another client")
	case (uri != "" || !held.Implied) && !slices.Equal(digest(uri), held.RedirectURI):
		err = because(errInvalidGrant, "redirect_uri must be the same as in the authorization request")
	case held.Challenge == "" && m.settings.StrictClients: // The request began before the setting was on.
		err = because(errInvalidGrant, "The authorization request had no code_challenge, which is required")
	case held.Challenge == "" && verifier != "":
		err = because(errInvalidGrant, "code_verifier was sent, and the authorization request had no code_challenge")
	case held.Challenge != "" && !verifierPattern().MatchString(verifier):
		err = because(errInvalidGrant, "code_verifier is required, and must be 43 to 128 letters, digits and the marks . _ ~ -")
	case held.Challenge != "" && subtle.ConstantTimeCompare([]byte(base64.RawURLEncoding.EncodeToString(digest(verifier))), []byte(held.Challenge)) != 1:
		err = because(errInvalidGrant, "code_verifier does not match the code_challenge")
	}
	if err != nil {
		return tokenResponse{}, err
	}
	return m.renew(x, c, renewal{what: "code", nonce: held.Nonce}, func(check delegation.Check) (delegation.Renewal, error) {
		return m.Params().Grants.Redeem(x.Context(), x.tenantID, held.GrantID, check)
	})
}

func (m *provider) refresh(x *exchange, c *client) (tokenResponse, error) {
	token, err := x.required("refresh_token")
	if err != nil {
		return tokenResponse{}, err
	}
	narrowed, err := parseScope(x.form.Get("scope"))
	if err != nil {
		return tokenResponse{}, err
	}
	return m.renew(x, c, renewal{what: "refresh token", narrowed: narrowed}, func(check delegation.Check) (delegation.Renewal, error) {
		return m.Params().Grants.Refresh(x.Context(), x.tenantID, c.ID, token, check)
	})
}

// renewal is what a request for a user's tokens asks, beside its resource.
type renewal struct {
	// what names the thing that is spent.
	what  string
	nonce string
	// narrowed, unless it is empty, is the most that this one access token may have.
	narrowed []string
}

// renew does everything that can fail before it uses up the code or token, so that an outage leaves no client without one.
func (m *provider) renew(x *exchange, c *client, asked renewal, spend func(delegation.Check) (delegation.Renewal, error)) (tokenResponse, error) {
	ctx := x.Context()
	sign, err := m.keys.Signer(ctx)
	if err != nil {
		return tokenResponse{}, err
	}
	var access *accessClaims
	renewed, err := spend(func(s delegation.Standing) (err error) {
		if access, err = m.accessFor(ctx, c, s, asked.narrowed, x.form["resource"]); err != nil {
			return err
		}
		return m.keepWhileUsed(ctx, c, s.ExpiresAt)
	})
	if err != nil {
		return tokenResponse{}, inGrantTerms(err, asked.what)
	}
	// No token outlives its grant.
	response, err := m.signAccess(sign, c, access, min(renewed.TokenLife, renewed.ExpiresAt.Sub(m.Now().Truncate(time.Second))))
	if c.uses(byRefresh) {
		response.RefreshToken = renewed.RefreshToken
	}
	if err == nil && slices.Contains(access.scopes(), scopeOpenID) {
		response.IDToken, err = sign(idTokenType, idTokenFor(renewed.Standing, access, response.AccessToken, asked.nonce))
	}
	return response, err
}

func inGrantTerms(err error, what string) error {
	refusal, _ := errors.AsType[*kit.Error](err)
	switch {
	case errors.Is(err, delegation.ErrUnknown):
		return because(errInvalidGrant, "The %s is not one that this issuer gave out, or has long expired", what)
	case errors.Is(err, delegation.ErrOtherClient):
		return because(errInvalidGrant, "The %s was issued to another client", what)
	case errors.Is(err, delegation.ErrOver):
		return because(errInvalidGrant, "The %s has expired, or the user has signed out or revoked it", what)
	case errors.Is(err, delegation.ErrReused):
		return because(errInvalidGrant, "The %s was used before, so every token of its grant is now revoked", what)
	case refusal != nil && !isOAuthError(refusal) && refusal.Status == http.StatusForbidden: // A disabled user, or a hook's veto.
		return because(errInvalidGrant, "%s", refusal.Message)
	}
	return err
}

// accessFor returns the claims of a grant's next access token, less its times.
func (m *provider) accessFor(ctx context.Context, c *client, s delegation.Standing, narrowed, named []string) (*accessClaims, error) {
	if !c.admits(s.User) {
		return nil, because(errInvalidGrant, "%s", whyNotAdmitted(s.User).Message)
	}
	// A grant that skipped consent must stop working once the client is no longer first-party.
	if s.FirstParty && !c.FirstParty {
		return nil, because(errInvalidGrant, "The client is no longer first-party, so the user has to allow it")
	}
	// A metadata document or the settings can take a client's credentials away.
	if c.Public && !s.Public {
		return nil, because(errInvalidGrant, "The grant was made when the client had to authenticate, and it is now public")
	}
	resources, err := m.oneResource(c, s.Resources, named)
	if err != nil {
		return nil, err
	}
	scopes := s.Scopes
	if len(narrowed) > 0 {
		// MCP clients add offline_access whether they have it or not.
		if !containsAll(slices.Concat(s.Scopes, s.Dropped, []string{scopeOffline}), narrowed) {
			return nil, because(errInvalidScope, "scope cannot go beyond what the user allowed, which is '%s'", strings.Join(s.Scopes, " "))
		}
		scopes = filter(s.Scopes, func(scope string) bool { return slices.Contains(narrowed, scope) })
	}
	scopes = m.grantable(c, holderOf(s), scopes, resources)
	claims := &accessClaims{
		Audience: audienceOf(c, resources), Scope: strings.Join(scopes, " "), Permissions: permissionsAmong(scopes),
		SessionID: s.ID, AuthTime: s.AuthenticatedAt.Unix(), AMR: s.AMR,
	}
	if claims.Subject = s.UserID; !s.FirstParty {
		return claims, nil
	}
	if len(resources) == 0 {
		claims.Audience = append(claims.Audience, m.audience)
	}
	claims.Roles, claims.Permissions = append([]string{}, s.User.Roles...), m.wholePermissions(c, s, resources)
	claims.extra, err = m.Params().Grants.Claims(ctx, s)
	return claims, err
}

// wholePermissions returns the permissions for a first-party client's token. A
// shared resource that the client does not list as its own sees only its own scopes.
func (m *provider) wholePermissions(c *client, s delegation.Standing, resources []string) []string {
	if len(resources) > 0 && c.ownResource(resources[0]) == "" {
		return permission.Common(s.Permissions, m.resources[canonicalResource(resources[0])].Scopes)
	}
	return append([]string{}, s.Permissions...)
}

// oneResource returns the resource of a token as a list, which is empty where it has none. A token for
// two could be replayed by either service at the other.
func (m *provider) oneResource(c *client, granted, named []string) ([]string, error) {
	if len(tidy(named)) == 0 {
		named = granted
	}
	resources, err := m.resourcesFor(c, named)
	switch {
	case err != nil:
		return nil, err
	case len(resources) > 1:
		return nil, because(errInvalidTarget, "An access token is for one resource; name it in resource")
	case len(resources) == 1 && !slices.ContainsFunc(granted, func(g string) bool { return canonicalResource(g) == canonicalResource(resources[0]) }):
		return nil, because(errInvalidTarget, "The resource '%s' was not in the authorization request", resources[0])
	}
	return resources, nil
}

func audienceOf(c *client, resources []string) audience {
	if len(resources) == 0 {
		return audience{c.ID}
	}
	return resources
}
