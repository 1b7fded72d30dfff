package oidc_provider_test

import (
	"encoding/json"
	"encoding/pem"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/jobs"
)

// TestMain has the server trust the one certificate that httptest serves.
func TestMain(m *testing.M) {
	server := httptest.NewTLSServer(nil)
	server.Close()
	folder, err := os.MkdirTemp("", "latchkey-test")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	file := filepath.Join(folder, "root.pem")
	if err := os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600); err != nil {
		panic(err)
	}
	if err := os.Setenv("SSL_CERT_FILE", file); err != nil {
		panic(err)
	}
	m.Run()
}

func (s *site) tryRegister(body any) *Response {
	s.T.Helper()
	return s.call(s.Client, http.MethodPost, "/oidc/register", body)
}

func (s *site) register(metadata J) *app {
	s.T.Helper()
	r := s.tryRegister(metadata).Want(201)
	return &app{s, r.Text("client_id"), r.Text("client_secret"), r.Text("redirect_uris.0")}
}

func TestDynamicRegistration(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "oidc_provider.dynamic_registration=true").inAcme()
		s.call(s.Client, http.MethodGet, "/.well-known/openid-configuration", nil).Has("registration_endpoint", s.issuer()+"/oidc/register")
		r := s.tryRegister(J{
			"client_name": "Agent\u202e\n" + strings.Repeat("x", 200), "redirect_uris": list("http://localhost/callback", "cursor://agent/oauth", callback),
			"token_endpoint_auth_method": "none", "grant_types": list("authorization_code", "refresh_token", "client_credentials", byDevice, "unheard_of"), "application_type": "native",
			"logo_uri": 7, "client_id": "chosen", "first_party": true, "scope": "user.delete", "scopes": list("*"), "resources": list("https://files.example"),
		}).Want(201).Has("client_secret", "", "grant_types", `["authorization_code","refresh_token"]`, "client_name", "Agent "+strings.Repeat("x", 74))
		a, v := &app{s, r.Text("client_id"), "", "http://localhost:49152/callback"}, s.Browse("acme/boss")
		s.admin.Get("/oidc/client/"+a.id).Has("client.source", "dynamic_registration", "client.first_party", "false", "client.scopes", "[]", "client.resources", "[]")
		s.admin.Put("/oidc/client/"+a.id, J{"first_party": true}).Want(409, "READ_ONLY")

		a.send(s.Visitor()).On("/account/login").Misses("Agent")
		a.send(v).Sees(200, "has not been verified", "a program on this device, at localhost:49152")
		held := tokensOf(a.redeem(a.code(v, "scope", "email roles groups user.delete * notes:write", "resource", notesURL)).Has("scope", "email notes:write"))
		a.refresh(held.refresh).OK()
		a.redeem(a.code(v, "scope", "user.delete notes:read")).Has("scope", "notes:read")
		a.redirect = "cursor://agent/oauth"
		a.send(v, "response_type", "token").Sees(400, "Continue to cursor://")
		Contains(t, v.All("a")[0].Get("href"), "cursor://agent/oauth?error=")
		a.signIn(v)

		// Its errors must not make this server a way to any site.
		confidential := s.register(J{"redirect_uris": list(callback)})
		refused(t, confidential.ownToken(), 400, "unauthorized_client")
		confidential.send(v, "code_challenge", "", "code_challenge_method", "").Sees(400, "code_challenge is required", "Continue to app.example")
		confidential.send(s.Visitor(), "prompt", "none").Sees(400, "login_required")
		confidential.signIn(v)
		Equal(t, "once it is allowed", confidential.back(confidential.send(v, "response_type", "token")).Get("error"), "unsupported_response_type")
		twoFaced := s.register(J{"redirect_uris": list(callback, "https://evil.example/")})
		twoFaced.signIn(v, "scope", "openid email")
		twoFaced.send(v, "redirect_uri", "https://evil.example/", "prompt", "none").Sees(400, "consent_required")
		twoFaced.send(v, "redirect_uri", "https://evil.example/").Sees(200, "sent to evil.example").Press("Allow")
		Equal(t, "what was allowed for the first site", asksConsent(twoFaced.send(v, "redirect_uri", "https://evil.example/", "scope", "email")), true)
		leaving := s.register(J{"redirect_uris": list(callback), "post_logout_redirect_uris": list(goodbye)})
		leaving.signOut(s.Visitor(), "client_id", leaving.id, "post_logout_redirect_uri", goodbye).Sees(200, "Continue to app.example")
		leaving.signOut(v, "client_id", leaving.id, "post_logout_redirect_uri", goodbye).Press("Sign out").Sees(200, "Continue to app.example")
		v = s.ada()
		leaving.signOut(v, "id_token_hint", leaving.signIn(v).id, "post_logout_redirect_uri", goodbye).HasHeader("Location", goodbye)

		for _, uri := range list("http://app.example/cb", "javascript:alert(1)", "JavaScript://x/%0aalert(1)", "data:text/html,x", "file:///etc/passwd", "https://*.example/cb",
			"https://app.example/cb#x", "/cb", "https://user@app.example/", `https://app.example\@evil.example/`, "localhost:3000/cb", "https://%D0%B0pp.example/cb", "https://[fe80::1%25x]/cb",
			"https:app.example", "https://é.example/") {
			refused(t, s.tryRegister(J{"redirect_uris": list(callback, uri)}), 400, "invalid_redirect_uri")
		}
		refused(t, s.tryRegister(J{}), 400, "invalid_redirect_uri", "required")
		for _, body := range []any{
			"", "[]", "{", "null", `{"client_name": "\u0000"}`, J{"redirect_uris": callback}, J{"grant_types": list("client_credentials")}, J{"jwks": "x"},
			J{"redirect_uris": list(callback), "token_endpoint_auth_method": "client_secret_jwt"}, J{"redirect_uris": list(callback), "token_endpoint_auth_method": "private_key_jwt"},
			J{"redirect_uris": list(callback), "backchannel_logout_uri": "http://app.example/"}, J{"redirect_uris": list(callback), "extra": strings.Repeat("x", 17000)},
		} {
			refused(t, s.tryRegister(body), 400, "invalid_client_metadata")
		}
	})
}

