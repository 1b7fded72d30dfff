package oidc_provider_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func TestRefreshTokensRotate(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		a, other, v := s.add(), s.add(), s.ada()
		laptop, phone := a.signIn(v, "scope", "openid email unknown"), a.signIn(s.ada())

		refused(t, other.refresh(laptop.refresh), 400, "invalid_grant", "another client")
		refused(t, a.refresh(s.admin.RefreshToken), 400, "invalid_grant")
		refused(t, a.refresh(laptop.refresh, "scope", "openid profile"), 400, "invalid_scope")
		s.Refresh(laptop.refresh).Want(401, "INVALID_REFRESH_TOKEN")
		s.Post("/auth/logout", J{"refresh_token": laptop.refresh}).Want(404)

		answers := Race(10, func(int) *Response { return a.refresh(laptop.refresh, "scope", "openid unknown offline_access") })
		for _, r := range answers {
			r.OK().Has("refresh_token", answers[0].Text("refresh_token"), "scope", "openid")
		}
		// Narrowing one access token does not narrow the grant.
		latest := tokensOf(a.refresh(answers[0].Text("refresh_token")).Has("scope", "openid email"))

		env.Advance(11 * time.Second)
		// A thief cannot hide behind a request that would be refused anyway.
		refused(t, a.refresh(laptop.refresh, "scope", "profile"), 400, "invalid_grant", "used before")
		Equal(t, "the stolen grant and the other device's", []bool{a.works(&latest), a.works(&phone)}, []bool{false, true})
		Equal(t, "thefts", len(s.Events("session.reuse_detected")), 1)

		once := s.add("grant_types", list("authorization_code"))
		r := once.redeem(once.code(v, "scope", "openid offline_access")).OK().Has("refresh_token", "", "scope", "openid")
		refused(t, once.refresh(r.Text("access_token")), 400, "unauthorized_client")
	})
}

func TestWhatEndsAGrant(t *testing.T) {
	type scene struct {
		*app
		browser *Visitor
		api     *Session
	}
	cases := map[string]struct {
		act          func(scene)
		offlineLasts bool
	}{
		"sign-out": {func(s scene) { s.browser.Open("/account/").Press("Sign out") }, true},
		"another user": {func(s scene) {
			s.browser.Open("/account/login").Press("Sign in", "identifier", "admin", "password", Password)
		}, true},
		"expiry":     {func(s scene) { s.env.Advance(169 * time.Hour) }, true},
		"everywhere": {func(s scene) { s.api.Post("/auth/revoke", nil).OK() }, false},
		"new password": {func(s scene) {
			s.admin.Put("/user/"+s.api.UserID+"/password", J{"new_password": "another fine password"}).OK()
		}, false},
		"reset access": {func(s scene) { s.admin.Post("/user/"+s.api.UserID+"/reset-access", nil).OK() }, false},
		"deleted user": {func(s scene) { s.admin.Delete("/user/" + s.api.UserID).OK() }, false},
		"lost consent": {func(s scene) { s.api.Delete("/me/application/" + s.id).OK() }, false},
		"suspended and back": {func(s scene) {
			s.admin.Put("/user/"+s.api.UserID, J{"status": "suspended"}).OK()
			s.admin.Put("/user/"+s.api.UserID, J{"status": "active"}).OK()
		}, false},
		"client deleted and made again": {func(s scene) {
			s.admin.Delete("/oidc/client/" + s.id).OK()
			refused(s.T, s.refresh("junk"), 401, "invalid_client", "no client")
			s.secret = s.add("client_id", s.id).secret
			Equal(s.T, "asked again", asksConsent(s.send(s.browser)), true)
		}, false},
	}
	Each(t, func(t *testing.T, env *Env) {
		listener := newPeer(t, httptest.NewServer)
		s := start(env, "oidc_provider.allow_outbound=127.0.0.1")
		for name, c := range cases {
			who := strings.NewReplacer(" ", "_", "-", "_").Replace(name)
			s.AddUser(who)
			s.admin = s.Login("admin")
			a, v := s.add("backchannel_logout_uri", listener.URL+"/"+who), s.Browse(who)
			online, offline := a.signIn(v), a.signIn(v, "scope", "openid offline_access")
			a.code(v) // It is never redeemed, so the client knows nothing of it.
			c.act(scene{a, v, s.Login(who)})

			want := list(claim(online.id, "sid"), claim(offline.id, "sid"))
			if Equal(t, name+": the grant", a.works(&online), false); c.offlineLasts {
				a.refresh(offline.refresh).OK()
				want = want[:1]
			} else {
				Equal(t, name+": the offline grant", a.works(&offline), false)
			}
			if s.Settle(); name == "expiry" {
				want = nil
			}
			Equal(t, name+": back-channel logouts", loggedOut(listener, "/"+who), want)
		}
	})
}

