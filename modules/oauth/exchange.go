package oauth

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"
)

// The ways in which a client can send its secret, by their names in discovery.
const (
	secretInHeader = "client_secret_basic"
	secretInBody   = "client_secret_post"
)

var errTokenEndpointDown = errors.New("the provider is failing or overloaded")

// authMethods returns the client authentication methods to try, the more likely first. Discovery lists only
// what the server offers, so if it offers both or does not say, the client may be registered for either.
func (p *provider) authMethods(e *endpoints) []string {
	header, body := slices.Contains(e.AuthMethods, secretInHeader), slices.Contains(e.AuthMethods, secretInBody)
	switch learnt := p.authMethod.Load(); {
	case p.ClientSecret == "" && p.signingKey == nil:
		return []string{secretInBody} // Only the client's id is sent.
	case p.AuthMethod != "":
		return []string{p.AuthMethod}
	case header && !body:
		return []string{secretInHeader}
	case body && !header, p.Type != generic:
		return []string{secretInBody}
	case learnt != nil:
		return *learnt
	}
	return []string{secretInHeader, secretInBody}
}

// exchange exchanges the provider's code for its tokens. It sends the code a second time only
// if the provider refused the client, and no sign-in has yet shown which method is right.
func (p *provider) exchange(ctx context.Context, e *endpoints, callback, code, verifier string) (_ *oauth2.Token, err error) {
	config := p.config(e, callback)
	if p.signingKey != nil {
		if config.ClientSecret, err = p.appleSecret(); err != nil {
			return nil, err
		}
	}
	var failures []error
	methods := p.authMethods(e)
	for i, method := range methods {
		if config.Endpoint.AuthStyle = oauth2.AuthStyleInParams; method == secretInHeader {
			config.Endpoint.AuthStyle = oauth2.AuthStyleInHeader
		}
		token, err := config.Exchange(context.WithValue(ctx, oauth2.HTTPClient, p.client), code, oauth2.VerifierOption(verifier))
		if err == nil {
			p.authMethod.Store(&[]string{method})
			return token, nil
		}
		refusal, ok := errors.AsType[*oauth2.RetrieveError](err)
		if !ok {
			return nil, errors.Join(append(failures, err)...)
		}
		// The library's error text has the whole response, which may quote what was sent.
		failures = append(failures, fmt.Errorf("the token endpoint answered %d %.60q to %s", refusal.Response.StatusCode, refusal.ErrorCode, method))
		if refusal.ErrorCode == "invalid_grant" && i > 0 {
			// The refused attempt may have used up the code, so the next sign-in starts with this method.
			p.authMethod.CompareAndSwap(nil, &[]string{method, methods[0]})
		}
		if status := refusal.Response.StatusCode; status == http.StatusTooManyRequests || status >= http.StatusInternalServerError {
			return nil, fmt.Errorf("%w: %w", errTokenEndpointDown, errors.Join(failures...))
		}
		if refusal.ErrorCode == "invalid_grant" {
			break
		}
	}
	return nil, errors.Join(failures...)
}

// appleSecret signs a new client secret for each exchange, since one that is set by hand expires within six months.
func (p *provider) appleSecret() (string, error) {
	now, audience := time.Now(), p.Issuer
	if p.hasIssuer(appleIssuers) {
		audience = appleIssuers[0]
	}
	token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims{
		"iss": p.TeamID, "sub": p.ClientID, "aud": audience, "iat": now.Unix(), "exp": now.Add(5 * time.Minute).Unix(),
	})
	token.Header["kid"] = p.KeyID
	return token.SignedString(p.signingKey)
}