func TestSelfRegisteredClientsAreLimitedAndSwept(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var sweeper *jobs.Jobs
		server := env.StartWith(fx.Populate(&sweeper), "oidc_provider.dynamic_registration=true", "rate_limit.register=5/1h", "auth.remember_expiry=60d")
		s := (&site{Server: server, env: env, admin: server.Login("admin")}).withAda("")
		public := J{"redirect_uris": list(callback), "token_endpoint_auth_method": "none"}
		busy, idle, unused, managed := s.register(public), s.register(public), s.register(public), s.addDevice()
		held := busy.signIn(s.ada(), "scope", "openid offline_access")
		idle.signIn(s.ada())
		managed.post("/oidc/device").OK()
		s.ada().Open("/oidc/device").Press("Continue", "user_code", "AAAA-AAAA")

		// A flood pushes out only the oldest of those that nobody has allowed.
		s.Exec(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 999) INSERT INTO lk_oidc_clients
			SELECT tenant_id, 'flood' || i, source, name, public, first_party, redirect_uris, grant_types, scopes, resources, roles, post_logout_redirect_uris,
				backchannel_logout_uri, jwks, jwks_uri, secret_hash, previous_hash, previous_until, editors, created_at, updated_at, used, fresh_until, expires_at
			FROM lk_oidc_clients, n WHERE id = ?`, unused.id)
		env.Advance(time.Second)
		newest := s.register(public)
		refused(t, unused.refresh("junk"), 401, "invalid_client")
		s.admin.Get("/oidc/clients").Has("total", "1003", "clients.0.id", managed.id, "clients.1.id", newest.id)
		s.register(public)
		refused(t, s.tryRegister(public), 429, "temporarily_unavailable")

		left := func() []string {
			Must(t, sweeper.Sweep(t.Context()))
			return s.Column("SELECT id FROM lk_oidc_clients ORDER BY id")
		}
		env.Advance(25 * time.Hour)
		refused(t, newest.refresh("junk"), 401, "invalid_client")
		Equal(t, "after a day", left(), list(busy.id, idle.id, managed.id))
		Equal(t, "codes and guesses", len(s.Column("SELECT tenant_id FROM lk_oidc_device_codes UNION ALL SELECT tenant_id FROM lk_oidc_guesses")), 0)
		for range 4 {
			env.Advance(50 * 24 * time.Hour)
			held = tokensOf(busy.refresh(held.refresh))
		}
		Equal(t, "after half a year", left(), list(busy.id, managed.id))
		Equal(t, "consents", s.Column("SELECT client_id FROM lk_oidc_consents"), list(busy.id))
	})
}

// publish serves a metadata document, and returns its client.
func (s *site) publish(host *peer, path string, changes J, header ...string) *app {
	document := J{"client_id": host.URL + path, "client_name": "Agent", "redirect_uris": list("http://127.0.0.1/callback", "http://plain.example/", callback)}
	maps.Copy(document, changes)
	data, err := json.Marshal(document)
	Must(s.T, err)
	return &app{s, host.serve(path, 200, string(data), header...), "", callback}
}

func TestMetadataDocuments(t *testing.T) {
	if runtime.GOOS != "linux" {
		Missing(t, "only on Linux does SSL_CERT_FILE say which certificates to trust")
	}
	Each(t, func(t *testing.T, env *Env) {
		host := newPeer(t, httptest.NewTLSServer)
		s := start(env, "oidc_provider.metadata_documents=true", "oidc_provider.allow_outbound_self_registered=127.0.0.1", "oidc_provider.resources.same.url="+host.URL+"/resource")
		s.call(s.Client, http.MethodGet, "/.well-known/oauth-authorization-server", nil).Has("client_id_metadata_document_supported", "true")
		a, v := s.publish(host, "/agent.json", J{"grant_types": list("authorization_code", "refresh_token", "urn:unheard-of"), "first_party": true, "extra": J{},
			"token_endpoint_auth_methods_supported": list("tls_client_auth", "private_key_jwt", "none")}, "Cache-Control", "public, max-age=3600"), s.ada()
		a.send(v).Sees(200, "Agent wants", "published by "+strings.TrimPrefix(host.URL, "https://"), "sent to app.example")
		Equal(t, "events before anybody allows it", len(s.Events("oidc_client.create")), 0)
		held := a.signIn(v, "scope", "openid notes:read", "resource", notesURL)
		hasClaims(t, held.access, "client_id", a.id, "aud", notesURL, "permissions", `["notes:read"]`)
		a.send(v, "redirect_uri", "http://plain.example/").Sees(400, "redirect_uri is not one of")
		Equal(t, "fetches and events", []int{len(host.received("/agent.json")), len(s.Events("oidc_client.create"))}, []int{1, 1})
		s.admin.Post("/oidc/client", J{"name": "x", "redirect_uris": list(callback), "resources": list(a.id)}).Want(400)

		// While its host is down, grants go on and nothing new begins.
		env.Advance(time.Hour)
		host.serve("/agent.json", 503, "")
		held = tokensOf(a.refresh(tokensOf(a.refresh(held.refresh)).refresh))
		Equal(t, "fetches in an outage", len(host.received("/agent.json")), 2)
		a.send(v).Sees(400, "answered 503")
		env.Advance(time.Minute)
		host.serve("/agent.json", 404, "")
		refused(t, a.refresh(held.refresh), 401, "invalid_client", "answered 404")
		host.serve("/agent.json", 503, "")
		refused(t, a.refresh(held.refresh), 503, "temporarily_unavailable")
		s.publish(host, "/agent.json", J{"redirect_uris": list(callback + "2")})
		a.send(v).Sees(400, "redirect_uri is not one of")
		Equal(t, "once it is back", a.works(&held), true)
		s.Login("ada").Delete("/me/application/" + url.PathEscape(a.id)).OK()
		Equal(t, "once it is removed", a.works(&held), false)

		key := newSigner(t, "k")
		keyed := s.publish(host, "/keyed", J{"token_endpoint_auth_method": "private_key_jwt", "jwks_uri": host.serve("/keys", 200, string(key.keySet(t)))}, "Cache-Control", "no-store")
		code := keyed.code(v)
		refused(t, keyed.redeem(code), 401, "invalid_client")
		held = tokensOf(keyed.redeem(code, key.assertion(keyed, nil)...))
		env.Advance(time.Minute)
		refused(t, s.publish(host, "/keyed", nil).refresh(held.refresh), 400, "invalid_grant", "now public")

		s.admin = s.Login("admin")
		s.add("resources", list(host.URL+"/listed"))
		for id, why := range map[string]string{
			s.publish(host, "/other", J{"client_id": a.id}).id:                                                            "its own URL",
			s.publish(host, "/basic", J{"token_endpoint_auth_method": "client_secret_basic"}).id:                          "cannot use a secret",
			s.publish(host, "/secret", J{"client_secret": "s"}).id:                                                        "cannot use a secret",
			s.publish(host, "/script", J{"redirect_uris": list("javascript:alert(1)")}).id:                                "javascript:",
			s.publish(host, "/large", J{"padding": strings.Repeat("x", 70000)}).id:                                        "too large",
			s.publish(host, "/resource", nil).id:                                                                          "URL of a resource",
			s.publish(host, "/listed", nil).id:                                                                            "URL of a resource",
			host.serve("/html", 200, "<html>"):                                                                            "JSON object",
			host.serve("/moved", 302, "", "Location", s.publish(host, "/target", J{"client_id": host.URL + "/moved"}).id): "no redirect",
			host.URL: "must have a path", host.URL + "/a/../agent.json": "segment", host.URL + "/agent.json#x": "fragment",
		} {
			a.send(v, "client_id", id).Sees(400, "invalid_client", why)
		}
		Equal(t, "fetches of a redirect's target", len(host.received("/target")), 0)
		env.Advance(15 * time.Minute)
		for i := range 70 {
			a.send(v, "client_id", fmt.Sprint(host.URL, "/flood?", i))
		}
		Equal(t, "fetches in a flood", len(host.received("/flood")), 60)
		v.Sees(429)
		refused(t, keyed.refresh(held.refresh), 429, "temporarily_unavailable")

		guarded := &site{Server: env.Start("oidc_provider.metadata_documents=true", "oidc_provider.allow_outbound=127.0.0.1"), env: env}
		guarded.publish(host, "/private", nil).send(guarded.Visitor()).Sees(400, "allow_outbound_self_registered")
		Equal(t, "fetches past the guard", len(host.received("/private")), 0)
	})
}