func TestAGrantEndsWithThePasskeyThatOpenedIt(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	a, api, key := s.add(), s.Login("ada"), s.Passkey()
	id := key.AddTo(api).Want(201).Text("passkey.id")
	grant, err := s.Auth.SignIn(t.Context(), auth.Proof{
		TenantID: "default", UserID: s.adaID, CredentialVersion: user.FirstCredential, AMR: list("passkey"), Credentials: list("passkey:" + id),
	})
	Must(t, err)
	thief := s.Visitor()
	thief.Header.Set("Cookie", "latchkey_session="+s.Auth.CookieOf(grant))
	stolen, own := a.signIn(thief, "scope", "openid offline_access"), a.signIn(s.ada())
	api.Delete("/me/passkey/" + id).OK()
	Equal(t, "the passkey's grant and the password's", []bool{a.works(&stolen), a.works(&own)}, []bool{false, true})
}

func TestAGrantFollowsItsBrowser(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "auth.refresh_token_expiry=10h")
		a, v := s.add("first_party", true), s.ada()
		held := a.signIn(v)
		env.Advance(9 * time.Hour)
		held = tokensOf(a.refresh(held.refresh))
		v.Open("/account/login").Press("Sign in", "identifier", "ada", "password", Password)
		env.Advance(2 * time.Hour)
		held = tokensOf(a.refresh(held.refresh))

		other := s.Login("ada")
		other.Get("/me/sessions").Has("sessions.#.client_id", `["`+a.id+`"]`, "sessions.2.client_id", a.id)
		s.As(held.access).Put("/me/password", J{"current_password": Password, "new_password": "another fine password", "logout_all_devices": true}).OK()
		other.Get("/auth/me").Want(401)
		Equal(t, "the grant that changed the password", a.works(&held), true)
		v.Open("/account/").Press("Sign out")
		Equal(t, "after its browser's sign-out", a.works(&held), false)
	})
}

func TestInStrictModeAnOldSessionMakesNoLastingKey(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env)
	terminal, spa, v := s.addDevice(), s.add("public", true, "first_party", true), s.ada()
	s.Stop()
	s.Server = env.Start("auth.strict_reauth=true")
	fresh := s.Visitor()
	fresh.Header.Set("Cookie", v.Cookies())
	env.Advance(time.Hour)
	spa.signIn(fresh)
	spa.send(fresh, "scope", "offline_access").On("/account/login")
	device := terminal.post("/oidc/device", "scope", "offline_access").OK()
	fresh.Open(device.Text("verification_uri_complete")).Press("Continue").On("/account/login").Header.Del("Cookie")
	fresh.Press("Confirm", "password", Password).Press("Continue").Press("Allow")
	terminal.poll(device).OK()
	spa.signIn(fresh, "scope", "offline_access")
}

func TestNoGrantSlipsPastASignOut(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		a := s.add("first_party", true)
		for range 5 {
			v, api := s.ada(), s.Login("ada")
			codes := Race(6, func(i int) string {
				if i == 0 {
					api.Post("/auth/revoke", nil).OK()
					return ""
				}
				tab := *v
				if a.send(&tab, "scope", "openid offline_access"); tab.Status != http.StatusSeeOther {
					return ""
				}
				return a.back(&tab).Get("code")
			})
			for _, code := range codes {
				a.redeem(code).Want(400)
			}
		}
	})
}

