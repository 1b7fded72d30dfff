package oauth_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/jobs"
)

const idTokenPath = "/auth/oauth/id-token"

// with returns a copy of a body with more fields.
func with(body, more J) J {
	body = maps.Clone(body)
	maps.Copy(body, more)
	return body
}

func TestAnIDTokenWorksOnce(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		apple := env.IdentityProvider("apple", "apple")
		var sweeper *jobs.Jobs
		s := env.StartWith(fx.Populate(&sweeper), "oauth.providers.twin.issuer="+apple.URL, "oauth.providers.twin.native_client_ids=native")
		s.AddTenant("acme")
		s.AddTenant("brief")
		first := with(apple.IDToken("1", "ada@example.com"), J{"first_name": "Ada", "last_name": "Lovelace", "device_token": "push", "device_info": J{"os": "iOS"}})
		s.Post(idTokenPath, with(first, J{"device_info": 1})).Want(400).Has("details.0.field", "device_info")
		s.Post(idTokenPath, with(first, J{"nonce": "another"})).Want(401, "INVALID_CREDENTIALS")
		ada := s.SessionOf(s.Post(idTokenPath, first).OK().Has("user.display_name", "Ada Lovelace", "user.email_verified", "true", "user.oauth_providers", `["apple"]`))
		ada.Get("/auth/session").Has("session.amr", `["oauth"]`, "session.device_token", "push", "session.device_info.os", "iOS")
		s.Post("/auth/oauth/token", apple.Code(s.Client, "1", "moved@example.com")).OK().Has("user.id", ada.UserID)
		s.Post(idTokenPath, with(first, J{"provider": "twin"})).Want(400, "TOKEN_USED")
		ada.Post(idTokenPath+"/link", first).Want(400, "TOKEN_USED")
		ada.Post("/auth/reauth/id-token", first).Want(400, "TOKEN_USED")

		raced := apple.IDToken("1", "ada@example.com")
		answers := Race(20, func(i int) *Response { return s.In([]string{"default", "acme", "brief"}[i%3]).Post(idTokenPath, raced) })
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "TOKEN_USED": 19})

		// The record outlasts the tenant that took the token, and goes only after the token has expired.
		lasting := apple.IDToken("1", "ada@example.com", J{"exp": 1e12})
		s.In("brief").Post(idTokenPath, lasting).OK().Has("user.tenant_id", "brief")
		Must(t, s.Tenants.Delete(t.Context(), "brief"))
		Lacks(t, "the database and the log", s.Dump("default")+s.Log.String(), lasting["id_token"].(string), lasting["nonce"].(string))
		env.Advance(23 * time.Hour)
		Must(t, sweeper.Sweep(t.Context()))
		s.Post(idTokenPath, first).Want(400, "TOKEN_EXPIRED")
		s.Post(idTokenPath, lasting).Want(400, "TOKEN_USED")
		Equal(t, "records", len(s.Column("SELECT tenant_id FROM lk_oauth_tickets")), 1)
		env.Advance(3 * time.Hour)
		Must(t, sweeper.Sweep(t.Context()))
		s.Post(idTokenPath, lasting).Want(400, "TOKEN_EXPIRED")
		Equal(t, "records", len(s.Column("SELECT tenant_id FROM lk_oauth_tickets")), 0)
	})
}

func TestARespeltIDTokenIsTheSameToken(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	p := env.IdentityProvider("corp", "oidc")
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Must(t, err)
	keys, err := json.Marshal(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: key.Public()}}})
	Must(t, err)
	p.Routes["/keys"] = answering(200, string(keys))
	s := env.Start()
	token, err := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims(with(person("1", "ada@example.com", true),
		J{"iss": p.URL, "aud": "native", "nonce": "n", "iat": env.Now().Unix(), "exp": env.Now().Unix() + 60}))).SignedString(key)
	Must(t, err)
	send := func(text string) *Response {
		return s.Post(idTokenPath, J{"provider": "corp", "id_token": text, "nonce": "n"})
	}
	send(token).OK()

	cut := strings.LastIndex(token, ".") + 1
	signature, err := base64.RawURLEncoding.DecodeString(token[cut:])
	Must(t, err)
	new(big.Int).Sub(key.Params().N, new(big.Int).SetBytes(signature[32:])).FillBytes(signature[32:])
	mirrored := token[:cut] + base64.RawURLEncoding.EncodeToString(signature)
	spareBits := token[:len(token)-1] + string(token[len(token)-1]+1)
	for _, text := range []string{mirrored, spareBits, " " + token + "\n", token[:cut-9] + "\r\n" + token[cut-9:]} {
		send(text).Want(400, "TOKEN_USED")
	}
	send(token+"==").Want(401, "INVALID_CREDENTIALS")
}

