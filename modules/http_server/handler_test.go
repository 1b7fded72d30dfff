package http_server_test

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// serve runs a program's own server, and returns its URL.
func serve(t *testing.T, handler http.Handler) string {
	listener := httptest.NewServer(handler)
	t.Cleanup(listener.Close)
	return listener.URL
}

// ask is for a path that the OpenAPI document lacks.
func ask(c *Client, method, path string) *Response {
	c.T.Helper()
	r, err := c.Try(method, path, nil)
	Must(c.T, err)
	return r
}

func teapot(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) }

type echoed struct {
	Text string `path:"text"`
}

var echoRoute = fx.Invoke(func(server *http_server.HTTPServer) error {
	return http_server.Handle(server, http_server.Route{Method: http.MethodGet, Path: "/echo/:text", ID: "echo", Access: http_server.Public, Yields: true},
		func(call *http_server.Call, in *echoed) (http_server.Message, error) {
			return http_server.Message{Message: in.Text + " from " + kit.CallerFrom(call.Context()).Address()}, nil
		})
})

func TestEverythingWorksInAnotherProgramsServer(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		base        string
		strip, late bool
	}{
		"as the fallback":               {},
		"under a path":                  {base: "/id"},
		"under a stripped path":         {base: "/id/v2", strip: true},
		"under a path like its own":     {base: "/account"},
		"stripped of one like its own":  {base: "/account", strip: true},
		"on a late engine":              {late: true},
		"on a late engine under a path": {base: "/id", late: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mux, engine, option := http.NewServeMux(), gin.New(), http_server.NoListener()
			if c.late {
				engine.NoRoute(gin.WrapH(mux))
				option = fx.Options(fx.Supply(engine), http_server.MountLate(c.base, func(e *gin.Engine) *gin.Engine { return e }))
			}
			s := SQLite(t).StartWith(fx.Options(option, echoRoute), "http_server.public_url=http://example.com"+c.base,
				"http_server.trusted_proxies=127.0.0.1", "http_server.allow_origins=https://app.example")
			mux.HandleFunc("/own", teapot)
			switch {
			case c.late:
				s.URL = serve(t, engine)
			case c.strip:
				mux.Handle(c.base+"/", http.StripPrefix(c.base, s.HTTP.Handler()))
				s.URL = serve(t, mux)
			default:
				mux.Handle(c.base+"/", s.HTTP.Handler())
				s.URL = serve(t, mux)
			}
			ask(s.Client, "GET", "//own").Want(http.StatusTeapot)

			api := NewClient(t, s.URL+c.base)
			admin := api.Login("admin")
			ask(api.With("X-Forwarded-For", "192.0.2.1"), "GET", "/echo/a%2Fb+c%20d").OK().Has("message", "a/b+c d from 192.0.2.1")
			ask(api, "GET", "/auth/login").Want(405, "METHOD_NOT_ALLOWED")
			ask(api, "HEAD", "//healthz").OK()
			ask(api.With("Origin", "https://app.example"), "OPTIONS", "/auth/login").Want(204).HasHeader("Access-Control-Allow-Origin", "https://app.example")

			browser := api.With("Cookie", s.Browse("admin").Cookies())
			ask(browser, "PROPFIND", "/auth/verify/wiki/page").OK().HasHeader("X-User-Id", admin.UserID)
			ask(api, "GET", "/auth/verify,tenant_id=default/wiki").Want(401)

			s.Stop()
			ask(admin.Client, "GET", "/auth/me").Want(503, "UNAVAILABLE")
		})
	}
}

func TestNothingIsServedBeforeTheStart(t *testing.T) {
	t.Parallel()
	var server *http_server.HTTPServer
	var log Buffer
	host := kit.Host{Settings: config.Source{Flags: SQLite(t).With("user.default_admin_password="+Password, "metrics.address=127.0.0.1:0")}, Stdout: io.Discard, Stderr: &log}
	latchkey, err := core.New(host, app.Modules(), http_server.NoListener(), echoRoute, fx.Populate(&server))
	Must(t, err)
	mux := http.NewServeMux()
	mux.Handle("/", server.Handler())
	mux.Handle("/own", server.RequireHTTP(http_server.SignedIn)(http.HandlerFunc(teapot)))
	c := NewClient(t, serve(t, mux))
	ask(c, "GET", "/echo/a").Want(503, "UNAVAILABLE")
	ask(c.As("token"), "GET", "//own").Want(503, "UNAVAILABLE")

	// The race detector watches these requests while start-up adds the routes that yield.
	started := make(chan error)
	go func() { started <- latchkey.Start(t.Context()) }()
	Eventually(t, "it answers", func() bool { return ask(c, "GET", "/echo/a").Status != 503 })
	Must(t, <-started)
	admin := c.Login("admin")
	ask(admin.Client, "GET", "//own").Want(http.StatusTeapot)
	Must(t, latchkey.Stop(t.Context()))
	ask(admin.Client, "GET", "//own").Want(503, "UNAVAILABLE")
	Contains(t, log.String(), "set http_server.public_url")
}

