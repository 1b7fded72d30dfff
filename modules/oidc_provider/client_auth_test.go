package oidc_provider_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"

	. "github.com/latchkey/latchkey/internal/apptest"
)

var machine = []any{"grant_types", list("client_credentials"), "redirect_uris", []string{}, "scopes", list("notes:read", "files:*")}

func TestClientCredentials(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		a, service, nosy := s.add(append(machine, "client_id", "billing")...), s.add("resources", list(notesURL)), s.add()
		held := tokensOf(a.ownToken().Has("refresh_token", "", "id_token", "", "scope", "notes:read files:*"))
		hasClaims(t, held.access, "sub", "client:billing", "aud", "billing", "permissions", `["notes:read","files:*"]`, "sid", "", "roles", "", "tenant_id", "default")
		a.ownToken("scope", "openid files:read user.delete").Has("scope", "files:read")
		refused(t, a.ownToken("scope", "user.delete"), 400, "invalid_scope")
		refused(t, a.ownToken("resource", "https://unknown.example"), 400, "invalid_target")
		refused(t, nosy.ownToken(), 400, "unauthorized_client")

		token := tokensOf(a.ownToken("resource", notesURL).Has("scope", "notes:read")).access
		service.introspect(token).Has("active", "true", "sub", "client:billing", "aud", notesURL, "client_id", "billing", "permissions", `["notes:read"]`)
		Equal(t, "for others", list(nosy.introspect(token).Body, service.introspect(held.access).Body), list(`{"active":false}`, `{"active":false}`))
		a.change(J{"scopes": list("files:read")})
		a.introspect(held.access).Has("permissions", `["files:read"]`)

		refused(t, service.post("/oidc/revoke", "token", token), 400, "invalid_grant", "another client")
		a.post("/oidc/revoke", "token", token).OK()
		a.post("/oidc/revoke", "token", token).OK()
		service.introspect(token).Has("active", "false")

		env.Advance(time.Second)
		s.admin.Delete("/oidc/client/billing").OK()
		s.add(append(machine, "client_id", "billing")...).introspect(held.access).Has("active", "false")
	})
}

func TestIntrospectionAndRevocationOfGrants(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env)
	a, service, public, v := s.add("first_party", true), s.add("resources", list(notesURL)), s.add("public", true), s.ada()
	held := a.signIn(v, "resource", notesURL)
	service.introspect(held.access).Has("active", "true", "sub", s.adaID, "sid", claim(held.id, "sid"), "roles", `["reader"]`, "token_type", "Bearer", "exp", claim(held.access, "exp"))
	a.introspect(held.refresh).Has("active", "true", "token_type", "refresh_token", "scope", "openid")
	s.admin.Put("/role/reader", J{"permissions": list("notes:read", "new:thing")}).OK()
	service.introspect(held.access).Has("permissions", `["notes:read"]`)
	for _, token := range list(held.refresh, held.id, "junk", "a.b.c") {
		Equal(t, "not for the service", service.introspect(token).Body, `{"active":false}`)
	}
	refused(t, public.post("/oidc/introspect", "token", public.signIn(v).access), 401, "invalid_client")
	refused(t, s.call(s.Client, http.MethodPost, "/oidc/introspect", form("token", held.access)), 401, "invalid_client")
	refused(t, a.post("/oidc/introspect"), 400, "invalid_request", "token is required")

	spent := held.refresh
	Equal(t, "it works", a.works(&held), true)
	a.introspect(spent).Has("active", "false")
	refused(t, public.post("/oidc/revoke", "token", held.refresh), 400, "invalid_grant")
	public.post("/oidc/revoke", "token", "junk").OK()
	public.post("/oidc/revoke", "token", s.admin.RefreshToken).OK()
	s.admin.Get("/auth/me").OK()
	for _, pick := range []func(tokens) string{func(h tokens) string { return h.access }, func(h tokens) string { return h.refresh }} {
		own := public.signIn(v)
		public.post("/oidc/revoke", "token", pick(own), "token_type_hint", "wrong").OK()
		Equal(t, "revoked, and the other grant", []bool{public.works(&own), a.works(&held)}, []bool{false, true})
	}
	env.Advance(15 * time.Minute)
	service.introspect(held.access).Has("active", "false")
	refused(t, s.userinfo(held.access).HasHeader("WWW-Authenticate", `Bearer realm="latchkey", error="invalid_token", error_description="The access token has expired"`), 401, "invalid_token")
	s.call(s.Client, http.MethodGet, "/oidc/userinfo?access_token="+a.signIn(v).access, nil).Want(401).HasHeader("WWW-Authenticate", `Bearer realm="latchkey"`)
}