func TestWhichIDTokensAreAccepted(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	google, corp, entra := env.IdentityProvider("google", "google"), env.IdentityProvider("corp", "oidc"), env.IdentityProvider("entra", "microsoft")
	web := env.IdentityProvider("web", "oidc")
	s := env.Start("oauth.providers.google.native_client_ids=native,client", "oauth.providers.web.native_client_ids=")
	hashed := fmt.Sprintf("%x", sha256.Sum256([]byte("raw")))
	for i, c := range []struct {
		p      *IdentityProvider
		claims J
		nonce  string
		// refusal is a part of the error, or empty for a token that is accepted.
		refusal string
	}{
		{google, J{"aud": "client", "azp": "android"}, "", ""},
		{google, J{"aud": "stranger", "azp": "native"}, "", `audience "stranger"`},
		{google, J{"aud": []string{"native", "stranger"}, "azp": "stranger"}, "", "was issued to"},
		{corp, J{"aud": "client"}, "", `audience "client"`},
		{corp, J{"aud": nil}, "", "audience"},
		{corp, J{"azp": "stranger"}, "", "was issued to"},
		{corp, J{"aud": []string{"native", "api"}}, "", "other clients"},
		{corp, J{"aud": []string{"native", "api"}, "azp": "native"}, "", ""},
		{corp, J{"iss": google.URL}, "", "issuer"},
		{corp, J{"forged": true}, "", "not signed by corp"},
		{corp, J{"sub": nil}, "", "subject"},
		{corp, J{"sub": "a\x01"}, "", "subject"},
		{corp, J{"iat": nil}, "", "no iat"},
		{corp, J{"iat": env.Now().Unix() + 600}, "", "future"},
		{corp, J{"iat": env.Now().Unix() + 60}, "", ""},
		{corp, J{"nbf": env.Now().Unix() + 600}, "", "not valid yet"},
		{corp, J{"azp": 1}, "", "cannot be read"},
		{corp, J{"nonce": nil}, "", "no nonce"},
		{corp, J{"nonce": "raw"}, "raw", ""},
		{corp, J{"nonce": "raw"}, "RAW", "nonce that does not match"},
		{corp, J{"nonce": hashed}, "raw", ""},
		{corp, J{"nonce": strings.ToUpper(hashed)}, "raw", ""},
		{corp, J{"nonce": hashed}, hashed, "send the value that was hashed"},
		{corp, J{"nonce": hashed}, strings.ToUpper(hashed), "nonce that does not match"},
		{entra, J{"xms_edov": true}, "", ""},
		{entra, J{"tid": "another"}, "", "issuer"},
		{entra, J{"sub": ""}, "", "subject"},
	} {
		body := c.p.IDToken(fmt.Sprint(i), fmt.Sprint(i, "@example.com"), c.claims)
		if c.nonce != "" {
			body["nonce"] = c.nonce
		}
		if r := s.Post(idTokenPath, body); c.refusal == "" {
			r.OK()
		} else {
			Contains(t, r.Want(401, "INVALID_CREDENTIALS").Text("error"), c.refusal)
		}
	}
	Equal(t, "Microsoft's subjects", s.Column("SELECT substr(subject, 1, 10) FROM lk_oauth_identities WHERE provider = 'entra'"), []string{"directory/"})

	good := corp.IDToken("1", "ada@example.com")
	claims := strings.Split(good["id_token"].(string), ".")[1]
	for _, text := range []string{"junk", base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + claims + "."} {
		s.Post(idTokenPath, with(good, J{"id_token": text})).Want(401, "INVALID_CREDENTIALS")
	}
	s.Post(idTokenPath, corp.IDToken("1", "ada@example.com", J{"exp": nil})).Want(400, "TOKEN_EXPIRED")
	s.Post(idTokenPath, J{}).Want(400).Has("details.#.field", `["provider","id_token","nonce"]`)
	s.Post(idTokenPath, with(good, J{"provider": "nobody"})).Want(404, "NOT_FOUND")
	s.In("nowhere").Post(idTokenPath, good).Want(404, "TENANT_NOT_FOUND")
	Contains(t, s.Post(idTokenPath, web.IDToken("1", "ada@example.com", J{"aud": "client"})).Want(400).Text("error"), "oauth.providers.web.native_client_ids")
}

func TestBadIDTokensCountAndOutagesDoNot(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	p := env.IdentityProvider("corp", "oidc")
	p.Routes["/keys"] = answering(500, "")
	s := env.Start("rate_limit.login=2/1m", "oauth.providers.well.issuer="+env.IdentityProvider("well", "oidc").URL)
	good := p.IDToken("1", "ada@example.com")
	p.Down.Store(true)
	s.Post(idTokenPath, good).Want(503, "UNAVAILABLE")
	p.Down.Store(false)
	for range 3 {
		s.Post(idTokenPath, good).Want(503, "UNAVAILABLE")
	}
	good = p.IDToken("1", "ada@example.com", J{"iss": env.Settings["oauth.providers.well.issuer"]})
	good["provider"] = "well"
	for range 2 {
		s.Post(idTokenPath, with(good, J{"id_token": "junk"})).Want(401)
	}
	s.Post(idTokenPath, good).Want(429)
	env.Advance(time.Minute)
	s.Post(idTokenPath, good).OK()
}

