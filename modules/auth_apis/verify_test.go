package auth_apis_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// three returns the administrator, a user with no permission, and the administrator of acme.
func three(c *Client) (admin, plain, foreign *Session) {
	admin = c.Login("admin")
	admin.Post("/tenant", J{"id": "acme", "admin": J{"email": "boss@example.com", "password": Password}}).Want(201)
	admin.Post("/user", J{"email": "ada@example.com", "password": Password, "email_verified": true}).Want(201)
	return admin, c.Login("ada@example.com"), c.Login("acme/boss@example.com")
}

func TestVerifyDistrustsTheVisitorsQuery(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	admin, plain, foreign := three(s.Client)
	ask := func(who *Session, query, forwarded string) *Response {
		return who.With("X-Forwarded-Uri", forwarded).Get("/auth/verify?" + query)
	}
	for _, query := range []string{"tenant_id=*", "tenant_id=acme", "tenant%5Fid=%2A", "tenant_id[]=*", "q=a;b&tenant_id=*", "next=/x?y&tenant_id=*"} {
		foreign.Get("/auth/verify?" + query).OK()
		ask(foreign, query, "/wiki?"+query).Want(403, "TENANT_MISMATCH")
		ask(foreign, query, "https://wiki.example/a%3Fb?"+query).Want(403, "TENANT_MISMATCH")
	}
	ask(foreign, "a=1&tenant_id=%2A", "/wiki?tenant_id=*&a=1").Want(403)
	ask(admin, "tenant_id=*", "/wiki?tenant_id=*").OK()

	// A forged header does not switch the proxy's own query off.
	ask(plain, "permission=wiki:read", "/wiki?permission=wiki:read").Want(403, "INSUFFICIENT_PERMISSIONS")
	ask(admin, "tenant_id=acme", "/wiki?tenant_id=acme").Want(403, "TENANT_MISMATCH")
	for _, page := range []string{"/wiki", "/wiki?tenant_id=*", "/wiki?tenant_id=acme&page=2"} {
		ask(foreign, "tenant_id=acme", page).OK()
	}

	for _, query := range []string{"q=a;b", "q=100%", "%zz", "permission.x=%zz", "tenant_id[x]=%", "q=%ff%00", "=", strings.Repeat("&", 11_000)} {
		ask(plain, query, "/wiki?"+query).OK()
		plain.Get("/auth/verify?"+query+"&permission=wiki:read").Want(403, "INSUFFICIENT_PERMISSIONS")
		admin.Get("/users?"+query+"&keywords=ada").OK().Has("total", "1")
	}
	for _, query := range []string{"permission=a;b", "permissio%6E=%zz", "permission[]=%", "tenant_id=acme;x", "permission=read+write", "permission=", "tenant_id=a&tenant_id=b"} {
		admin.Get("/auth/verify?"+query).Want(400, "VALIDATION_ERROR")
		ask(admin, query, "/wiki?page=2").Want(400, "VALIDATION_ERROR")
		ask(admin, query, "/wiki?"+query).Want(403, "INSUFFICIENT_PERMISSIONS")
	}
}

