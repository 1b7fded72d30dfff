package oidc_provider_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	stock "github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/oidc_provider"
	"github.com/latchkey/latchkey/modules/pagekit"
)

var declaredApp = list("oidc_provider.clients.wiki.secret=a-secret-that-is-long-enough-not-to-be-guessed", "oidc_provider.clients.wiki.redirect_uris="+callback,
	"oidc_provider.clients.wiki.grant_types=authorization_code,refresh_token,client_credentials", "oidc_provider.clients.wiki.tenant_id=acme")

func wikiAt(s *site) *app {
	return &app{s, "wiki", "a-secret-that-is-long-enough-not-to-be-guessed", callback}
}

func TestMounted(t *testing.T) {
	gin.SetMode(gin.ReleaseMode)
	for name, c := range map[string]struct {
		base  string
		mount func(*gin.Engine) fx.Option
	}{
		"engine": {"", func(e *gin.Engine) fx.Option { return http_server.Mount(e) }},
		"group":  {"/id", func(e *gin.Engine) fx.Option { return http_server.Mount(e.Group("/id")) }},
		"late": {"/id", func(e *gin.Engine) fx.Option {
			return fx.Options(fx.Supply(e), http_server.MountLate("/id", func(e *gin.Engine) *gin.Engine { return e }))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			env, engine := SQLite(t), gin.New()
			host := httptest.NewUnstartedServer(engine)
			defer host.Close()
			address := "http://" + host.Listener.Addr().String()
			server := env.StartWith(c.mount(engine), append(declaredApp, "http_server.public_url="+address+c.base)...)
			// The application goes on adding routes of its own, with paths that the provider also has.
			mine := func(c *gin.Context) { c.String(http.StatusTeapot, "mine") }
			engine.GET("/t/:id", mine)
			engine.POST("/oidc/token", mine)
			engine.GET("/admin/clients", mine)
			engine.GET("/apis/v1/oidc/client/:name", mine)
			host.Start()
			server.URL = address
			root := &site{Server: server}
			root.call(server.Client, http.MethodGet, "/t/acme", nil).Want(http.StatusTeapot)
			root.call(server.Client, http.MethodPost, "/oidc/token", nil).Want(http.StatusTeapot)
			if name != "group" { // A group cannot have a route outside itself.
				root.call(server.Client, http.MethodGet, "/.well-known/oauth-authorization-server"+c.base, nil).OK().Has("issuer", address+c.base)
			}

			server.AddTenant("acme")
			server.AddUser("acme/ada")
			s := &site{Server: server, env: env, tenant: "acme"}
			a, v := wikiAt(s), s.ada()
			s.base = c.base
			s.call(s.Client, http.MethodGet, "/.well-known/openid-configuration", nil).OK().Has("issuer", address+c.base+"/t/acme")
			s.call(s.With("Origin", "https://any.example"), http.MethodOptions, "/oidc/token", nil).Want(204).HasHeader("Access-Control-Allow-Origin", "*")
			held := a.signIn(v)
			Equal(t, "the grant", a.works(&held), true)
			a.signOut(v, "id_token_hint", held.id).Sees(200, "You are signed out")
		})
	}
}

func TestAComposersPagesAndRoutesWin(t *testing.T) {
	t.Parallel()
	own := pagekit.Set{
		Pages: []pagekit.Page{{Path: "/admin/clients", Access: http_server.Permission("crm:read"), Menu: "Customers", Show: func(pagekit.Visit) (pagekit.Response, error) {
			return pagekit.Response{Body: []byte("my clients")}, nil
		}}},
	}
	s, err := SQLite(t).TryStart(fx.Options(stock.Modules(), pagekit.Add(func(*http_server.HTTPServer) pagekit.Set { return own }), fx.Invoke(func(m *http_server.HTTPServer) {
		m.GetRouter().GET("/.well-known/openid-configuration", func(c *gin.Context) { c.String(http.StatusOK, "my document") })
		m.GetRouter().GET("/t/:topic", func(c *gin.Context) { c.String(http.StatusOK, "my topic") })
	})))
	Must(t, err)
	v := s.Browse("admin")
	v.Open("/admin/").Misses("Clients").Follow("Customers").Sees(200, "my clients")
	v.Open("/.well-known/openid-configuration").Sees(200, "my document")
	v.Open("/t/go").Sees(200, "my topic")
	Contains(t, s.Log.String(), "takes the place of a built-in one")
}

func TestWithoutPagesOnlyClientCredentialsArePublished(t *testing.T) {
	t.Parallel()
	env, least := SQLite(t), fx.Options(core.Modules(sqlite.Driver()), oidc_provider.Module("oidc_provider"))
	server, err := env.TryStart(least, append(declaredApp, "oidc_provider.dynamic_registration=true")...)
	Must(t, err)
	server.AddTenant("acme")
	s := &site{Server: server, env: env, tenant: "acme"}
	s.call(s.Client, http.MethodGet, "/.well-known/openid-configuration", nil).OK().
		Has("grant_types_supported", `["client_credentials"]`, "authorization_endpoint", "", "backchannel_logout_supported", "", "registration_endpoint", "")
	s.call(s.Client, http.MethodGet, "/oidc/authorize", nil).Want(404)
	s.tryRegister(J{"redirect_uris": list(callback)}).Want(404)
	wikiAt(s).ownToken().OK()

	_, err = env.TryStart(least, append(declaredApp, "oidc_provider.clients.wiki.backchannel_logout_uri=https://app.example/")...)
	Contains(t, fmt.Sprint(err), "needs the module jobs")
}

func TestABinaryWithoutTheProviderTakesNoneOfItsTokensAndStillEndsGrants(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env)
	a := s.add("first_party", true)
	held := a.signIn(s.ada(), "scope", "openid offline_access")
	bare, err := env.TryStart(core.Modules(sqlite.Driver()))
	Must(t, err)
	bare.As(held.access).Get("/auth/me").Want(401, "TOKEN_INVALID")
	bare.Refresh(held.refresh).Want(401, "INVALID_REFRESH_TOKEN")
	bare.Login("ada").Post("/auth/revoke", nil).OK()
	refused(t, a.refresh(held.refresh), 400, "invalid_grant")
}
