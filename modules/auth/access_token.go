package auth

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/modules/kit"
)

// A larger token does not fit a cookie, or the header buffers of some proxies.
const maxTokenBytes = 4000

type claims struct {
	jwt.RegisteredClaims
	// The library would write a list of one, which some verifiers do not take.
	Audience           string   `json:"aud"`
	SessionID          string   `json:"sid"`
	TenantID           string   `json:"tenant_id"`
	UserID             string   `json:"user_id"`
	Username           string   `json:"username"`
	Email              string   `json:"email"`
	Roles              []string `json:"roles"`
	Permissions        []string `json:"permissions,omitzero"`
	PermissionsOmitted bool     `json:"permissions_omitted,omitempty"`
	AMR                []string `json:"amr"`

	extra json.RawMessage // an object of the hooks' claims
}

func (c *claims) MarshalJSON() ([]byte, error) {
	type plain claims
	data, err := json.Marshal((*plain)(c))
	if err != nil || c.extra == nil {
		return data, err
	}
	data[len(data)-1] = ','
	return append(data, c.extra[1:]...), nil
}

func (c *claims) GetAudience() (jwt.ClaimStrings, error) { return jwt.ClaimStrings{c.Audience}, nil }

func (m *AuthManager) signAccessToken(key signingKey, who holder, extra json.RawMessage, session sessionRow, issued time.Time, life time.Duration) (string, error) {
	u := who.user
	c := &claims{
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: m.settings.Issuer, Subject: u.ID, ID: kit.NewID(),
			IssuedAt: jwt.NewNumericDate(issued), ExpiresAt: jwt.NewNumericDate(issued.Add(life)),
		},
		Audience: m.settings.Audience, SessionID: session.ID, TenantID: u.TenantID, UserID: u.ID,
		Username: u.Username, Email: u.Email, Roles: u.Roles, Permissions: who.permissions, AMR: session.AMR, extra: extra,
	}
	token := jwt.NewWithClaims(key.algorithm.method, c)
	token.Header["kid"] = key.id
	unsigned, err := token.SigningString()
	if err != nil {
		return "", err
	}
	if len(unsigned)+len(".")+base64.RawURLEncoding.EncodedLen(key.algorithm.signatureBytes) > maxTokenBytes {
		c.Permissions, c.PermissionsOmitted = nil, true
	}
	return token.SignedString(key.private)
}

type tokenDigest [sha256.Size]byte

// verifiedToken is what a good signature has vouched for.
type verifiedToken struct {
	keyID, tenantID, userID, sessionID string
	expires                            time.Time
}

// verifyAccessToken checks a signature once for each token, and its key and
// expiry every time.
func (m *AuthManager) verifyAccessToken(ctx context.Context, text string) (verifiedToken, error) {
	keys, err := m.signingKeys(ctx)
	if err != nil {
		return verifiedToken{}, err
	}
	digest := tokenDigest(sha256.Sum256([]byte(text)))
	token, seen := m.verified.GetIfPresent(digest)
	if !seen {
		if token, err = m.parseAccessToken(keys, text); err != nil {
			return verifiedToken{}, err
		}
		m.verified.Set(digest, token)
	}
	if _, published := m.keyByID(keys, token.keyID); !published {
		return verifiedToken{}, ErrTokenInvalid
	}
	if !m.Now().Before(token.expires) {
		return verifiedToken{}, ErrTokenExpired
	}
	return token, nil
}

func (m *AuthManager) parseAccessToken(keys []signingKey, text string) (verifiedToken, error) {
	var c claims
	var keyID string
	_, err := jwt.ParseWithClaims(text, &c, func(token *jwt.Token) (any, error) {
		keyID, _ = token.Header["kid"].(string)
		// The key decides the algorithm; the token only has to agree.
		if key, ok := m.keyByID(keys, keyID); ok && token.Method.Alg() == key.algorithm.method.Alg() {
			return key.private.Public(), nil
		}
		return nil, ErrTokenInvalid
	}, jwt.WithIssuer(m.settings.Issuer), jwt.WithAudience(m.settings.Audience),
		jwt.WithExpirationRequired(), jwt.WithStrictDecoding(), jwt.WithTimeFunc(m.Now))
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return verifiedToken{}, ErrTokenExpired
	case err != nil:
		return verifiedToken{}, ErrTokenInvalid
	}
	return verifiedToken{keyID: keyID, tenantID: c.TenantID, userID: c.Subject, sessionID: c.SessionID, expires: c.ExpiresAt.Time}, nil
}
