package oidc_provider_test

import (
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// This file holds the behaviour that the OpenID Foundation's Basic OP and Config OP plans ask for.

// verified checks a token's signature, issuer, audience and expiry with a library that is not ours.
func (a *app) verified(token string) *oidc.IDToken {
	a.T.Helper()
	keys := oidc.NewRemoteKeySet(a.T.Context(), a.URL+a.prefix()+"/oidc/jwks")
	parsed, err := oidc.NewVerifier(a.issuer(), keys, &oidc.Config{ClientID: a.id, Now: a.env.Now}).Verify(a.T.Context(), token)
	Must(a.T, err)
	return parsed
}

func TestTheCodeFlow(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		root := start(env, "http_server.public_url=https://example.com/id")
		for _, s := range []*site{root, root.inAcme()} {
			s.admin.Put("/user/"+s.adaID, J{"first_name": "Ada", "last_name": "Lovelace"}).OK()
			a, v := s.add(), s.Visitor()
			a.send(v, "scope", "email openid profile roles groups", "nonce", "n-0S6", "login_hint", "ada").On("/account/login").Sees(200, "continue to Wiki")
			Equal(t, "the hint", v.Field("identifier").Get("value"), "ada")
			v.Press("Sign in", "password", Password).Sees(200, "Wiki wants to access", "ada@example.com", "See your email address", "See your roles", "app.example")
			answer := a.back(v.Press("Allow"))
			Equal(t, "state", answer.Get("state"), "the state")

			r := a.redeem(answer.Get("code")).Has("token_type", "Bearer", "expires_in", "900", "scope", "email openid profile roles groups").
				HasHeader("Cache-Control", "no-store", "Content-Type", "application/json", "Access-Control-Allow-Origin", "*")
			held, signedIn := tokensOf(r), strconv.FormatInt(env.Now().Unix(), 10)
			Must(t, a.verified(held.id).VerifyAccessToken(held.access))
			a.verified(held.access)
			Equal(t, "headers", list(segment(held.id, 0).Get("alg").Str, segment(held.access, 0).Get("typ").Str), list("RS256", "at+jwt"))
			hasClaims(t, held.id, "aud", a.id, "sub", s.adaID, "nonce", "n-0S6", "auth_time", signedIn, "amr", `["pwd"]`, "sid", claim(held.access, "sid"))
			hasClaims(t, held.access, "aud", a.id, "client_id", a.id, "sub", s.adaID, "permissions", "[]", "roles", "", "email", "")

			info := s.userinfo(held.access).OK().Has("sub", s.adaID, "name", "Ada Lovelace", "preferred_username", "ada", "email", "ada@example.com",
				"email_verified", "true", "roles", `["reader"]`, "groups", `["reader"]`)
			for name, value := range gjson.Parse(info.Body).Map() {
				Equal(t, name+" in the ID token", segment(held.id, 1).Get(name).Raw, value.Raw)
			}
			Equal(t, "by POST", s.call(s.As(held.access), http.MethodPost, "/oidc/userinfo", nil).Body, info.Body)
			Equal(t, "in the body", s.call(s.Client, http.MethodPost, "/oidc/userinfo", form("access_token", held.access)).Body, info.Body)

			env.Advance(time.Minute)
			renewed := tokensOf(a.refresh(held.refresh))
			a.verified(renewed.id)
			hasClaims(t, renewed.id, "sub", s.adaID, "auth_time", signedIn, "sid", claim(held.id, "sid"), "nonce", "", "iat", strconv.FormatInt(env.Now().Unix(), 10))

			// A later request needs neither sign-in nor consent, and gives only what it asks for.
			bare := tokensOf(a.redeem(a.back(a.send(v)).Get("code")))
			hasClaims(t, bare.id, "auth_time", signedIn, "nonce", "", "email", "", "name", "", "roles", "")
			Lacks(t, "userinfo", s.userinfo(bare.access).OK().Body, "ada", "reader")
			Lacks(t, "the log, the events and the database", s.Log.String()+s.Rows("default")+s.Rows("acme"), a.secret, held.refresh, answer.Get("code"))
		}
	})
}

