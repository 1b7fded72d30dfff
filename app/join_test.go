package app_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/spf13/viper"
	"go.uber.org/fx"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// lateServer belongs to another application, and has no engine until it starts.
type lateServer struct{ engine *gin.Engine }

func (s *lateServer) router() *gin.Engine { return s.engine }

func (s *lateServer) start() {
	s.engine = gin.New()
	s.engine.GET("/healthz", func(c *gin.Context) { c.Status(http.StatusTeapot) })
	s.engine.NoRoute(func(c *gin.Context) { c.String(http.StatusOK, "its own page") })
}

func joined(t *testing.T, settings ...string) fx.Option {
	v := viper.New()
	v.Set("mailer.tls", false)
	v.Set("auth.access_token_expiry", "1s")
	for key, value := range SQLite(t).With(append(settings, "user.default_admin_password="+Password)...) {
		if key != "logger.level" {
			v.Set("latchkey."+key, value)
		}
	}
	return core.Join(kit.Host{Settings: config.Source{Viper: v}, Stdout: io.Discard}, app.Modules())
}

func TestJoinAnotherApplicationsGraph(t *testing.T) {
	t.Parallel()
	type itsAuth struct{}
	var managers struct {
		fx.In
		Its  *itsAuth          `name:"auth"`
		Ours *auth.AuthManager `name:"auth"`
	}
	server := &lateServer{}
	sink, log := observer.New(zap.InfoLevel)
	var verdicts []int
	askAsAProxy := func() {
		answer := httptest.NewRecorder()
		server.engine.ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/apis/v1/auth/verify", nil))
		verdicts = append(verdicts, answer.Code)
	}
	application := fx.New(fx.NopLogger, fx.Supply(zap.New(sink)),
		joined(t),
		// It has a module and a name like ours, and its server depends on ours.
		fx.Module("auth", fx.Supply(fx.Annotated{Name: "auth", Target: &itsAuth{}})),
		fx.Module("http_server", fx.Provide(func(lc fx.Lifecycle, _ *http_server.HTTPServer) *lateServer {
			lc.Append(fx.StartHook(server.start))
			return server
		})),
		http_server.MountLate("/", (*lateServer).router),
		// Its later modules start and stop while it serves, and Latchkey is open for all that time.
		fx.Module("daemon", fx.Invoke(func(lc fx.Lifecycle) { lc.Append(fx.StartStopHook(askAsAProxy, askAsAProxy)) })),
		fx.Populate(&managers))
	Must(t, application.Start(t.Context()))
	listener := httptest.NewServer(server.engine)
	defer listener.Close()
	c := NewClient(t, listener.URL)
	c.TryLogin("admin", Password).OK().Has("token.expires_in", "900")
	for path, want := range map[string]string{"//healthz": "418 ", "//account/elsewhere": "200 its own page", "//ready": "200 {\"status\":\"ready\"}\n"} {
		r, err := c.Try(http.MethodGet, path, nil)
		Must(t, err)
		Equal(t, path, fmt.Sprint(r.Status, " ", r.Body), want)
	}
	Equal(t, "sign-ins in its log", log.FilterField(zap.String("route", "/apis/v1/auth/login")).Len(), 1)
	Must(t, application.Stop(t.Context()))
	Equal(t, "what a proxy hears at the start and at the stop", verdicts, []int{401, 401})
}

func TestJoinSaysWhatToMend(t *testing.T) {
	t.Parallel()
	start := func(options ...fx.Option) string {
		return fmt.Sprint(fx.New(fx.NopLogger, fx.Supply(zap.NewNop(), &lateServer{}), fx.Options(options...)).Start(t.Context()))
	}
	Contains(t, start(joined(t, "http_server.public_url=nowhere")), "latchkey.http_server.public_url takes")
	Contains(t, start(joined(t, "auth.isuer=x")), "did you mean latchkey.auth.issuer?")
	Contains(t, start(joined(t), http_server.MountLate("/", (*lateServer).router),
		fx.Invoke(func(lc fx.Lifecycle, s *lateServer) { lc.Append(fx.StartHook(s.start)) })), "list http_server.MountLate after")
	Contains(t, start(joined(t), kit.Define("ledger", func() *ledger { return &ledger{} })), "add it to the modules of core.Join")
}
