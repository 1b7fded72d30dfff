package auth_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
)

// publishedClaims checks a token with another library and only the key set.
func publishedClaims(s *Server, token string, algorithm jose.SignatureAlgorithm) (claims jwt.MapClaims) {
	s.T.Helper()
	var keys jose.JSONWebKeySet
	Must(s.T, json.Unmarshal([]byte(s.Get("//.well-known/jwks.json").OK().Body), &keys))
	for _, key := range keys.Keys {
		Equal(s.T, "a published key is public", key.IsPublic(), true)
	}
	signed, err := jose.ParseSignedCompact(token, []jose.SignatureAlgorithm{algorithm})
	Must(s.T, err)
	payload, err := signed.Verify(keys)
	Must(s.T, err)
	Must(s.T, json.Unmarshal(payload, &claims))
	return claims
}

func TestTokenVerifiesWithTheKeySet(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var earlier []string
		for _, algorithm := range []jose.SignatureAlgorithm{jose.RS256, jose.ES256, jose.EdDSA} {
			s := env.Start("auth.algorithm=" + string(algorithm))
			env.Advance(6 * time.Minute) // A new key is published before it signs.
			admin := s.Login("admin")
			claims := publishedClaims(s, admin.AccessToken, algorithm)
			issued := float64(env.Now().Unix())
			Equal(t, "jti", len(fmt.Sprint(claims["jti"])), 36)
			Equal(t, "claims", claims, jwt.MapClaims{
				"iss": "latchkey", "aud": "latchkey", "sub": admin.UserID, "user_id": admin.UserID, "iat": issued, "exp": issued + 900,
				"jti": claims["jti"], "sid": admin.Get("/auth/session").Text("session.id"), "tenant_id": "default",
				"username": "admin", "email": "admin@localhost", "email_verified": true, "roles": []any{"admin"}, "permissions": []any{"*"}, "amr": []any{"pwd"},
			})
			for _, token := range earlier {
				s.As(token).Get("/auth/me").OK()
			}
			earlier = append(earlier, admin.AccessToken)
			s.Stop()
		}
	})
}

func TestBadTokensAreRefused(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		s := env.Start()
		ada := s.AddUser("ada")
		admin := s.Login("admin")
		good := publishedClaims(s, admin.AccessToken, jose.RS256)
		kid := s.Get("//.well-known/jwks.json").Text("keys.0.kid")
		private, err := s.Auth.PrivateKey(t.Context())
		Must(t, err)
		der, err := x509.MarshalPKIXPublicKey(private.Public())
		Must(t, err)
		foreign, err := rsa.GenerateKey(rand.Reader, 2048)
		Must(t, err)
		sign := func(method jwt.SigningMethod, key, kid any, changes J) string {
			token := jwt.NewWithClaims(method, maps.Clone(good))
			token.Header["kid"] = kid
			maps.Copy(token.Claims.(jwt.MapClaims), changes)
			text, err := token.SignedString(key)
			Must(t, err)
			return text
		}
		ours := func(changes J) string { return sign(jwt.SigningMethodRS256, private, kid, changes) }
		s.As(ours(nil)).Get("/auth/me").OK()

		parts := strings.Split(admin.AccessToken, ".")
		for name, token := range map[string]string{
			"alg none":                  sign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, kid, nil),
			"HS256 with the public DER": sign(jwt.SigningMethodHS256, der, kid, nil),
			"HS256 with the public PEM": sign(jwt.SigningMethodHS256, pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}), kid, nil),
			"another algorithm":         sign(jwt.SigningMethodPS256, private, kid, nil),
			"another key":               sign(jwt.SigningMethodRS256, foreign, kid, nil),
			"unknown kid":               sign(jwt.SigningMethodRS256, private, "other", nil),
			"kid of another type":       sign(jwt.SigningMethodRS256, private, 1, nil),
			"another issuer":            ours(J{"iss": "other"}),
			"another audience":          ours(J{"aud": "other"}),
			"no audience":               ours(J{"aud": nil}),
			"no expiry":                 ours(J{"exp": nil}),
			"swapped payload":           parts[0] + "." + strings.Split(ours(J{"sub": ada.ID}), ".")[1] + "." + parts[2],
			"no signature":              parts[0] + "." + parts[1] + ".",
			"a refresh token":           admin.RefreshToken,
		} {
			if r := s.As(token).Get("/auth/me"); r.Status != 401 || r.Outcome() != "TOKEN_INVALID" {
				t.Errorf("%s: %s", name, r)
			}
		}
		s.As(ours(J{"exp": env.Now().Unix() - 1})).Get("/auth/me").Want(401, "TOKEN_EXPIRED")
		s.As(ours(J{"sub": ada.ID})).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		s.With("Authorization", "Basic "+admin.AccessToken).Get("/auth/me").Want(401, "UNAUTHORIZED")
		s.With("Authorization", "bearer  "+admin.AccessToken).Get("/auth/me").OK()
		s.Refresh(admin.AccessToken).Want(401, "INVALID_REFRESH_TOKEN")

		// The server decides by current grants, whatever a token claims.
		good = publishedClaims(s, s.Login("ada").AccessToken, jose.RS256)
		s.As(ours(J{"permissions": []string{"*"}, "roles": []string{"admin"}})).Get("/auth/verify?permission=user.list").Want(403)

		env.Advance(15 * time.Minute)
		admin.Get("/auth/me").Want(401, "TOKEN_EXPIRED")
	})
}

