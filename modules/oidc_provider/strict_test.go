package oidc_provider_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const (
	strictClients = "oidc_provider.strict_clients=true"
	registration  = "oidc_provider.dynamic_registration=true"
)

func TestStrictClientsUsePKCE(t *testing.T) {
	t.Parallel()
	env, without := SQLite(t), list("code_challenge", "", "code_challenge_method", "")
	env.Settings["http_server.public_url"] = "https://id.example"
	before := start(env).add()
	v := before.ada()
	before.redeem(before.code(v, without...), "code_verifier", "").OK()
	early := before.code(v, without...)

	a := before.at(&site{Server: env.Start(strictClients)})
	v = a.ada()
	refused(t, a.redeem(early, "code_verifier", ""), 400, "invalid_grant", "code_challenge")
	Contains(t, a.back(a.send(v, without...)).Get("error_description"), "code_challenge is required")
	refused(t, a.redeem(a.code(v), "code_verifier", ""), 400, "invalid_grant", "code_verifier")
	a.signIn(v)
}

func TestStrictClientsHaveConsent(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, strictClients, registration)
		v := s.ada()
		silently := func(a *app, pairs ...string) string {
			return a.back(a.send(v, append(pairs, "prompt", "none")...)).Get("error")
		}
		own := s.add("public", true)
		own.signIn(v)
		own.change(J{"first_party": true})
		Equal(t, "a client that has become first-party", silently(own), "consent_required")
		own.send(v).Sees(200, "Do everything", "again without asking").Press("Allow")
		Equal(t, "silent renewal", silently(own, "scope", "openid profile"), "")
		Equal(t, "with offline access", silently(own, "scope", "openid offline_access"), "consent_required")
		v.Open("/account/applications").Press("Remove access").Press("Remove access")
		Equal(t, "after its removal", silently(own), "consent_required")

		stranger := s.register(J{"redirect_uris": list(callback)})
		held := stranger.signIn(v)
		stranger.send(v).Sees(200, "has not been verified").Misses("without asking")
		Equal(t, "a client that has registered itself", silently(stranger), "consent_required")
		Equal(t, "its refresh token works", stranger.works(&held), true)
	})
}

// allowOnly answers a consent page with these boxes ticked.
func allowOnly(v *Visitor, boxes ...string) {
	values := url.Values{"answer": {"allow"}, "chosen": boxes}
	for _, input := range v.All("input") {
		if name := input.Get("name"); input.Get("type") == "hidden" && (name == "offered" || !values.Has(name)) {
			values.Add(name, input.Get("value"))
		}
	}
	v.Send(http.MethodPost, v.All("form")[0].Get("action"), values)
}

func TestAUserAllowsPartOfARequest(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, strictClients)
		a, v := s.add("scopes", list("notes:read", "files:read"), "grant_types", list("authorization_code", "refresh_token", "device_code")), s.ada()
		const all = "openid email roles groups offline_access notes:read"
		a.redeem(a.code(v, "scope", all)).Has("scope", all)

		allowOnly(a.send(v, "scope", all, "prompt", "consent"), "notes:read", "files:read")
		held := tokensOf(a.redeem(a.back(v).Get("code")).Has("scope", "openid notes:read"))
		a.userinfo(held.access).OK().Has("email", "", "groups", "")
		held = tokensOf(a.refresh(held.refresh, "scope", all).Has("scope", "openid notes:read"))
		Equal(t, "what was declined", a.back(a.send(v, "scope", "openid email", "prompt", "none")).Get("error"), "consent_required")
		Equal(t, "what was kept", a.back(a.send(v, "scope", "openid notes:read", "prompt", "none")).Get("error"), "")

		device := a.post("/oidc/device", "scope", "openid email profile").OK()
		allowOnly(v.Open("/account/device").Press("Continue", "user_code", device.Text("user_code")), "profile")
		a.poll(device).OK().Has("scope", "openid profile")
		v.Sees(200, "Your device is connected").Press("Sign out").On("/account/login")
		Equal(t, "the grant outlasts the browser", a.works(&held), false)
	})
}

