package oidc_provider

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	assertionType = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
	// maxAssertionLife bounds how long a used assertion has to be remembered.
	maxAssertionLife = time.Hour
	clockSkew        = time.Minute

	maxClientKeys = 20
	keySetLife    = 5 * time.Minute
	// keySetPause is the least time between two fetches that an unknown key causes.
	keySetPause = 5 * time.Second
)

var assertionAlgorithms = strings.Fields("RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA")

// parseKeySet returns the keys that can check a signature. It passes over those of kinds that it does not know.
func parseKeySet(data []byte) (keys []jose.JSONWebKey, err error) {
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if json.Unmarshal(data, &set) != nil || len(set.Keys) > maxClientKeys {
		return nil, fmt.Errorf("must be a JSON Web Key Set of at most %d keys, as in {\"keys\": [...]}", maxClientKeys)
	}
	for _, text := range set.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(text) != nil {
			continue
		}
		if !key.IsPublic() {
			return nil, errors.New("must hold only public keys")
		}
		switch public := key.Key.(type) {
		case *rsa.PublicKey:
			// A stranger's larger key would only cost time.
			if bits := public.N.BitLen(); bits < 2048 || bits > 8192 {
				continue
			}
		case *ecdsa.PublicKey, ed25519.PublicKey:
		default:
			continue
		}
		if key.Use != "enc" {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil, errors.New("must hold a signing key: RSA of 2048 to 8192 bits, EC or Ed25519")
	}
	return keys, nil
}

// subjectOfAssertion only says whose keys to check it with.
func subjectOfAssertion(text string) string {
	var claims jwt.RegisteredClaims
	_, _, _ = jwt.NewParser().ParseUnverified(text, &claims)
	return claims.Subject
}

// checkAssertion follows RFC 7523, and spends the assertion.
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
	// OpenID Connect names the token endpoint, and the newer advice is the issuer. One that also names another server could be replayed from there.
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

// fetchedKeys is the last outcome of fetching a jwks_uri.
type fetchedKeys struct {
	keys []jose.JSONWebKey
	// fetched is when keys were, and tried when anything last was.
	fetched, tried time.Time
	err            error
}

// keysOf returns the client's key of an id, or with no id all of them.
func (m *provider) keysOf(ctx context.Context, c *client, keyID string) (set jwt.VerificationKeySet, err error) {
	named := func(key jose.JSONWebKey) bool { return keyID == "" || key.KeyID == "" || key.KeyID == keyID }
	var keys []jose.JSONWebKey
	if c.JWKSURI == "" {
		keys, err = parseKeySet([]byte(c.JWKS))
	} else {
		keys, err = m.fetchKeys(ctx, c, named)
	}
	for _, key := range keys {
		if named(key) {
			set.Keys = append(set.Keys, key.Key)
		}
	}
	if len(set.Keys) == 0 {
		return set, cmp.Or(err, errors.New("the client has no key with that kid"))
	}
	return set, nil
}

// fetchKeys asks again when its copy is old or lacks the wanted key, as it does once the client has rotated its keys.
func (m *provider) fetchKeys(ctx context.Context, c *client, wanted func(jose.JSONWebKey) bool) ([]jose.JSONWebKey, error) {
	place, now := bounded.Key{Group: c.Source, Name: c.JWKSURI}, m.Now()
	kept := m.keySets[c.selfRegistered()]
	known, _ := kept.Get(place)
	current := func() bool { return now.Sub(known.fetched) < keySetLife }
	if (!current() || !slices.ContainsFunc(known.keys, wanted)) && now.Sub(known.tried) >= keySetPause {
		if c.selfRegistered() {
			if err := m.countFetch(ctx); err != nil {
				return nil, err
			}
		}
		result, _, _ := m.fetching.Do(place.Group+" "+place.Name, func() (any, error) {
			next := known
			keys, err := m.downloadKeys(context.WithoutCancel(ctx), c)
			if next.tried, next.err = now, err; err == nil {
				next.keys, next.fetched = keys, now
			}
			kept.Set(place, next)
			return next, nil
		})
		known = result.(fetchedKeys)
	}
	if !current() {
		return nil, known.err
	}
	return known.keys, known.err
}

func (m *provider) downloadKeys(ctx context.Context, c *client) ([]jose.JSONWebKey, error) {
	answer, err := m.outbound[c.Source].Get(ctx, c.JWKSURI)
	if err != nil {
		return nil, errors.New("jwks_uri " + m.unreachable(c, err))
	}
	if answer.Status != http.StatusOK {
		return nil, fmt.Errorf("jwks_uri answered %d", answer.Status)
	}
	keys, err := parseKeySet(answer.Body)
	if err != nil {
		return nil, fmt.Errorf("the answer of jwks_uri %w", err)
	}
	return keys, nil
}