// askAsEnvoy appends visitors' requests to each kind of prefix.
func askAsEnvoy(t *testing.T, c *Client) {
	t.Helper()
	admin, plain, foreign := three(c)
	statuses := func(method, path string) (all []int) {
		for _, who := range []*Client{c, admin.Client, plain.Client, foreign.Client} {
			who = who.With("Origin", "https://app.example").With("Access-Control-Request-Method", "POST")
			all = append(all, who.Do(method, "/auth/verify"+path, nil).Status)
		}
		return all
	}
	for prefix, want := range map[string][]int{
		"":                      {401, 200, 200, 403},
		"/":                     {401, 200, 200, 403},
		",permission=wiki:read": {401, 200, 403, 403},
		",tenant_id=acme/":      {401, 403, 403, 200},
		",tenant_id=*,permission=wiki:read,permission=wiki%3Aedit/": {401, 200, 403, 200},
	} {
		for _, method := range []string{"GET", "HEAD", "POST", "DELETE", "OPTIONS", "PROPFIND"} {
			Equal(t, method+" "+prefix, statuses(method, prefix+"/wiki/page"), want)
		}
		for _, visited := range []string{
			"/", "//", "/wiki", "/wiki/", "/?tenant_id=*", "/x?permission=nothing&q=a;b", "/x?access_token=" + admin.AccessToken,
			"/../verify,tenant_id=*/", "/%2e%2e/verify,tenant_id=*/", "/..%2Fverify,tenant_id=*%2F", "/../../../../healthz",
			"/apis/v1/auth/verify,tenant_id=*/", "/id/apis/v1/auth/verify,tenant_id=*/", "/x,tenant_id=*/", "/%00%ff", "/a%2Fb|c",
		} {
			Equal(t, prefix+visited, statuses("GET", prefix+visited), want)
		}
	}
	for _, mistake := range []string{
		",tenant_id=*", ",tenant=acme/", ",permission=/", ",tenant_id=acme,tenant_id=*/", ",permission=a,/", ",permission=a%20b/",
		"/tenant_id=*/wiki", "/permission=wiki:read/wiki", "/,tenant_id=*/wiki",
	} {
		admin.Get("/auth/verify"+mistake).Want(400, "VALIDATION_ERROR")
		Equal(t, "another tenant passes "+mistake, foreign.Get("/auth/verify"+mistake).Status == 200, false)
	}
	admin.Post("/auth/verify/upload", "not JSON").OK().HasHeader("X-User-Id", admin.UserID, "Allow", "", "X-RateLimit-Limit", "")
	admin.Get("/auth/verify/phone").Has("message", "the composer's")
	c.With("Origin", "https://app.example").Do(http.MethodOptions, "/auth/verify", nil).Want(204)
}

var phoneRoute = fx.Invoke(func(server *http_server.HTTPServer) error {
	return http_server.Handle(server, http_server.Route{Method: http.MethodGet, Path: "/auth/verify/phone", ID: "phone", Access: http_server.SignedIn},
		func(*http_server.Call, *http_server.Empty) (http_server.Message, error) {
			return http_server.Message{Message: "the composer's"}, nil
		})
})

func TestVerifyTakesItsRuleFromThePath(t *testing.T) {
	t.Parallel()
	settings := []string{"http_server.allow_origins=*", "auth.allow_query_token=true"}
	t.Run("alone", func(t *testing.T) {
		s := SQLite(t).StartWith(phoneRoute, settings...)
		askAsEnvoy(t, s.Client)
		s.Login("admin").Do("BREW", "/auth/verify/hunter2", nil).OK()
		s.Get("/auth/verifyx/wiki").Want(404)
		s.Stop()
		Contains(t, s.Log.String(), `"method":"OTHER","route":"/apis/v1/auth/verify/*","status":200`)
		Lacks(t, "the log", s.Log.String(), "hunter2", "BREW")
	})
	t.Run("under a path", func(t *testing.T) {
		s := SQLite(t).StartWith(phoneRoute, append(settings, "http_server.public_url=https://example.com/id")...)
		askAsEnvoy(t, NewClient(t, s.URL+"/id"))
	})
	t.Run("mounted", func(t *testing.T) {
		engine := gin.New()
		source := config.Source{Flags: SQLite(t).With(append(settings, "user.default_admin_password="+Password)...)}
		latchkey, err := core.New(kit.Host{Settings: source, Stdout: io.Discard, Stderr: io.Discard}, app.Modules(), http_server.Mount(engine.Group("/id")), phoneRoute)
		Must(t, err)
		engine.GET("/id/apis/v1/auth/verify/own", func(c *gin.Context) { c.Status(http.StatusTeapot) })
		Must(t, latchkey.Start(t.Context()))
		defer func() { Must(t, latchkey.Stop(t.Context())) }()
		listener := httptest.NewServer(engine)
		defer listener.Close()
		c := NewClient(t, listener.URL+"/id")
		askAsEnvoy(t, c)
		own, err := c.Try(http.MethodGet, "/auth/verify/own", nil)
		Must(t, err)
		own.Want(http.StatusTeapot)
	})
}