func TestParametersThatMustNotGetInTheWay(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	a, v := s.add(), s.ada()
	for _, pairs := range [][]string{
		{"display", "page"}, {"display", "popup"}, {"ui_locales", "se fr-CA"}, {"claims_locales", "se"}, {"acr_values", "1 2"}, {"extra", "a", "+extra", "b"},
		{"claims", `{"userinfo":{"name":{"essential":true}}}`}, {"scope", "phone address openid"}, {"prompt", "unheard_of"}, {"login_hint", strings.Repeat("x", 999)},
		{"tenant_id", "other", "return_to", "//elsewhere", "token", "x"}, {"response_mode", "query"}, {"state", ""},
	} {
		s.userinfo(a.signIn(v, pairs...).access).OK()
	}
	for _, state := range []string{"a+b c&d=e;f%#?<é>\"", strings.Repeat("s", 2000)} {
		fresh := a.send(s.Visitor(), "state", state).Press("Sign in", "identifier", "ada", "password", Password)
		Equal(t, "state", a.back(fresh).Get("state"), state)
	}
	// Gitea sends no PKCE, and this one posts its secret.
	code := a.code(v, "code_challenge", "", "code_challenge_method", "")
	refused(t, a.redeem(code), 400, "invalid_grant", "had no code_challenge")
	s.call(s.Client, http.MethodPost, "/oidc/token", form("grant_type", "authorization_code", "code", code, "redirect_uri", callback, "client_id", a.id, "client_secret", a.secret)).OK()

	a.redeem(a.back(v.Send(http.MethodPost, "/oidc/authorize", a.request())).Get("code")).OK()
	Equal(t, "a HEAD's redirect", v.Send(http.MethodHead, "/oidc/authorize?"+a.request().Encode(), nil).Response.Header.Get("Location"), "")

	// Plain OAuth needs neither openid nor its only redirect URI.
	plain := tokensOf(a.redeem(a.code(v, "scope", "", "redirect_uri", ""), "redirect_uri", ""))
	Equal(t, "its ID token", plain.id, "")
	refused(t, s.userinfo(plain.access), 403, "insufficient_scope")

	a.send(v, "response_mode", "form_post", "state", `"><b>`).Sees(200, "Continue to app.example")
	Equal(t, "the form", list(v.All("form")[0].Get("action"), v.Field("state").Get("value"), v.Field("iss").Get("value")), list(callback, `"><b>`, s.issuer()))
	Lacks(t, "its policy", v.Response.Header.Get("Content-Security-Policy"), "form-action")
	a.redeem(v.Field("code").Get("value")).OK()
	Equal(t, "an error by form", a.send(v, "response_mode", "form_post", "response_type", "token").Field("error").Get("value"), "unsupported_response_type")
}

