package http_server_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// route adds GET /apis/v1/<id>, which answers with what handler returns.
func route(id string, access http_server.Access, handler func(context.Context) (string, error)) fx.Option {
	return fx.Invoke(func(server *http_server.HTTPServer) error {
		return http_server.Handle(server, http_server.Route{Method: http.MethodGet, Path: "/" + id, ID: id, Access: access},
			func(call *http_server.Call, _ *http_server.Empty) (http_server.Message, error) {
				text, err := handler(call.Context())
				return http_server.Message{Message: text}, err
			})
	})
}

func address(ctx context.Context) (string, error) { return kit.CallerFrom(ctx).Address(), nil }

func TestBadBodiesAreRefusedInTheErrorFormat(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		bodies := []string{
			`{`, `[]`, `null`, `7`, `"text"`, `{} {}`, `{"a":1,}`, "\xff\xfe{\x00}\x00",
			`{"identifier":7,"password":true,"refresh_token":[]}`,
			`{"identifier":{"$ne":null},"password":{"$ne":null},"refresh_token":{}}`,
			`{"identifier":"a\u0000","password":"p","refresh_token":"\u0000"}`,
			`{"identifier":"a","password":"\ud800","refresh_token":"t"}`,
			"{\"identifier\":\"a\xc3\",\"password\":\"p\",\"refresh_token\":\"t\"}",
			`{"identifier":"a","password":"p","refresh_token":"t","x":` + strings.Repeat("[", 32) + strings.Repeat("]", 32) + `}`,
			strings.Repeat("[", 500_000),
		}
		for _, path := range []string{"/auth/login", "/auth/refresh", "/auth/logout"} {
			for _, body := range bodies {
				s.Post(path, body).Want(400, "VALIDATION_ERROR")
			}
			form := s.With("Content-Type", "application/x-www-form-urlencoded")
			for _, value := range []string{"%00", "%ff", "%", "a&identifier=b&refresh_token=b"} {
				form.Post(path, "password=p&identifier="+value+"&refresh_token="+value).Want(400, "VALIDATION_ERROR")
			}
			s.With("Content-Type", "application/xml").Post(path, "<identifier>admin</identifier>").Want(400, "VALIDATION_ERROR")
			s.Post(path, J{"padding": strings.Repeat("x", 1<<20)}).Want(413, "BODY_TOO_LARGE")
		}
		s.Post("/auth/login", `{"identifier":7,"remember":"maybe"}`).Has("details.#.message",
			`["identifier must be a string","password is required","remember must be true or false"]`)
		s.Login("admin").Delete("/me/session/%00").Want(400, "VALIDATION_ERROR")
	})
}

func TestBodyOfUnknownLengthIsLimited(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, s.URL+"/apis/v1/auth/login",
		io.MultiReader(strings.NewReader(strings.Repeat(" ", 1<<20+1))))
	Must(t, err)
	response, err := http.DefaultClient.Do(request)
	Must(t, err)
	defer response.Body.Close()
	Equal(t, "status", response.StatusCode, 413)
}

func TestBodiesAsClientsSendThem(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	body := `{"identifier":"admin","password":"` + Password + `","unknown":` + strings.Repeat("[", 31) + strings.Repeat("]", 31) + `}`
	for _, contentType := range []string{"application/x-www-form-urlencoded", "text/plain;charset=UTF-8", "Application/JSON; charset=utf-8"} {
		s.With("Content-Type", contentType).Post("/auth/login", body).OK()
	}
	s.Post("/auth/login", "\uFEFF\r\n"+body).OK()
	form := url.Values{"identifier": {"admin"}, "password": {Password}}
	s.Post("/auth/login", form).OK()
	s.Post("/auth/login?"+form.Encode(), url.Values{}).Want(400)
}

func TestEveryFailureHasTheErrorFormat(t *testing.T) {
	t.Parallel()
	s := SQLite(t).StartWith(fx.Options(
		route("panic", http_server.Public, func(context.Context) (string, error) { panic("token hunter2") }),
		route("fail", http_server.Public, func(context.Context) (string, error) { return "", errors.New("disk on fire") }),
	))
	s.Get("//nowhere").Want(404, "NOT_FOUND")
	s.Get("/auth/me/").Want(404, "NOT_FOUND")
	s.Get("/auth/login").Want(405, "METHOD_NOT_ALLOWED").HasHeader("Allow", "POST")
	s.With("Cookie", strings.Repeat("x", 33<<10)).Get("//healthz").Want(431, "HEADERS_TOO_LARGE")
	s.With("Cookie", strings.Repeat("x", 31<<10)).Get("//healthz").OK()
	Lacks(t, "the answer", s.Get("/fail").Want(500, "INTERNAL").Body, "disk")
	s.Get("/panic").Want(500, "INTERNAL")
	Contains(t, s.Log.String(), "disk on fire", "server_test.go")
	Lacks(t, "the log", s.Log.String(), "hunter2")

	s.With("X-Request-ID", "trace-7").Get("//nowhere").Has("request_id", "trace-7")
	Equal(t, "id in place of a bad one", len(s.With("X-Request-ID", "a <b>").Get("//nowhere").Text("request_id")), 36)
}

func TestAccessRules(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.StartWith(fx.Options(route("fresh", http_server.Fresh, address), route("charts", http_server.Permission("chart:read"), address)))
	s.AddUser("ada")
	admin, ada := s.Login("admin"), s.Login("ada")
	s.Get("/charts").Want(401, "UNAUTHORIZED")
	ada.Get("/charts").Want(403, "INSUFFICIENT_PERMISSIONS")
	admin.Get("/charts").OK()
	ada.Get("/fresh").OK()
	env.Advance(16 * time.Minute)
	s.SessionOf(s.Refresh(ada.RefreshToken).OK()).Get("/fresh").Want(403, "REAUTH_REQUIRED")
}