func TestSecrets(t *testing.T) {
	t.Parallel()
	const odd = "a+b %41 c:d/é&a-secret-that-is-long-enough"
	env := SQLite(t)
	s := start(env, "rate_limit.login=3/15m", "oidc_provider.clients.odd.secret="+odd, "oidc_provider.clients.odd.grant_types=client_credentials",
		"oidc_provider.clients.weak.secret=hunter2", "oidc_provider.clients.weak.grant_types=client_credentials")
	ask := func(c *Client, pairs ...string) *Response {
		return s.call(c, http.MethodPost, "/oidc/token", form(append(list("grant_type", "client_credentials"), pairs...)...))
	}
	ask(basic(s.Client, "odd", odd)).OK()
	ask(basic(s.Client, "odd", url.QueryEscape(odd))).OK()
	ask(s.Client, "client_id", "odd", "client_secret", odd).OK()
	refused(t, ask(basic(s.Client, "odd", "wrong")).HasHeader("WWW-Authenticate", `Basic realm="latchkey"`), 401, "invalid_client", "secret is wrong")
	refused(t, ask(basic(s.Client, "odd", "")), 401, "invalid_client")
	refused(t, ask(basic(s.Client, "a\x00\xff", odd)), 401, "invalid_client")
	refused(t, ask(s.Client, "client_id", "odd"), 401, "invalid_client", "must authenticate")
	refused(t, ask(s.Client, "client_id", "Odd", "client_secret", odd), 401, "invalid_client", "lower case")
	refused(t, ask(s.Client), 401, "invalid_client", "client_id is required")
	refused(t, ask(basic(s.Client, "odd", odd), "client_id", "weak"), 400, "invalid_request")
	refused(t, ask(basic(s.Client, "odd", odd), "+grant_type", "password"), 400, "invalid_request", "only once")
	refused(t, ask(basic(s.Client, "odd", odd), "grant_type", "password"), 400, "unsupported_grant_type")
	refused(t, s.call(s.Client, http.MethodPost, "/oidc/token", J{"grant_type": "client_credentials"}), 400, "invalid_request", "x-www-form-urlencoded")
	refused(t, s.call(s.With("Content-Type", "text/xml"), http.MethodPost, "/oidc/token", "<a/>"), 400, "invalid_request")
	refused(t, ask(s.Client, "client_id", s.add("public", true).id, "client_secret", "any"), 401, "invalid_client", "public")

	a := s.add(machine...)
	rekey := func(body J) *app {
		return &app{s, a.id, s.admin.Post("/oidc/client/"+a.id+"/secret", body).OK().Text("client_secret"), ""}
	}
	statuses := func(apps ...*app) (all []int) {
		for _, each := range apps {
			all = append(all, each.ownToken().Status)
		}
		return all
	}
	second := rekey(J{"overlap": 60})
	Equal(t, "while they overlap", statuses(a, second), []int{200, 200})
	env.Advance(time.Minute)
	Equal(t, "afterwards", statuses(a, second), []int{401, 200})
	third := rekey(J{})
	Equal(t, "by default", statuses(second, third), []int{200, 200})
	fourth := rekey(J{"overlap": 0})
	Equal(t, "after a leak", statuses(second, third, fourth), []int{401, 401, 200})

	// Only a secret that could be guessed is held to the limit on wrong ones.
	Contains(t, s.Log.String(), "shorter than 32 characters")
	weak, guesser := &app{s, "weak", "hunter2", ""}, &app{s, "weak", "hunter1", ""}
	Equal(t, "guesses", statuses(weak, guesser, guesser, guesser, guesser, weak, fourth), []int{200, 401, 401, 401, 429, 429, 200})
}

type signer struct {
	id  string
	key crypto.Signer
}

func newSigner(t *testing.T, id string) signer {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Must(t, err)
	return signer{id, key}
}

func keySetOf(t *testing.T, keyID string, key any) json.RawMessage {
	data, err := json.Marshal(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{KeyID: keyID, Key: key}}})
	Must(t, err)
	return data
}

func (k signer) keySet(t *testing.T) json.RawMessage { return keySetOf(t, k.id, k.key.Public()) }