func TestVerifyGivesWayOnlyToRoutesBelowIt(t *testing.T) {
	t.Parallel()
	own := func(c *gin.Context) { c.String(http.StatusTeapot, "mine") }
	s := SQLite(t).StartWith(fx.Invoke(func(server *http_server.HTTPServer) { server.GetRouter().GET("/apis/v1/:org/:project/badge", own) }))
	s.Get("/auth/verify/badge").Want(401)
	s.Get("/auth/verify,tenant_id=acme/badge").Want(401)
	badge, err := s.Try(http.MethodGet, "/acme/wiki/badge", nil)
	Must(t, err)
	badge.Want(http.StatusTeapot)

	engine := gin.New()
	mounted := SQLite(t).StartWith(fx.Options(http_server.Mount(engine), phoneRoute, fx.Invoke(func(lc fx.Lifecycle) {
		lc.Append(fx.StartHook(func() {
			for _, path := range []string{"/auth/verify/:token", "/auth/verify/", "/:org/:project/:branch/badge"} {
				engine.GET("/apis/v1"+path, own)
			}
		}))
	})))
	for request, want := range map[string]int{
		"GET /abc": 418, "GET /": 418, "GET /phone": 401, "POST /abc": 401, "POST /": 401, "GET /main/badge": 401, "GET ,tenant_id=acme/main/badge": 401,
	} {
		method, path, _ := strings.Cut(request, " ")
		answer := httptest.NewRecorder()
		engine.ServeHTTP(answer, httptest.NewRequest(method, "/apis/v1/auth/verify"+path, nil))
		Equal(t, request, answer.Code, want)
	}
	Equal(t, "warnings", strings.Count(mounted.Log.String(), "uses a path that reverse proxies may send forward-auth requests to"), 2)
}

func TestVerifyFallsBackFromAForeignTokenToTheCookie(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("auth.allow_query_token=true")
	ada := s.AddUser("ada")
	browser := s.With("Cookie", s.Browse("ada").Cookies())
	foreignJWT := SQLite(t).Start().Login("admin").AccessToken
	for _, token := range []string{"wiki-token-1", foreignJWT} {
		browser.As(token).Get("/auth/verify").OK().HasHeader("X-User-Id", ada.ID)
		browser.As(token).Post("/auth/verify/wiki", nil).OK().HasHeader("X-User-Id", ada.ID)
		browser.Get("/auth/verify?access_token="+token).OK().HasHeader("X-User-Id", ada.ID)
		browser.As(token).Get("//account/").OK()
		browser.As(token).Get("/auth/me").Want(401, "TOKEN_INVALID")
		s.As(token).Get("/auth/verify").Want(401, "TOKEN_INVALID")
	}

	revoked, expired := s.Login("admin"), s.Login("admin")
	browser.As(revoked.AccessToken).Get("/auth/verify").OK().HasHeader("X-User-Id", revoked.UserID)
	revoked.Post("/auth/logout", nil).OK()
	browser.As(revoked.AccessToken).Get("/auth/verify").Want(401, "SESSION_NOT_FOUND")
	env.Advance(time.Hour)
	browser.As(expired.AccessToken).Get("/auth/verify").Want(401, "TOKEN_EXPIRED")
}

func TestVerifyTellsWhetherTheAddressIsVerified(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("auth.require_verified_email=false")
	s.Login("admin").Get("/auth/verify").OK().HasHeader("X-User-Email-Verified", "true")
	s.Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Want(201)
	s.Login("ada@example.com").Get("/auth/verify").OK().HasHeader("X-User-Email", "ada@example.com", "X-User-Email-Verified", "false")
}