func TestBadAuthorizationRequests(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	a, v := s.add("public", true), s.ada()
	for code, cases := range map[string][][]string{
		"unsupported_response_type": {{"response_type", "token"}, {"response_type", "code id_token"}},
		"request_not_supported":     {{"request", "e30.e30."}},
		"request_uri_not_supported": {{"request_uri", "https://app.example/request"}},
		"invalid_scope":             {{"scope", `a"b`}, {"scope", "openid,email"}, {"scope", strings.Repeat("a ", 1001)}},
		"invalid_target":            {{"resource", "https://unknown.example/é"}, {"resource", notesURL + "#x"}, {"resource", "notes"}},
		"invalid_request": {
			{"response_type", ""}, {"response_mode", "fragment"}, {"+scope", "email"}, {"prompt", "none login"}, {"max_age", "-1"}, {"max_age", "soon"},
			{"code_challenge", "", "code_challenge_method", ""}, {"code_challenge_method", "plain"}, {"code_challenge_method", ""}, {"code_challenge", "short"},
			{"nonce", strings.Repeat("n", 513)}, {"id_token_hint", "a.b.c"}, {"scope", strings.Repeat("s", 2000), "nonce", strings.Repeat("n", 512)},
		},
	} {
		for _, pairs := range cases {
			answer := a.back(a.send(v, pairs...))
			Equal(t, pairs[0], list(answer.Get("error"), answer.Get("state"), answer.Get("code")), list(code, "the state", ""))
			if text := answer.Get("error_description"); text == "" || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
				t.Errorf("%v has the description %q", pairs, text)
			}
		}
	}
	for _, uri := range list(callback+"/", callback+"?x=1", callback+"/../evil", "https://app.example:444/callback", "http://app.example/callback",
		"https://APP.example/callback", "https://app.example.evil.example/callback", "https://app.example@evil.example/callback", "javascript:alert(1)", "<marquee>") {
		// The URI is checked before whatever else is wrong.
		a.send(v, "redirect_uri", uri, "request", "x").Sees(400, "redirect_uri is not one of", uri).HasHeader("Location", "")
		Equal(t, "markup", len(v.All("marquee")), 0)
	}
	a.send(v, "client_id", "nobody").Sees(400, "invalid_client", "nobody", callback)
	a.send(v, "client_id", "https://app.example/client.json").Sees(400, "metadata_documents is off")
	a.send(v, "client_id", "").Sees(400, "client_id is required")
	a.send(v, "redirect_uri", "").Sees(400, "redirect_uri is required")
	a.send(v, "+redirect_uri", "https://evil.example").Sees(400, "only once")
	a.send(v, "state", strings.Repeat("s", 5000)).Sees(400, "too long")
	a.send(v, "client_id", "a\x00b").Sees(400, "percent-encoded")
	v.Open("/t/nowhere/oidc/authorize").Sees(404)
	v.Open("/account/authorize?id=junk").Sees(400, "has expired")

	machine := s.add("grant_types", list("client_credentials"))
	Equal(t, "error", machine.back(machine.send(v)).Get("error"), "unauthorized_client")
}

func TestPromptAndMaxAge(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env, "auth.require_verified_email=false")
	a, other, v := s.add(), s.add(), s.Visitor()
	failure := func(v *Visitor, pairs ...string) string { return a.back(a.send(v, pairs...)).Get("error") }
	Equal(t, "signed out", failure(v, "prompt", "none"), "login_required")
	v = s.ada()
	Equal(t, "with no consent", failure(v, "prompt", "none"), "consent_required")
	first, bystander := a.signIn(v), other.signIn(v)

	env.Advance(2 * time.Second)
	for _, pairs := range [][]string{{"prompt", "none"}, {"prompt", "none", "id_token_hint", first.id}, {"max_age", "10000"}} {
		hasClaims(t, tokensOf(a.redeem(a.back(a.send(v, pairs...)).Get("code"))).id, "auth_time", claim(first.id, "auth_time"))
	}
	Equal(t, "too old", failure(v, "prompt", "none", "max_age", "1"), "login_required")
	Equal(t, "another client's hint", failure(v, "id_token_hint", bystander.id), "invalid_request")
	Equal(t, "an access token as the hint", failure(v, "id_token_hint", first.access), "invalid_request")

	for _, pairs := range [][]string{{"max_age", "1"}, {"max_age", "0"}, {"prompt", "login"}, {"prompt", "login consent", "max_age", "1"}} {
		env.Advance(2 * time.Second)
		// Going on to the request without signing in leads back to the form.
		resume := a.send(v, pairs...).On("/account/login").At.Query().Get("return_to")
		v.Open(resume).On("/account/login").Press("Confirm", "password", Password)
		signedIn := strconv.FormatInt(env.Now().Unix(), 10)
		if env.Advance(5 * time.Second); asksConsent(v) {
			v.Press("Allow")
		}
		hasClaims(t, tokensOf(a.redeem(a.back(v).Get("code"))).id, "auth_time", signedIn)
	}
	Equal(t, "another application, after signing in again", other.works(&bystander), true)
	v.Open("/account/").Press("Sign out")
	Equal(t, "that application, after signing out", other.works(&bystander), false)

	admin := s.Browse("admin")
	Equal(t, "another user", failure(admin, "prompt", "none", "id_token_hint", first.id), "login_required")
	a.send(admin, "id_token_hint", first.id).On("/account/login").Press("Sign in", "identifier", "admin", "password", Password)
	Equal(t, "the wrong user again", a.back(admin).Get("error"), "login_required")
	a.send(admin, "prompt", "select_account").On("/account/login").Follow("Continue").Sees(200, "admin@localhost", "wants to access")

	newcomer := a.send(s.Visitor(), "prompt", "create", "login_hint", "new@example.com", "scope", "openid email").On("/account/register")
	newcomer.Press("Create account", "password", Password).Press("Allow")
	hasClaims(t, tokensOf(a.redeem(a.back(newcomer).Get("code"))).id, "email", "new@example.com", "email_verified", "false")
}

