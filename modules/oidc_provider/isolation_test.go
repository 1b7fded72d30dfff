package oidc_provider_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/http_server"
)

func TestNoOtherTokenOpensAGuardedRoute(t *testing.T) {
	t.Parallel()
	env, listener := SQLite(t), newPeer(t, httptest.NewServer)
	// With auth.issuer set so, only the keys and the audience tell the provider's tokens from Latchkey's own.
	server := env.StartWith(fx.Invoke(func(m *http_server.HTTPServer) {
		m.GetRouter().GET("/composers", m.Require(http_server.SignedIn), func(c *gin.Context) { c.Status(http.StatusNoContent) })
	}), "http_server.public_url=https://id.example", "auth.issuer=https://id.example", "auth.algorithm=RS256", "jobs.poll_interval=100ms", "oidc_provider.allow_outbound=127.0.0.1")
	s := &site{Server: server, env: env, admin: server.Login("admin")}
	v := s.Browse("admin")
	third := s.add("scopes", list("*"), "grant_types", list("authorization_code", "client_credentials"))
	own := s.add("first_party", true, "resources", list(notesURL), "scopes", list("*"), "backchannel_logout_uri", listener.URL+"/",
		"grant_types", list("authorization_code", "refresh_token", "client_credentials"))
	own.post("/oidc/revoke", "token", own.signIn(v).refresh).OK()
	s.Settle()
	logout, err := url.ParseQuery(listener.received("/")[0])
	Must(t, err)
	held, admitted := third.signIn(v, "scope", "openid *"), own.signIn(v)
	hasClaims(t, held.access, "permissions", `["*"]`)

	walked := 0
	for name, token := range map[string]string{
		"third-party access token": held.access, "ID token": held.id, "logout token": logout.Get("logout_token"), "client's own token": tokensOf(third.ownToken()).access,
		"first-party ID token": admitted.id, "first-party refresh token": admitted.refresh, "first-party client's own token": tokensOf(own.ownToken()).access,
		"first-party token for a resource": own.signIn(v, "resource", notesURL).access,
	} {
		for _, route := range append(s.HTTP.Routes(), http_server.Route{Method: http.MethodGet, Path: "//composers"}) {
			if route.Access == http_server.Public {
				continue
			}
			r, err := s.As(token).Try(route.Method, strings.NewReplacer(":id", s.admin.UserID, ":key", "user").Replace(route.Path), nil)
			Must(t, err)
			if walked++; r.Text("code") != "TOKEN_INVALID" && !strings.HasPrefix(r.Header.Get("Location"), "/account/login") {
				t.Errorf("with a %s, %s", name, r)
			}
		}
		s.As(token).Post("/auth/logout", nil).Want(404)
		if !strings.Contains(name, "access token") && !strings.Contains(name, "resource") {
			refused(t, s.userinfo(token), 401, "invalid_token")
		}
	}
	Equal(t, "enough routes", walked > 8*100, true)
	refused(t, s.userinfo(s.admin.AccessToken), 401, "invalid_token")
	own.introspect(s.admin.AccessToken).Has("active", "false")
	s.call(s.As(admitted.access), http.MethodGet, "/composers", nil).Want(204)
	// An application behind a proxy sends its own token, beside the cookie.
	s.As(held.access).With("Cookie", v.Cookies()).Get("/auth/verify").OK()
}

func TestAFirstPartyTokenOpensTheAPIAndIsNeverFresh(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		a, v := s.add("first_party", true), s.Browse("admin")
		held := a.signIn(v)
		hasClaims(t, held.access, "aud", `["`+a.id+`","latchkey"]`, "roles", `["admin"]`, "permissions", `["*"]`)
		hasClaims(t, held.id, "aud", a.id)
		hasClaims(t, s.admin.AccessToken, "iss", "latchkey", "aud", "latchkey", "client_id", "")

		api := s.As(held.access)
		api.Get("/users").OK()
		api.Get("/auth/verify?permission=user.list").OK()
		api.Get("/auth/session").OK().Has("session.client_id", a.id, "session.id", claim(held.id, "sid"))
		api.Post("/auth/reauth", J{"password": Password}).Want(403, "INSUFFICIENT_PERMISSIONS")
		api = api.With("X-Reauth-Token", s.admin.Post("/auth/reauth", J{"password": Password}).OK().Text("reauth_token"))
		api.Post("/me/access-key", J{"name": "mine"}).Want(403, "REAUTH_REQUIRED")
		api.Put("/user/"+s.adaID+"/password", J{"new_password": "another fine password"}).Want(403, "REAUTH_REQUIRED")
		api.Post("/oidc/client/"+a.id+"/secret", nil).Want(403, "REAUTH_REQUIRED")

		a.change(J{"first_party": false})
		api.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		refused(t, a.refresh(held.refresh), 400, "invalid_grant", "no longer first-party")
		third := a.signIn(v)
		a.change(J{"first_party": true})
		s.As(tokensOf(a.refresh(third.refresh)).access).Get("/auth/me").Want(401, "TOKEN_INVALID")

		api.Post("/auth/logout", nil).OK()
		api.Post("/auth/logout", nil).OK()
		api.Post("/auth/logout", J{"all_devices": true}).Want(401)
		Equal(t, "after signing out with it", a.works(&held), false)
		late := s.As(a.signIn(v).access)
		env.Advance(15 * time.Minute)
		late.Get("/auth/me").Want(401, "TOKEN_EXPIRED")
	})
}