func TestScopesArePermissions(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	v := s.ada()
	const all, own = "openid notes:read notes:write files:read user.delete", "https://Files.example"
	for name, c := range map[string]struct {
		fields                         []any
		scope, resource                string
		audience, granted, permissions string
	}{
		"none listed":               {nil, all, "", "", "openid", "[]"},
		"listed and held":           {[]any{"scopes", list("notes:*", "user.delete")}, all, "", "", "openid notes:read", `["notes:read"]`},
		"a shared resource":         {nil, all, notesURL, notesURL, "openid notes:read", `["notes:read"]`},
		"only the resource's":       {[]any{"scopes", list("*")}, all, notesURL, notesURL, "openid notes:read", `["notes:read"]`},
		"only the client's":         {[]any{"scopes", list("files:read")}, all, notesURL, notesURL, "openid", "[]"},
		"the resource's by default": {nil, "", notesURL, notesURL, "notes:read", `["notes:read"]`},
		"its own resource":          {[]any{"scopes", list("files:read"), "resources", list(own)}, all, "https://files.example/", own, "openid files:read", `["files:read"]`},
		"standard ones listed":      {[]any{"scopes", list("openid", "email")}, "openid email roles", "", "", "openid email", "[]"},
		"first-party":               {[]any{"first_party", true}, all, notesURL, notesURL, "openid notes:read", `["notes:read"]`},
		"first-party, at its own":   {[]any{"first_party", true, "resources", list(own)}, all, own, own, "openid", `["files:read","notes:read"]`},
	} {
		a := s.add(c.fields...)
		if c.audience == "" {
			c.audience = a.id
		}
		r := a.redeem(a.code(v, "scope", c.scope, "resource", c.resource), "resource", c.resource).OK().Has("scope", c.granted)
		token := r.Text("access_token")
		Equal(t, name, list(claim(token, "aud"), claim(token, "scope"), claim(token, "permissions")), list(c.audience, c.granted, c.permissions))
	}

	a := s.add("scopes", list("notes:read", "files:read"), "resources", list(own), "roles", list("reader"))
	code := a.code(v, "scope", all, "resource", notesURL, "+resource", own)
	refused(t, a.redeem(code), 400, "invalid_target", "one resource")
	held := tokensOf(a.redeem(code, "resource", notesURL).Has("scope", "openid notes:read"))
	held = tokensOf(a.refresh(held.refresh, "resource", own).Has("scope", "openid notes:read files:read"))

	s.admin.Put("/role/reader", J{"permissions": list("files:read")}).OK()
	a.introspect(held.access).Has("active", "true", "scope", "openid files:read", "permissions", `["files:read"]`)
	a.change(J{"scopes": list("notes:read")})
	held = tokensOf(a.refresh(held.refresh, "resource", own).Has("scope", "openid"))

	s.admin.Delete("/user/" + s.adaID + "/role/reader").OK()
	Equal(t, "without the client's role", a.works(&held), false)
	Equal(t, "error", a.back(a.send(v)).Get("error"), "access_denied")
}

func TestConsent(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		a, v, api := s.add("name", `<marquee>Wiki`, "scopes", list("notes:read")), s.ada(), s.Login("ada")
		Equal(t, "error", a.back(a.send(v).Press("Deny")).Get("error"), "access_denied")
		api.Get("/me/applications").Has("applications", "[]")

		for _, step := range []struct {
			pairs []string
			asked bool
		}{
			{nil, true}, {nil, false}, {list("prompt", "consent"), true}, {list("scope", "email notes:read"), true}, {list("scope", "email openid unknown"), false},
			{list("resource", notesURL), true}, {list("resource", notesURL), false}, {list("scope", "offline_access"), true},
		} {
			if Equal(t, strings.Join(step.pairs, "="), asksConsent(a.send(v, step.pairs...)), step.asked); step.asked {
				Equal(t, "markup", len(v.All("marquee")), 0)
				v.HasHeader("X-Frame-Options", "DENY")
				v.Press("Allow")
			}
			a.back(v)
		}
		Equal(t, "another user", asksConsent(a.send(s.Browse("admin"))), true)

		for uri, asked := range map[string]bool{callback: false, "http://localhost/cb": true, "https://localhost/cb": true, "com.example.app:/cb": true} {
			native := s.add("name", "Native", "public", true, "first_party", true, "redirect_uris", list(uri))
			native.signIn(v)
			Equal(t, uri, asksConsent(native.send(v)), asked)
		}
		api.Get("/me/applications").Has("applications.#", "5", "applications.0.client_id", a.id, "applications.0.scopes", `["openid","email","notes:read","offline_access"]`,
			"applications.0.resources.0", notesURL, "applications.1.first_party", "true")

		held := a.signIn(v)
		v.Open("/account/devices").Sees(200, "<marquee>Wiki, from")
		v.Open("/account/").Follow("Applications").Sees(200, "<marquee>Wiki", "Use your permission notes:read").Press("Remove access").Press("Remove access").Sees(200, "no longer").Misses("Wiki")
		Equal(t, "after its removal", []bool{a.works(&held), asksConsent(a.send(v))}, []bool{false, true})
		api.Delete("/me/application/"+a.id).Want(404, "NOT_FOUND")

		// Whoever had the account may have allowed a client of their own.
		v.Press("Allow")
		s.admin.Put("/user/"+s.adaID+"/password", J{"new_password": Password}).OK()
		Equal(t, "after a reset", asksConsent(a.send(s.ada())), true)
	})
}