func TestTheConsentPageGivesALifetimeAndAWayOut(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t)).inAcme()
	a, v := s.add(), s.ada()
	a.send(v, "scope", "openid offline_access").Sees(200, "until you remove the application from").Misses("until you sign out")
	Lacks(t, "the page", v.Body, "checkbox")
	signInAs := func(name string) *Visitor {
		return v.Press("Sign out").On("/account/login").Press("Sign in", "identifier", name, "password", Password)
	}
	a.send(v).Sees(200, "until you sign out", "again without asking")
	cookie := v.Cookies()
	signInAs("boss").Sees(200, "boss@").Press("Allow")
	a.redeem(a.back(v).Get("code")).OK()
	s.With("Cookie", cookie).Get("/auth/verify?tenant_id=acme").Want(401)

	v.Open(s.addDevice().post("/oidc/device").OK().Text("verification_uri_complete"))
	signInAs("ada").On("/account/device").Press("Continue").Sees(200, "ada@").Misses("without asking")
	signInAs("boss").On("/account/device").Press("Continue").Sees(200, "boss@", "Terminal")
}

func TestStrictClientsAreReadFromTheirOwnOrigins(t *testing.T) {
	t.Parallel()
	const allow, other = "Access-Control-Allow-Origin", "https://other.example"
	s := start(SQLite(t), strictClients, registration, "http_server.allow_origins=capacitor://localhost")
	a := s.add("public", true, "redirect_uris", list(callback, "https://Second.example:443/", "http://localhost/callback", "com.example.app:/callback"))
	s.add("redirect_uris", list(other+"/callback"))
	held := a.signIn(s.ada())
	for origin, allowed := range map[string]bool{
		"https://app.example": true, "https://second.example": true, "http://localhost:5173": true, "capacitor://localhost": true,
		other: false, "http://app.example": false, "https://app.example:8443": false, "https://app.example.other.example": false, "null": false, "": false,
	} {
		from, want := s.With("Origin", origin), map[bool]string{true: origin}[allowed]
		s.call(from.As(held.access), http.MethodGet, "/oidc/userinfo", nil).OK().HasHeader(allow, want)
		held = tokensOf(s.call(from, http.MethodPost, "/oidc/token", form("client_id", a.id, "grant_type", "refresh_token", "refresh_token", held.refresh)).HasHeader(allow, want))
		s.call(from, http.MethodPost, "/oidc/token", form("client_id", a.id, "grant_type", "refresh_token", "refresh_token", "spent")).Want(400).HasHeader(allow, want)
		s.call(from, http.MethodPost, "/oidc/register", J{"redirect_uris": list(callback, "https://second.example/", "http://localhost:1/")}).Want(201).HasHeader(allow, want)
	}
	from := s.With("Origin", other)
	s.call(from, http.MethodOptions, "/oidc/userinfo", nil).Want(204).HasHeader(allow, "*")
	s.call(from.As("expired"), http.MethodGet, "/oidc/userinfo", nil).Want(401).HasHeader(allow, "*")
	for _, path := range list("/.well-known/openid-configuration", "/oidc/jwks") {
		s.call(from, http.MethodGet, path, nil).OK().HasHeader(allow, "*")
	}
}

func TestTheAccessLogNamesClientsAndRefusals(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t), "logger.format=json")
	a, v := s.add("grant_types", list("authorization_code", "refresh_token", "client_credentials")), s.ada()
	logged := func(r *Response, code, userID, clientID string) {
		t.Helper()
		var entry gjson.Result
		Eventually(t, "the request is logged", func() bool {
			for line := range strings.Lines(s.Log.String()) {
				if entry = gjson.Parse(line); entry.Get("request_id").String() == r.Header.Get("X-Request-Id") && entry.Get("took").Exists() {
					return true
				}
			}
			return false
		})
		Equal(t, entry.Get("route").String(), list(entry.Get("code").String(), entry.Get("user_id").String(), entry.Get("client_id").String()), list(code, userID, clientID))
	}
	logged(a.send(v, "prompt", "none").Response, "consent_required", s.adaID, a.id)
	logged(a.send(v).Press("Deny").Response, "access_denied", s.adaID, a.id)
	logged(a.send(v, "redirect_uri", "https://other.example/").Response, "invalid_request", "", a.id)
	code := a.code(v)
	logged(a.redeem(code), "", s.adaID, a.id)
	logged(a.redeem(code), "invalid_grant", "", a.id)
	logged(a.ownToken(), "", "client:"+a.id, a.id)
	logged((&app{site: s, id: a.id, secret: strings.Repeat("x", 40)}).ownToken(), "invalid_client", "", a.id)
	logged((&app{site: s, id: a.secret, secret: a.id}).ownToken(), "invalid_client", "", "")
	Lacks(t, "the log", s.Log.String(), a.secret, code)
}
