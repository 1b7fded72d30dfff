package auth

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"strings"
	"sync"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/delegation"
)

// Every OpenID Connect client must be able to check this algorithm, and many check no other.
const providerAlgorithm = "RS256"

// providerKeys implements delegation.Keys.
type providerKeys struct {
	m *AuthManager
	// making lets one request generate the first key while the others wait for it.
	making sync.Mutex
}

func (p *providerKeys) atLeastOne(ctx context.Context) ([]signingKey, error) {
	set := p.m.providerKeys
	if keys, err := set.keys(ctx); err != nil || len(keys) > 0 {
		return keys, err
	}
	p.making.Lock()
	defer p.making.Unlock()
	if keys, err := set.keys(ctx); err != nil || len(keys) > 0 {
		return keys, err
	}
	if _, err := p.m.rotate(ctx, set, providerAlgorithm, false, func(keys []signingKey) bool { return len(keys) > 0 }); err != nil {
		return nil, err
	}
	keys, err := set.keys(ctx)
	if len(keys) == 0 {
		return nil, cmp.Or(err, errNoKeys)
	}
	return keys, nil
}

func (p *providerKeys) Signer(ctx context.Context) (delegation.Sign, error) {
	keys, err := p.atLeastOne(ctx)
	if err != nil {
		return nil, err
	}
	key := p.m.signerAmong(keys)
	return func(kind string, claims jwt.Claims) (string, error) {
		token := jwt.NewWithClaims(key.algorithm.method, claims)
		token.Header["kid"], token.Header["typ"] = key.id, kind
		return token.SignedString(key.private)
	}, nil
}

func (p *providerKeys) Parse(ctx context.Context, text, kind string, into jwt.Claims) (keyID string, err error) {
	keys, err := p.m.providerKeys.keys(ctx)
	if err != nil {
		return "", err
	}
	_, err = jwt.ParseWithClaims(text, into, func(token *jwt.Token) (any, error) {
		keyID, _ = token.Header["kid"].(string)
		key, found := firstKey(keys, func(k signingKey) bool { return k.id == keyID })
		if given, _ := token.Header["typ"].(string); !found || given != kind {
			return nil, delegation.ErrUnknown
		}
		return key.private.Public(), nil
	}, jwt.WithValidMethods([]string{providerAlgorithm}), jwt.WithStrictDecoding(), jwt.WithoutClaimsValidation())
	if err != nil {
		return "", delegation.ErrUnknown
	}
	return keyID, nil
}

func (p *providerKeys) Published(ctx context.Context, keyID string) (bool, error) {
	keys, err := p.m.providerKeys.keys(ctx)
	_, published := p.m.keyByID(keys, keyID)
	return published, err
}

func (p *providerKeys) Set(ctx context.Context) (json.RawMessage, time.Duration, error) {
	keys, err := p.atLeastOne(ctx)
	if err != nil {
		return nil, 0, err
	}
	public, err := p.m.published(keys)
	if err != nil {
		return nil, 0, err
	}
	set, err := json.Marshal(map[string][]JWK{"keys": public})
	return set, p.m.settings.KeySetMaxAge, err
}

// isProvidersToken verifies nothing. It only decides which code checks the token.
func isProvidersToken(text string) bool {
	encoded, _, _ := strings.Cut(text, ".")
	header, err := base64.RawURLEncoding.DecodeString(encoded)
	return err == nil && bytes.Contains(header, []byte(`"typ":"`+bearer.ProviderType+`"`))
}