func TestApplicationsAreOrderedByName(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	v := s.ada()
	for _, name := range list("Zulip", "Éditeur", "forum") {
		s.add("name", name, "first_party", true).signIn(v)
	}
	s.Login("ada").Get("/me/applications").Has("applications.#.name", `["Éditeur","forum","Zulip"]`)
}

func TestOnlyABrowserCanAllowAClient(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	a, own, v := s.add("grant_types", list("authorization_code", byDevice)), s.add("first_party", true), s.ada()
	action := a.send(v).All("form")[0].Get("action")
	userCode := a.post("/oidc/device").OK().Text("user_code")
	for _, token := range list(s.Login("ada").AccessToken, own.signIn(v).access) {
		bearer := s.Visitor()
		bearer.Header.Set("Authorization", "Bearer "+token)
		own.send(bearer).On("/account/login")
		csrf := ""
		if bearer.Open("/account/").At.Path == "/account/" {
			csrf = bearer.Field("csrf").Get("value")
		}
		bearer.Send(http.MethodPost, action, form("csrf", csrf, "answer", "allow")).On("/account/login")
		bearer.Send(http.MethodPost, "/account/device", form("csrf", csrf, "answer", "allow", "user_code", userCode)).On("/account/login")
	}
	v.Send(http.MethodPost, action, form("answer", "allow")).Sees(403)
	Equal(t, "an answer in the URL", asksConsent(v.Open(action+"&answer=allow")), true)
	Equal(t, "grants", len(s.Events("oidc.authorized")), 1)
}

func TestHooksHoldForClients(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	server := env.StartWith(fx.Invoke(func(m *auth.AuthManager) {
		m.BeforeSignIn(0, func(_ context.Context, who auth.Subject) error {
			if who.User.Username == "eve" {
				return kit.Refuse("Not Eve")
			}
			return nil
		})
		m.AddClaims(0, func(_ context.Context, _ auth.Subject, claims auth.Claims) error {
			claims["plan"], claims["client_id"], claims["Scope"] = "gold", "the hook's", "the hook's"
			return nil
		})
	}))
	s := (&site{Server: server, env: env, admin: server.Login("admin")}).withAda("")
	s.AddUser("eve")
	own, third := s.add("first_party", true), s.add()
	own.send(s.Visitor()).Press("Sign in", "identifier", "eve", "password", Password).Sees(403, "Not Eve")

	phone := env.Enrol(s.Login("ada"))
	v := own.send(s.Visitor()).Press("Sign in", "identifier", "ada", "password", Password).On("/account/second-factor")
	own.send(v).On("/account/login").Press("Sign in", "identifier", "ada", "password", Password).Press("Verify", "code", phone.Next())
	held := tokensOf(own.redeem(own.back(v).Get("code")))
	hasClaims(t, held.id, "amr", `["pwd","otp","mfa"]`)
	hasClaims(t, held.access, "plan", "gold", "client_id", own.id, "scope", "openid", "Scope", "")
	hasClaims(t, third.signIn(v).access, "plan", "")
}
