package auth

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/packed"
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
	EmailVerified      *bool    `json:"email_verified,omitempty"`
	Roles              []string `json:"roles"`
	Permissions        []string `json:"permissions,omitzero"`
	PermissionsOmitted bool     `json:"permissions_omitted,omitempty"`
	AMR                []string `json:"amr"`
	Actor              *actor   `json:"act,omitempty"`

	extra json.RawMessage // an object of the hooks' claims
}

// extended is claims with the hooks' own added.
type extended struct{ *claims }

func (e extended) MarshalJSON() ([]byte, error) {
	data, err := json.Marshal(e.claims)
	if err != nil {
		return nil, err
	}
	data[len(data)-1] = ','
	return append(data, e.extra[1:]...), nil
}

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
	if session.ImpersonatorID != "" {
		c.Actor = &actor{session.ImpersonatorID}
	}
	// An application's hook may have been setting this claim since before Latchkey did, so the hook's value wins.
	var hooked struct {
		EmailVerified json.RawMessage `json:"email_verified"`
	}
	if extra == nil || json.Unmarshal(extra, &hooked) != nil || hooked.EmailVerified == nil {
		c.EmailVerified = new(u.EmailProved())
	}
	token := jwt.NewWithClaims(key.algorithm.method, c)
	if token.Header["kid"] = key.id; extra != nil {
		token.Claims = extended{c}
	}
	unsigned, err := token.SigningString()
	if len(unsigned)+len(".")+base64.RawURLEncoding.EncodedLen(key.algorithm.signatureBytes) > maxTokenBytes {
		c.Permissions, c.PermissionsOmitted = nil, true
		unsigned, err = token.SigningString()
	}
	if err != nil {
		return "", err
	}
	signature, err := token.Method.Sign(unsigned, key.private)
	if err != nil {
		return "", err
	}
	text := unsigned + "." + token.EncodeSegment(signature)
	// A hook's claims may include one, such as nbf, that is checked only when the token is parsed.
	if extra == nil {
		m.noteVerified(bearer.Digest(text), verifiedToken{keyID: key.id, tenantID: u.TenantID, userID: u.ID, sessionID: session.ID, expires: c.ExpiresAt.UTC()})
	}
	return text, nil
}

// verifiedToken is the content of a token whose signature is valid.
type verifiedToken struct {
	keyID, tenantID, userID, sessionID string
	expires                            time.Time
}

func (m *AuthManager) noteVerified(digest [sha256.Size]byte, t verifiedToken) {
	m.verified.Set("", string(digest[:]), make(packed.Writer, 0, 192).Texts(t.keyID, t.tenantID, t.userID, t.sessionID).Time(t.expires))
}

func (m *AuthManager) findVerified(digest [sha256.Size]byte) (verifiedToken, bool) {
	r, found := m.verified.Get("", string(digest[:]))
	if !found {
		return verifiedToken{}, false
	}
	return verifiedToken{keyID: r.Text(), tenantID: r.Text(), userID: r.Text(), sessionID: r.Text(), expires: r.Time()}, true
}

// verifyAccessToken checks a signature once for each token that another process has
// signed, and its key and expiry every time.
func (m *AuthManager) verifyAccessToken(ctx context.Context, text string) (verifiedToken, error) {
	keys, err := m.own.keys(ctx)
	if err != nil {
		return verifiedToken{}, err
	}
	digest := bearer.Digest(text)
	token, seen := m.findVerified(digest)
	if !seen && m.provider.Admit != nil && isProvidersToken(text) {
		g, err := m.provider.Admit(ctx, text)
		return verifiedToken{tenantID: g.TenantID, userID: g.UserID, sessionID: g.ID}, err
	}
	if !seen {
		if token, err = m.parseAccessToken(keys, text); err != nil {
			return verifiedToken{}, err
		}
		m.noteVerified(digest, token)
	}
	if _, published := m.keyByID(keys, token.keyID); !published {
		return verifiedToken{}, ErrTokenInvalid
	}
	if !m.Now().Before(token.expires) {
		return verifiedToken{}, ErrTokenExpired
	}
	return token, nil
}

// checkedClaims are the claims that a token check uses. The others are not worth decoding.
type checkedClaims struct {
	jwt.RegisteredClaims
	Audience  string `json:"aud"`
	SessionID string `json:"sid"`
	TenantID  string `json:"tenant_id"`
}

func (c *checkedClaims) GetAudience() (jwt.ClaimStrings, error) {
	return jwt.ClaimStrings{c.Audience}, nil
}

func (m *AuthManager) parseAccessToken(keys []signingKey, text string) (verifiedToken, error) {
	var c checkedClaims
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
	return verifiedToken{keyID: keyID, tenantID: c.TenantID, userID: c.Subject, sessionID: c.SessionID, expires: c.ExpiresAt.UTC()}, nil
}