func TestANewUserArrivesByWayOfTheirMail(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	s := start(env)
	a, state := s.add("first_party", true), strings.Repeat("long state ", 200)
	v := a.send(s.Visitor(), "prompt", "create", "scope", "openid email", "state", state).Press("Create account", "email", "new@example.com", "password", Password)
	env.Advance(time.Hour)
	v.Open(inbox.Take("new@example.com", "").Link()).Press("Verify email").Follow("Sign in").Press("Sign in", "identifier", "new@example.com", "password", Password)
	Equal(t, "state", a.back(v).Get("state"), state)
	hasClaims(t, tokensOf(a.redeem(a.back(v).Get("code"))).id, "email_verified", "true")
}

func TestTwoTabsKeepTheirOwnRequests(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	a, first := s.add("first_party", true), s.Visitor()
	second := *a.send(first, "state", "one")
	a.send(first, "state", "two").Press("Sign in", "identifier", "ada", "password", Password)
	second.Press("Sign in", "identifier", "ada", "password", Password)
	for state, v := range map[string]*Visitor{"two": first, "one": &second} {
		Equal(t, "state", a.back(v).Get("state"), state)
		a.redeem(a.back(v).Get("code")).OK()
	}
}

func TestACodeWorksOnce(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		a, other, v := s.add(), s.add(), s.ada()
		code := a.code(v)
		// None of these spends it.
		refused(t, other.redeem(code), 400, "invalid_grant", "another client")
		refused(t, a.redeem(code, "redirect_uri", callback+"2"), 400, "invalid_grant", "redirect_uri")
		refused(t, a.redeem(code, "redirect_uri", ""), 400, "invalid_grant", "redirect_uri")
		refused(t, a.redeem(code, "code_verifier", ""), 400, "invalid_grant", "code_verifier is required")
		refused(t, a.redeem(code, "code_verifier", challenge), 400, "invalid_grant", "does not match")
		refused(t, a.redeem(code, "resource", notesURL), 400, "invalid_target", "not in the authorization request")
		refused(t, a.redeem(code[:len(code)-4]), 400, "invalid_grant")
		refused(t, a.refresh(code), 400, "invalid_grant")
		held := tokensOf(a.redeem(code))

		env.Advance(5 * time.Minute)
		refused(t, a.redeem(code, "code_verifier", challenge), 400, "invalid_grant")
		Equal(t, "after a replay without the verifier", a.works(&held), true)
		refused(t, a.redeem(code), 400, "invalid_grant", "used before")
		Equal(t, "after a replay", a.works(&held), false)

		late := a.code(v)
		env.Advance(2 * time.Minute)
		refused(t, a.redeem(late), 400, "invalid_grant", "expired")

		raced, replica := a.code(v), &site{Server: env.Start("http_server.public_url=" + s.issuer()), env: env}
		Equal(t, "a race", outcomes(Race(20, func(i int) *Response { return []*app{a, a.at(replica)}[i%2].redeem(raced) })), map[string]int{"": 1, "invalid_grant": 19})

		unspent := a.code(v)
		v.Open("/account/").Press("Sign out")
		refused(t, a.redeem(unspent), 400, "invalid_grant", "signed out")
	})
}