func TestLongPermissionListIsLeftOutOfTheToken(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		var codes []string
		for i := range 300 {
			codes = append(codes, fmt.Sprintf("warehouse.shelf_%03d.read", i))
		}
		s := env.Start("rbac.roles.picker.permissions=" + strings.Join(codes, ","))
		s.AddUser("ada", "picker")
		ada := s.SessionOf(s.TryLogin("ada", Password).OK().Has("user.permissions.#", "300"))
		claims := publishedClaims(s, ada.AccessToken, jose.RS256)
		Equal(t, "has permissions", slices.Contains(slices.Collect(maps.Keys(claims)), "permissions"), false)
		Equal(t, "permissions_omitted", claims["permissions_omitted"], any(true))
		ada.Get("/auth/verify?permission=" + codes[299]).OK()

		s.AddUser("bob")
		Equal(t, "no permissions", publishedClaims(s, s.Login("bob").AccessToken, jose.RS256)["permissions"], any([]any{}))
	})
}

func TestRotationRefusesNoValidToken(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		keySet := func() string {
			return s.Get("//.well-known/jwks.json").HasHeader("Cache-Control", "public, max-age=300").Text("keys.#.kid")
		}
		kidOf := func(session *Session) any {
			token, _, err := jwt.NewParser().ParseUnverified(session.AccessToken, jwt.MapClaims{})
			Must(t, err)
			return token.Header["kid"]
		}
		old := kidOf(s.Login("admin"))
		rotated, err := s.Auth.RotateKey(t.Context(), false)
		Must(t, err)
		Equal(t, "key set", keySet(), fmt.Sprintf(`["%s","%s"]`, rotated.KeyID, old))

		env.Advance(5 * time.Minute)
		last := s.Login("admin")
		Equal(t, "signer while a cached key set may lack the new key", kidOf(last), old)
		env.Advance(15*time.Minute - time.Second)
		last.Get("/auth/me").OK()
		next := s.Login("admin")
		Equal(t, "signer", kidOf(next), any(rotated.KeyID))
		env.Advance(2 * time.Minute)
		Equal(t, "key set", keySet(), `["`+rotated.KeyID+`"]`)

		next.Get("/auth/me").OK()
		replacement, err := s.Auth.RotateKey(t.Context(), true)
		Must(t, err)
		Equal(t, "key set", keySet(), `["`+replacement.KeyID+`"]`)
		next.Get("/auth/me").Want(401, "TOKEN_INVALID")
		s.SessionOf(s.Refresh(next.RefreshToken).OK()).Get("/auth/me").OK()
	})
}

func TestRotationGoesByTheServersSettings(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		other := env.Start("auth.algorithm=RS256")
		server := env.Start("auth.algorithm=ES256", "auth.key_set_max_age=1h", "auth.access_token_expiry=3h")
		env.Advance(2 * time.Hour)
		admin := server.Login("admin")
		var rotated auth.KeyRotated
		Must(t, other.Database.Write(t.Context(), database.Global, func(tx *database.Tx) (err error) {
			rotated, err = other.Auth.RotateKey(tx.Context(), false)
			return err
		}))
		Equal(t, "the algorithm", rotated.Algorithm, "ES256")
		Equal(t, "the wait", rotated.SignsFrom.Sub(other.Auth.Now()), time.Hour+time.Second)
		env.Advance(2 * time.Hour)
		env.Start("auth.algorithm=ES256", "auth.access_token_expiry=1m").As(admin.AccessToken).Get("/me").OK()
	})
}