// assertion returns the parameters by which a client authenticates. A change to nil removes a claim.
func (k signer) assertion(a *app, changes J) []string {
	claims := jwt.MapClaims{"iss": a.id, "sub": a.id, "aud": a.issuer(), "jti": rand.Text(), "exp": a.env.Now().Add(time.Minute).Unix()}
	maps.Copy(claims, changes)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
	token := jwt.NewWithClaims(jwt.SigningMethodES256, claims)
	token.Header["kid"] = k.id
	text, err := token.SignedString(k.key)
	Must(a.T, err)
	return list("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer", "client_assertion", text)
}

func TestPrivateKeyJWT(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		host, key := newPeer(t, httptest.NewServer), newSigner(t, "one")
		s := start(env, "oidc_provider.allow_outbound=127.0.0.1")
		a := s.add(append(machine, "jwks", key.keySet(t))...)
		Equal(t, "its secret", a.secret, "")
		a.ownToken(append(key.assertion(a, nil), "client_id", "")...).OK()
		a.ownToken(key.assertion(a, J{"aud": list(s.issuer() + "/oidc/token")})...).OK()
		refused(t, a.ownToken(), 401, "invalid_client")
		refused(t, a.ownToken(newSigner(t, "one").assertion(a, nil)...), 401, "invalid_client", "signature")
		for _, changes := range []J{
			{"aud": "https://other.example"}, {"aud": list(s.issuer(), "https://other.example")}, {"aud": s.issuer() + "/t/acme"}, {"aud": nil}, {"iss": "other"}, {"sub": "other"},
			{"jti": nil}, {"exp": nil}, {"exp": env.Now().Add(-2 * time.Minute).Unix()}, {"exp": env.Now().Add(2 * time.Hour).Unix()},
		} {
			refused(t, a.ownToken(key.assertion(a, changes)...), 401, "invalid_client")
		}
		confused, err := jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.MapClaims{"iss": a.id, "sub": a.id, "aud": s.issuer(), "jti": "1", "exp": env.Now().Unix() + 60}).SignedString([]byte(key.keySet(t)))
		Must(t, err)
		refused(t, a.ownToken(append(key.assertion(a, nil), "client_assertion", confused)...), 401, "invalid_client")
		once := key.assertion(a, nil)
		Equal(t, "a race", outcomes(Race(10, func(int) *Response { return a.ownToken(once...) })), map[string]int{"": 1, "invalid_client": 9})

		remote, next := s.add(append(machine, "jwks_uri", host.serve("/keys", 200, string(key.keySet(t))))...), newSigner(t, "two")
		remote.ownToken(key.assertion(remote, nil)...).OK()
		host.serve("/keys", 200, string(next.keySet(t)))
		for range 3 {
			refused(t, remote.ownToken(next.assertion(remote, nil)...), 401, "invalid_client")
		}
		env.Advance(5 * time.Second)
		remote.ownToken(next.assertion(remote, nil)...).OK()
		Equal(t, "fetches", len(host.received("/keys")), 2)
		host.serve("/keys", 500, "")
		env.Advance(5 * time.Minute)
		refused(t, remote.ownToken(next.assertion(remote, nil)...), 401, "invalid_client", "jwks_uri answered 500")
	})
}

func TestAServersClientsAreNotLimitedAsOneAddress(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t), "rate_limit.default=20/1m")
	a, service := s.add("first_party", true), s.add(machine...)
	ada, admin := a.signIn(s.ada()), a.signIn(s.Browse("admin"))
	for range 25 {
		a.introspect(ada.access).Has("active", "true")
		s.call(s.Client, http.MethodGet, "/oidc/jwks", nil).OK()
	}
	Equal(t, "junk", outcomes(Race(25, func(int) *Response { return a.refresh("junk") }))["temporarily_unavailable"] >= 5, true)
	Equal(t, "a client's own tokens", outcomes(Race(25, func(int) *Response { return service.ownToken() })), map[string]int{"": 20, "temporarily_unavailable": 5})
	Equal(t, "one user's", outcomes(Race(25, func(int) *Response { return s.userinfo(ada.access) })), map[string]int{"": 19, "temporarily_unavailable": 6})
	Equal(t, "another's", a.works(&admin), true)
	a.post("/oidc/revoke", "token", ada.refresh).OK()
	Equal(t, "revoking again", outcomes(Race(25, func(int) *Response { return a.post("/oidc/revoke", "token", ada.refresh) })), map[string]int{"": 20, "temporarily_unavailable": 5})
}