func TestMistakenDeclarationStopsStartUp(t *testing.T) {
	t.Parallel()
	type badRule struct {
		Name string `query:"name" binding:"requird"`
	}
	for want, mistake := range map[string]fx.Option{
		"GET /apis/v1/open: it has no access rule": route("open", "", address),
		"its permission must be":                   route("odd", http_server.Permission(""), address),
		"an ID that no other route has":            route("login", http_server.Public, address),
		"already registered":                       route("auth/me", http_server.Public, address),
		"parameters of its Path":                   route("thing/:id", http_server.Public, address),
		"requird": fx.Invoke(func(server *http_server.HTTPServer) error {
			return http_server.Handle(server, http_server.Route{Method: http.MethodGet, Path: "/x", ID: "x", Access: http_server.Public},
				func(*http_server.Call, *badRule) (string, error) { return "", nil })
		}),
	} {
		if _, err := SQLite(t).TryStart(fx.Options(app.Modules(), mistake)); err == nil {
			t.Errorf("started, want %q", want)
		} else {
			Contains(t, err.Error(), want)
		}
	}
}

func TestForwardedAddress(t *testing.T) {
	t.Parallel()
	env, echo := SQLite(t), route("address", http_server.Public, address)
	env.StartWith(echo).With("X-Forwarded-For", "192.0.2.1").With("X-Real-IP", "192.0.2.1").Get("/address").Has("message", "127.0.0.1")

	behind := env.StartWith(echo, "http_server.trusted_proxies=127.0.0.1, 203.0.113.0/24")
	for header, want := range map[string]string{
		"":                                     "127.0.0.1",
		"192.0.2.1":                            "192.0.2.1",
		"198.51.100.6, 192.0.2.1, 203.0.113.9": "192.0.2.1",
		"192.0.2.1, junk, 203.0.113.9":         "203.0.113.9",
		"[2001:db8::1]:4711":                   "2001:db8::1",
		"::ffff:192.0.2.1":                     "192.0.2.1",
	} {
		behind.With("X-Forwarded-For", header).Get("/address").Has("message", want)
	}
}

func TestCrossOrigin(t *testing.T) {
	t.Parallel()
	const allow = "Access-Control-Allow-Origin"
	env := SQLite(t)
	preflight := func(s *Server, origin string) *Response {
		return s.With("Origin", origin).With("Access-Control-Request-Method", "POST").Do(http.MethodOptions, "/auth/login", nil)
	}
	preflight(env.Start(), "https://app.example").HasHeader(allow, "")

	s := env.Start("http_server.allow_origins=https://App.example:443/")
	r := preflight(s, "https://app.example").Want(204).HasHeader(allow, "https://app.example", "Access-Control-Allow-Credentials", "")
	Contains(t, r.Header.Get("Access-Control-Allow-Headers"), "Authorization", "X-Tenant-Id")
	s.With("Origin", "https://app.example").Get("/auth/me").Want(401).HasHeader(allow, "https://app.example")
	for _, origin := range []string{"https://app.example.evil.example", "http://app.example", "null"} {
		preflight(s, origin).HasHeader(allow, "")
		s.With("Origin", origin).Get("//healthz").OK().HasHeader(allow, "", "Vary", "Origin")
	}
}

func TestShutdownFinishesRequestsInFlight(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		entered, resume := make(chan struct{}), make(chan struct{})
		var s *Server
		s = env.StartWith(route("slow", http_server.Public, func(ctx context.Context) (string, error) {
			close(entered)
			<-resume
			u, err := s.Users.Find(ctx, "default", "admin")
			return u.Username, err
		}))
		s.Get("//healthz").OK()
		answer := make(chan *Response)
		go func() { answer <- s.Get("/slow") }()
		<-entered
		go s.Stop()
		Eventually(t, "new requests are refused", func() bool {
			_, err := s.Try(http.MethodGet, "//healthz", nil)
			return err != nil
		})
		close(resume)
		(<-answer).OK().Has("message", "admin")
	})
}

func TestSubrequestWithoutItsBodyIsAnswered(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("http_server.read_timeout=1h")
	for _, length := range []string{"20", "2000000"} {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(s.URL, "http://"))
		Must(t, err)
		Must(t, conn.SetDeadline(time.Now().Add(time.Minute)))
		_, err = io.WriteString(conn, "GET /apis/v1/auth/verify HTTP/1.1\r\nHost: x\r\nContent-Length: "+length+"\r\n\r\n")
		Must(t, err)
		status, err := bufio.NewReader(conn).ReadString('\n')
		Must(t, errors.Join(err, conn.Close()))
		Contains(t, status, "401")
	}
}

func TestOpenAPIDocumentIsValid(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("http_server.public_url=https://example.com/id/")
	r := s.Get("//openapi.json").OK().Has("servers.0.url", "https://example.com/id",
		"components.schemas.LoginRequestBody.required", `["identifier","password"]`,
		"paths./apis/v1/auth/me.get.security", `[{"bearer":[]}]`, "paths./apis/v1/auth/login.post.security", `[]`)
	document, err := openapi3.NewLoader().LoadFromData([]byte(r.Body))
	Must(t, err)
	Must(t, document.Validate(t.Context()))
	operations := 0
	for _, item := range document.Paths.Map() {
		operations += len(item.Operations())
	}
	Equal(t, "operations, with HEAD /auth/verify", operations, len(slices.DeleteFunc(s.HTTP.Routes(), func(r http_server.Route) bool { return r.ErrorPage != nil }))+1)
}
