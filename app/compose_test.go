package app_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gin-gonic/gin"
	gormsqlite "github.com/libtnb/sqlite"
	"github.com/spf13/viper"
	"go.uber.org/fx"
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/console"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
	"github.com/latchkey/latchkey/modules/webhook"
)

// A composer's module, and one that needs something else of a third.
type (
	ledger        struct{ kit.Module[*kit.Params] }
	stamps        interface{ Stamp() }
	postroom      struct{ kit.Module[*postroomNeeds] }
	postroomNeeds struct {
		kit.Params
		Stamps stamps `from:"post,office"`
	}
	needs[T any] struct {
		kit.Params
		It T
	}
)

func moduleThatNeeds[T any]() fx.Option {
	return kit.Define("needy", func() *kit.Module[*needs[T]] { return &kit.Module[*needs[T]]{} })
}

func TestMissingModuleIsNamed(t *testing.T) {
	t.Parallel()
	base := core.Modules(sqlite.Driver())
	type outsider struct{}
	needsStamps := kit.Define("postroom", func() *postroom { return &postroom{} })
	for want, modules := range map[string]fx.Option{
		`add jobs.Module("jobs") and mailer.Module("mailer")`:  fx.Options(base, account.Module("account")),
		`add pages.Module("pages"), or set account.`:           fx.Options(base, jobs.Module("jobs"), mailer.Module("mailer"), account.Module("account")),
		`add logger.Module("logger") and config.Module("app")`: database.Module("database"),
		`add pages.Module("pages")`:                            fx.Options(base, console.Module("console")),
		`add webhook.Module("webhook")`:                        fx.Options(base, moduleThatNeeds[*webhook.Webhook]()),
		`add app_test.Module("app_test")`:                      fx.Options(base, moduleThatNeeds[*ledger]()),
		`add post.Module("office")`:                            fx.Options(base, needsStamps),
		`give sqlite.Driver() to database.Module`:              core.Modules(),
		`*app_test.outsider; add the module that provides it`:  fx.Options(base, fx.Invoke(func(*outsider) {})),
	} {
		_, err := SQLite(t).TryStart(modules)
		Contains(t, fmt.Sprint(err), want)
		Lacks(t, "the error", fmt.Sprint(err), "could not build", ".go:")
	}
}

func TestTwoApplicationsShareNothing(t *testing.T) {
	t.Parallel()
	modules := app.Modules()
	start := func(extra fx.Option, settings ...string) *Server {
		s, err := SQLite(t).TryStart(fx.Options(modules, extra), settings...)
		Must(t, err)
		return s
	}
	closed := fx.Invoke(func(users *user.UserManager) {
		users.BeforeRegister(0, func(context.Context, user.Applicant) error { return kit.Refuse("Closed") })
	})
	first, second := start(closed, "app.name=First", "rate_limit.register=1/1h"), start(fx.Options(), "rate_limit.register=1/1h")
	ada := J{"email": "ada@example.com", "password": Password}
	first.Post("/auth/register", ada).Want(403, "REFUSED")
	second.Post("/auth/register", ada).Want(201)
	Equal(t, "the first one's events", len(first.Events("user.registered")), 0)
	token := first.Login("admin").AccessToken
	first.As(token).Get("/users").Has("total", "1")
	second.As(token).Get("/users").Want(401, "TOKEN_INVALID")
	first.Get("//openapi.json").Has("info.title", "First")
	second.Get("//openapi.json").Has("info.title", "Latchkey")
	Equal(t, "keys in the global viper instance", len(viper.AllKeys()), 0)
	first.Stop()
	second.Login("admin")
}

func TestBinaryWithoutJobsSweeps(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		start := func() *Server {
			s, err := env.TryStart(core.Modules(sqlite.Driver(), postgres.Driver()))
			Must(t, err)
			return s
		}
		first := start()
		first.Login("admin")
		sessions := func() int { return len(first.Column("SELECT id FROM lk_sessions")) }
		Equal(t, "sessions", sessions(), 1)
		env.Advance(9 * 24 * time.Hour)
		start()
		Eventually(t, "the session is swept", func() bool { return sessions() == 0 })
	})
}