func TestAProviderForNativeAppsOnly(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	google, bare := env.IdentityProvider("google", "google"), env.IdentityProvider("bare", "oidc")
	bare.Routes["/.well-known/openid-configuration"] = answering(404, "")
	// A provider may have had this name before the route did.
	named := env.IdentityProvider("id-token", "oidc")
	env.Settings = env.With("oauth.providers.google.client_secret=",
		"oauth.providers.bare.client_id=", "oauth.providers.bare.client_secret=", "oauth.providers.bare.jwks_url="+bare.URL+"/keys")
	s, m := startWithModule(env)
	s.Get("/auth/oauth/providers").Has("providers.#.name", `["id-token"]`)
	s.Post("/auth/oauth/token", named.Code(s.Client, "1", "cy@example.com")).OK()
	Contains(t, begin(s, "google", "").Want(404).Text("error"), "native apps only")
	s.Visitor().Open("/account/login").Sees(200, "Id token").Misses("Google", "Bare")
	Contains(t, fmt.Sprint(m.Diagnose(t.Context())[0]), "has signing keys", "native apps only")

	s.Post(idTokenPath, bare.IDToken("1", "bob@example.com")).OK()
	s.AddUser("ada")
	s.Post(idTokenPath, url.Values{"provider": {"google"}, "nonce": {"n"}, "id_token": {google.IDToken("1", "ada@example.com", J{"nonce": "n"})["id_token"].(string)}}).OK()
	s.Browse("ada").Follow("Security").Sees(200, "Google", "Unlink").Misses("Bare")
}

func TestAnIDTokenJoinsAsACodeDoes(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		google, corp := env.IdentityProvider("google", "google"), env.IdentityProvider("corp", "oidc")
		s := env.Start()
		s.AddUser("ada")
		ada := s.Login("ada")
		for _, claims := range []J{{"email_verified": false}, {"hd": nil}} {
			s.Post(idTokenPath, google.IDToken("1", "ada@example.com", claims)).Want(409, "EMAIL_EXISTS")
		}
		untrusted := corp.IDToken("1", "ada@example.com")
		s.Post(idTokenPath, untrusted).Want(409, "EMAIL_EXISTS")
		ada.Post(idTokenPath+"/link", untrusted).OK()
		s.Login("admin").Post(idTokenPath+"/link", corp.IDToken("1", "ada@example.com")).Want(409, "ALREADY_EXISTS")

		phone := env.Enrol(ada)
		joining := with(google.IDToken("1", "ada@example.com"), J{"display_name": "Changed"})
		challenge := s.Post(idTokenPath, joining).Want(401, "MFA_REQUIRED").Text("mfa_token")
		s.Post(idTokenPath, joining).Want(400, "TOKEN_USED")
		ada.Get("/me").Has("user.oauth_providers", `["corp"]`)
		s.Post("/auth/mfa/challenge", J{"mfa_token": challenge, "code": phone.Next()}).OK().Has("user.oauth_providers", `["corp","google"]`, "user.display_name", "")

		again := google.IDToken("1", "ada@example.com")
		ada.Post("/auth/reauth/id-token", again).Want(401, "MFA_REQUIRED")
		ada.Post("/auth/reauth/id-token", with(again, J{"mfa_code": phone.Next()})).OK()
		ada.Post("/auth/oauth/unlink", J{"provider": "google"}).OK()
		s.Post(idTokenPath, google.IDToken("1", "ada@example.com")).Want(409, "EMAIL_EXISTS")
	})
}

func TestFreshnessFollowsTheIDToken(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	google, corp := env.IdentityProvider("google", "google"), env.IdentityProvider("corp", "oidc")
	s := env.Start()
	now, old := env.Now().Unix(), env.Now().Add(-time.Hour).Unix()
	for i, c := range []struct {
		p             *IdentityProvider
		claims        J
		fresh, reauth bool
	}{
		{google, J{}, true, true},
		{google, J{"iat": old}, false, false},
		{google, J{"auth_time": old}, false, false},
		{google, J{"auth_time": "yesterday"}, false, false},
		{google, J{"iat": old, "auth_time": now}, false, false},
		{corp, J{}, true, false},
		{corp, J{"auth_time": now}, true, true},
	} {
		token := func() J { return c.p.IDToken(fmt.Sprint(i), fmt.Sprint(i, "@example.com"), c.claims) }
		outcome := map[bool]string{true: "OK", false: "REAUTH_REQUIRED"}
		u := s.SessionOf(s.Post(idTokenPath, token()))
		Equal(t, fmt.Sprint("linking after ", c.claims), u.Post(idTokenPath+"/link", token()).Outcome(), outcome[c.fresh])
		Equal(t, fmt.Sprint("re-authenticating with ", c.claims), u.Post("/auth/reauth/id-token", token()).Outcome(), outcome[c.reauth])
		u.Post("/auth/reauth/id-token", google.IDToken("stranger", "x@example.com")).Want(401, "INVALID_CREDENTIALS")
	}
}