func TestStopWaitsForTheHandlersRequests(t *testing.T) {
	t.Parallel()
	entered, resume := make(chan struct{}), make(chan struct{})
	var s *Server
	s = SQLite(t).StartWith(fx.Options(http_server.NoListener(), route("slow", http_server.Public, func(ctx context.Context) (string, error) {
		close(entered)
		<-resume
		u, err := s.Users.Find(ctx, "default", "admin")
		return u.Username, err
	})))
	c, answer := NewClient(t, serve(t, s.HTTP.Handler())), make(chan *Response)
	go func() { answer <- c.Get("/slow") }()
	<-entered
	go s.Stop()
	Eventually(t, "new requests are refused", func() bool { return ask(c, "GET", "//healthz").Status == 503 })
	close(resume)
	(<-answer).OK().Has("message", "admin")
}

func TestRequireHTTP(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	s.AddTenant("acme")
	s.AddUser("acme/boss")
	s.AddUser("ada")
	who := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Who", kit.CallerFrom(r.Context()).Principal.UserID+r.PathValue("id"))
	})
	mux, selfOr := http.NewServeMux(), s.HTTP.RequireHTTP(http_server.SelfOr("inbox:read"))
	mux.Handle("/default", s.HTTP.RequireHTTP(http_server.SignedIn)(who))
	mux.Handle("/any", s.HTTP.RequireHTTPIn(http_server.AnyTenant, http_server.SignedIn)(who))
	mux.Handle("/inbox/{id}", selfOr(who))
	mux.Handle("/other/{name}", selfOr(who))
	c := NewClient(t, serve(t, mux))
	admin, ada, boss := s.Login("admin"), s.Login("ada"), s.Login("acme/boss")
	get := func(as *Session, path string) *Response { return ask(c.As(as.AccessToken), "GET", "/"+path) }

	refusal := ask(c, "GET", "//default").Want(401, "UNAUTHORIZED").HasHeader("WWW-Authenticate", `Bearer realm="latchkey"`, "Who", "")
	refusal.Has("request_id", refusal.Header.Get("X-Request-Id"))
	ask(c, "HEAD", "//default").Want(401)
	ask(c.With("Cookie", s.Browse("ada").Cookies()), "GET", "//default").Want(401, "UNAUTHORIZED")
	get(ada, "/default").OK().HasHeader("Who", ada.UserID, "Content-Type", "", "Cache-Control", "")
	get(boss, "/default").Want(403, "TENANT_MISMATCH")
	get(boss, "/any").OK()
	get(ada, "/inbox/"+ada.UserID).OK().HasHeader("Who", ada.UserID+ada.UserID)
	get(ada, "/inbox/"+admin.UserID).Want(403, "INSUFFICIENT_PERMISSIONS")
	get(ada, "/other/"+ada.UserID+"?id="+ada.UserID).Want(403, "INSUFFICIENT_PERMISSIONS")
	get(admin, "/other/"+ada.UserID).OK()
	ada.Post("/auth/logout", nil).OK()
	get(ada, "/default").Want(401, "SESSION_NOT_FOUND")
}

func TestRequireHTTPLeavesTheWriterAndPanicsToTheProgram(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	guard, token := s.HTTP.RequireHTTP(http_server.SignedIn), s.Login("admin").AccessToken
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, serve(t, guard(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, "first\n")
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	}))), nil)
	Must(t, err)
	request.Header.Set("Authorization", "Bearer "+token)

	recorder := httptest.NewRecorder()
	func() {
		defer func() { Equal[any](t, "the panic", recover(), "the program's own") }()
		guard(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			Equal[http.ResponseWriter](t, "the writer", w, recorder)
			panic("the program's own")
		})).ServeHTTP(recorder, request)
	}()

	stream, err := http.DefaultClient.Do(request)
	Must(t, err)
	defer stream.Body.Close()
	line, err := bufio.NewReader(stream.Body).ReadString('\n')
	Must(t, err)
	Equal(t, "what has arrived", line, "first\n")
	s.Stop() // An open stream of the program's must not hold this up.
	Lacks(t, "the log", s.Log.String(), "did not finish in time")
}

type faultyGuard struct{ http_server.Guard }

func (faultyGuard) Authenticate(_ context.Context, token string) (*kit.Principal, error) {
	if token == "outage" {
		return nil, kit.ErrUnavailable
	}
	panic("token " + token)
}

func TestAFailingGuardAdmitsNobody(t *testing.T) {
	t.Parallel()
	s := SQLite(t).StartWith(fx.Decorate(func(g http_server.Guard) http_server.Guard { return faultyGuard{g} }))
	reached := func(http.ResponseWriter, *http.Request) { t.Error("the handler ran") }
	engine := gin.New()
	engine.GET("/", s.HTTP.Require(http_server.SignedIn), gin.WrapF(reached))
	for _, handler := range []http.Handler{engine, s.HTTP.RequireHTTP(http_server.SignedIn)(http.HandlerFunc(reached))} {
		c := NewClient(t, serve(t, handler))
		ask(c.As("outage"), "GET", "//").Want(503, "UNAVAILABLE")
		ask(c.As("hunter2"), "GET", "//").Want(500, "INTERNAL")
	}
	Lacks(t, "the log", s.Log.String(), "hunter2")
}