func TestNothingOfOneTenantWorksInAnother(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		root := start(env)
		acme := root.inAcme()
		fields := []any{"client_id", "wiki", "first_party", true, "grant_types", list("authorization_code", "refresh_token", "client_credentials", byDevice)}
		twins := []*app{root.add(fields...), acme.add(fields...)}
		for i, a := range twins {
			twin, v := twins[1-i], a.ada()
			held, device := a.signIn(v), a.post("/oidc/device").OK()

			refused(t, a.at(twin.site).ownToken(), 401, "invalid_client")
			refused(t, twin.redeem(a.code(v)), 400, "invalid_grant")
			refused(t, twin.refresh(held.refresh), 400, "invalid_grant")
			refused(t, twin.poll(device), 400, "invalid_grant")
			refused(t, twin.userinfo(held.access), 401, "invalid_token")
			for _, token := range list(held.access, held.refresh, tokensOf(a.ownToken()).access) {
				Equal(t, "introspection", twin.introspect(token).Body, `{"active":false}`)
				twin.post("/oidc/revoke", "token", token).OK()
				a.introspect(token).Has("active", "true", "iss", a.issuer())
			}
			a.As(held.access).In(list("acme", "default")[i]).Get("/auth/me").Want(403, "TENANT_MISMATCH")
			twin.send(v).On("/account/login")

			stranger := twin.ada()
			Equal(t, "a hint", twin.back(twin.send(stranger, "id_token_hint", held.id)).Get("error"), "invalid_request")
			stranger.Open(twin.prefix()+"/oidc/logout?id_token_hint="+held.id).Sees(200, "Sign out?")
			stranger.Open(twin.prefix()+"/oidc/device").Press("Continue", "user_code", device.Text("user_code")).Sees(400, "incorrect or has expired")
			resume, err := url.Parse(a.send(a.Visitor()).At.Query().Get("return_to"))
			Must(t, err)
			stranger.Open("/account/authorize?tenant_id=" + list("acme", "default")[i] + "&id=" + resume.Query().Get("id")).Sees(400)
			Equal(t, "the grant", a.works(&held), true)
		}

		held := twins[1].signIn(acme.ada())
		root.admin.Put("/tenant/acme", J{"status": "disabled"}).OK()
		for _, r := range []*Response{twins[1].ownToken(), twins[1].refresh(held.refresh), acme.userinfo(held.access)} {
			refused(t, r, 403, "access_denied")
		}
		root.As(held.access).Get("/auth/me").Want(403, "TENANT_DISABLED")
		root.admin.Delete("/tenant/acme").OK()
		Equal(t, "what is left", root.Rows("acme"), root.Rows("nowhere"))
	})
}

func TestKeysRotateWithTheOthers(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		replica := &site{Server: env.Start("http_server.public_url=" + s.issuer()), env: env}
		keys := func(s *site) *Response { return s.call(s.Client, http.MethodGet, "/oidc/jwks", nil).OK() }
		first := Race(6, func(i int) string { return keys([]*site{s, replica}[i%2]).Text("keys.#.kid") })
		Equal(t, "the first key, on both replicas", strings.Count(strings.Join(first, ""), first[0]), 6)

		a, v := s.add(), s.ada()
		old := a.signIn(v)
		replica.userinfo(old.access).OK()
		_, err := s.Auth.RotateKey(t.Context(), false)
		Must(t, err)
		keys(s).Has("keys.#", "2")
		Equal(t, "before the new key's time", segment(a.signIn(v).id, 0).Get("kid").Str, segment(old.id, 0).Get("kid").Str)
		env.Advance(6 * time.Minute)
		current := a.signIn(v)
		keys(s).Has("keys.0.kid", segment(current.id, 0).Get("kid").Str)
		s.userinfo(old.access).OK()
		listed, err := env.Command("keys", "list")
		Must(t, err)
		Contains(t, listed, "OPENID CONNECT KEY", segment(current.id, 0).Get("kid").Str)

		_, err = s.Auth.RotateKey(t.Context(), true)
		Must(t, err)
		refused(t, s.userinfo(current.access), 401, "invalid_token")
		Eventually(t, "the replica refuses the key", func() bool { return replica.userinfo(old.access).Status == http.StatusUnauthorized })
		a.verified(tokensOf(a.refresh(current.refresh)).id)
	})
}