func TestOpenAPIDocumentIsValidAndWhole(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	document, err := openapi3.NewLoader().LoadFromData([]byte(s.Get("//openapi.json").OK().Body))
	Must(t, err)
	Must(t, document.Validate(t.Context()))
	for _, route := range s.HTTP.Routes() {
		if route.ErrorPage != nil {
			continue
		}
		op := document.Paths.Find(regexp.MustCompile(`:(\w+)`).ReplaceAllString(route.FullPath(), "{$1}")).GetOperation(route.Method)
		Equal[any](t, route.ID, op.Extensions["x-access"], string(route.Access))
		for _, refusal := range route.Errors {
			Contains(t, *op.Responses.Status(refusal.Status).Value.Description, refusal.Code)
		}
	}
	page := s.Get("//docs").OK()
	Lacks(t, "the reference", page.Body, "://")
	for _, asset := range regexp.MustCompile(`"(docs/[^"]+)"`).FindAllStringSubmatch(page.Body, -1) {
		Contains(t, strings.ToLower(s.Get("//"+asset[1]).OK().Body), "swagger")
	}
}

func TestMountedUnderAGroup(t *testing.T) {
	t.Parallel()
	engine := gin.New()
	engine.GET("/healthz", func(c *gin.Context) { c.String(200, "the application's own") })
	host := kit.Host{Settings: config.Source{Flags: SQLite(t).With("user.default_admin_password="+Password, "http_server.allow_origins=*")}, Stderr: io.Discard}
	_, err := core.New(host, app.Modules(), http_server.Mount(engine))
	Contains(t, fmt.Sprint(err), "GET /healthz", "mount on a group")

	var guard *http_server.HTTPServer
	latchkey, err := core.New(host, app.Modules(), http_server.Mount(engine.Group("/id")), fx.Populate(&guard))
	Must(t, err)
	engine.GET("/id/apis/v1/own/:id", guard.RequireIn(http_server.AnyTenant, http_server.SelfOr("user.read")), func(c *gin.Context) {
		c.JSON(200, J{"tenant": http_server.PrincipalOf(c).TenantID})
	})
	listener := httptest.NewServer(engine)
	defer listener.Close()
	c := NewClient(t, listener.URL+"/id")
	early, err := c.Try("GET", "/auth/me", nil)
	Must(t, err)
	early.Want(503, "UNAVAILABLE")

	Must(t, latchkey.Start(t.Context()))
	admin := c.Login("admin")
	admin.Post("/tenant", J{"id": "acme", "admin": J{"email": "boss@example.com", "password": Password}}).Want(201)
	admin.Post("/user", J{"email": "ada@example.com", "password": Password}).Want(201)
	ada := c.Login("ada@example.com")
	ada.Get("/own/" + ada.UserID).OK()
	ada.Get("/own/"+admin.UserID).Want(403, "INSUFFICIENT_PERMISSIONS")
	c.Login("acme/boss@example.com").Get("/own/x").Has("tenant", "acme")
	c.With("Origin", "https://app.example").Do("OPTIONS", "/auth/login", nil).Want(204)
	Equal(t, "the public URL's path", path.Base(guard.PublicURL()), "id")
	Must(t, latchkey.Stop(t.Context()))
	admin.Get("/own/x").Want(503)
}

func TestUseRefusesWhatItCannotShare(t *testing.T) {
	t.Parallel()
	db, err := gorm.Open(gormsqlite.Open(":memory:"))
	Must(t, err)
	for setting, want := range map[string]string{"database.url=": "it is in memory", "database.url=sqlite:other.db": "keep one"} {
		_, err = SQLite(t).TryStart(fx.Options(app.Modules(), database.Use(db)), setting)
		Contains(t, fmt.Sprint(err), want)
	}
	_, err = SQLite(t).TryStart(fx.Options(core.Modules(postgres.Driver()), database.Use(db)))
	Contains(t, fmt.Sprint(err), "its driver is *sqlite.Driver")
}

func TestGuardOnAnotherServerWorksWhileThatDrains(t *testing.T) {
	t.Parallel()
	engine, request, answer := gin.New(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/own", nil), httptest.NewRecorder()
	s := SQLite(t).StartWith(fx.Invoke(func(lc fx.Lifecycle, guard *http_server.HTTPServer) {
		engine.GET("/own", guard.Require(http_server.SignedIn), func(c *gin.Context) { c.Status(http.StatusTeapot) })
		lc.Append(fx.StopHook(func() { engine.ServeHTTP(answer, request) }))
	}))
	request.Header.Set("Authorization", "Bearer "+s.TryLogin("admin", Password).Text("token.access_token"))
	s.Stop()
	Equal(t, "status", answer.Code, http.StatusTeapot)
}