func TestDiscovery(t *testing.T) {
	t.Parallel()
	root := start(SQLite(t), "http_server.public_url=https://example.com/id", "http_server.allow_origins=https://listed.example")
	for _, s := range []*site{root, root.inAcme()} {
		document := s.call(s.Client, http.MethodGet, "/.well-known/openid-configuration", nil).OK().HasHeader("Access-Control-Allow-Origin", "*").Has(
			"issuer", s.issuer(), "response_types_supported", `["code"]`, "subject_types_supported", `["public"]`, "id_token_signing_alg_values_supported", `["RS256"]`,
			"code_challenge_methods_supported", `["S256"]`, "request_uri_parameter_supported", "false", "authorization_response_iss_parameter_supported", "true",
			"backchannel_logout_supported", "true", "backchannel_logout_session_supported", "true", "registration_endpoint", "", "client_id_metadata_document_supported", "",
			"scopes_supported", `["openid","profile","email","offline_access","roles","groups","notes:read","notes:write"]`)
		Contains(t, document.Text("token_endpoint_auth_methods_supported"), `"none"`, "private_key_jwt")
		Lacks(t, "grant types", document.Text("grant_types_supported"), "implicit", "password")
		for name, path := range map[string]string{
			"authorization_endpoint": "authorize", "token_endpoint": "token", "userinfo_endpoint": "userinfo", "jwks_uri": "jwks", "revocation_endpoint": "revoke",
			"introspection_endpoint": "introspect", "device_authorization_endpoint": "device", "end_session_endpoint": "logout",
		} {
			document.Has(name, s.issuer()+"/oidc/"+path)
		}
		for _, name := range list("/.well-known/openid-configuration", "/.well-known/oauth-authorization-server") {
			for _, path := range list(s.prefix()+name, "/id"+s.prefix()+name, name+"/id"+s.prefix()) {
				Equal(t, path, root.call(s.Client, http.MethodGet, path, nil).Body, document.Body)
			}
		}
		keys := s.call(s.Client, http.MethodGet, "/oidc/jwks", nil).OK().Has("keys.#", "1", "keys.0.kty", "RSA", "keys.0.d", "")
		Lacks(t, "the first release's key set", s.Get("//.well-known/jwks.json").Body, keys.Text("keys.0.kid"))
		s.call(s.Client, http.MethodPost, "/oidc/register", J{}).Want(404)
		refused(t, s.call(s.Client, http.MethodGet, "/oidc/token", nil), 405, "invalid_request")

		for _, origin := range list("https://any.example", "https://listed.example") {
			asking := s.With("Origin", origin).With("Access-Control-Request-Method", "POST").With("Access-Control-Request-Headers", "mcp-protocol-version")
			preflight := s.call(asking, http.MethodOptions, "/oidc/token", nil).Want(204)
			Contains(t, preflight.Header.Get("Access-Control-Allow-Headers"), "Authorization", "mcp-protocol-version")
			Equal(t, "allowed", slices.Contains(list("*", origin), preflight.Header.Get("Access-Control-Allow-Origin")), true)
			s.call(asking, http.MethodPost, "/oidc/token", nil).Want(400).HasHeader("Access-Control-Allow-Origin", "*", "Access-Control-Allow-Credentials", "")
		}
		s.call(s.With("Origin", "https://any.example"), http.MethodGet, "/oidc/authorize", nil).HasHeader("Access-Control-Allow-Origin", "")
	}
	for _, tenant := range list("default", "nowhere", "No-such", "") {
		root.call(root.Client, http.MethodGet, "/t/"+tenant+"/.well-known/openid-configuration", nil).Want(404)
	}
}
