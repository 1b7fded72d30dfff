package oidc_provider

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	assertionType = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
	// maxAssertionLife bounds how long a used assertion has to be remembered.
	maxAssertionLife = time.Hour
	clockSkew        = time.Minute
)

var assertionAlgorithms = strings.Fields("RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA")

// subjectOfAssertion reads the unverified subject, only to find whose keys to check the assertion with.
func subjectOfAssertion(text string) string {
	var claims jwt.RegisteredClaims
	_, _, _ = jwt.NewParser().ParseUnverified(text, &claims)
	return claims.Subject
}

// checkAssertion follows RFC 7523, and uses the assertion up.
func (m *provider) checkAssertion(ctx context.Context, c *client, text, path string) error {
	if !c.hasKeys() {
		return because(errInvalidClient, "The client has neither jwks nor jwks_uri, so it cannot use private_key_jwt")
	}
	if c.selfRegistered() { // Or a stranger could have keys fetched, and rows written, without limit.
		if err := traffic.CountAsStranger(ctx); err != nil {
			return err
		}
	}
	var claims jwt.RegisteredClaims
	_, err := jwt.ParseWithClaims(text, &claims, func(token *jwt.Token) (any, error) {
		keyID, _ := token.Header["kid"].(string)
		return m.keysOf(ctx, c, keyID)
	}, jwt.WithValidMethods(assertionAlgorithms), jwt.WithIssuer(c.ID), jwt.WithSubject(c.ID),
		jwt.WithExpirationRequired(), jwt.WithLeeway(clockSkew), jwt.WithTimeFunc(m.Now))
	// OpenID Connect specifies the token endpoint as the audience, and newer advice specifies
	// the issuer. An assertion that also names another server could be replayed from there.
	issuer := m.issuer(c.TenantID)
	ours := []string{issuer, issuer + tokenPath, issuer + path}
	switch limited, isLimit := errors.AsType[*kit.Error](err); {
	case isLimit:
		return limited
	case err != nil:
		return because(errInvalidClient, "client_assertion is not valid: %.300s", err)
	case len(claims.Audience) == 0 || !containsAll(ours, claims.Audience):
		return because(errInvalidClient, "The aud of client_assertion must be %s", issuer)
	case claims.ID == "":
		return because(errInvalidClient, "client_assertion must have a jti")
	case claims.ExpiresAt.After(m.Now().Add(maxAssertionLife + clockSkew)):
		return because(errInvalidClient, "client_assertion must expire within an hour")
	}
	return m.Params().Database.Write(ctx, c.TenantID, func(tx *database.Tx) error {
		first, err := spend(tx, digest("assertion "+c.ID+" "+claims.ID), claims.ExpiresAt.UTC())
		if err == nil && !first {
			return because(errInvalidClient, "client_assertion has been used before; make a new one, with a new jti, for each request")
		}
		return err
	})
}
