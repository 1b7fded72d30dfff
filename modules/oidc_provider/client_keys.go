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
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/bounded"
)

const (
	maxClientKeys = 20
	keySetLife    = 5 * time.Minute
	// keySetPause is the least time between two fetches that an unknown key causes.
	keySetPause = 5 * time.Second
)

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
			// A larger key from a stranger would only waste time.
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

// fetchedKeys is the last outcome of fetching a jwks_uri.
type fetchedKeys struct {
	keys []jose.JSONWebKey
	// fetched is when keys were last fetched, and tried is when the last attempt was made.
	fetched, tried time.Time
	err            error
}

// keysOf returns the client's key with this id, or all of its keys if the id is empty.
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
