package http_server_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/http_server"
)

func TestANewRouteYieldsToTheApplicationsOwn(t *testing.T) {
	t.Parallel()
	own := func(c *gin.Context) { c.String(http.StatusTeapot, "mine") }
	s := SQLite(t).StartWith(fx.Invoke(func(server *http_server.HTTPServer, lc fx.Lifecycle) error {
		lc.Append(fx.StartHook(func() { server.GetRouter().POST("/apis/v1/auth/reauth/oauth", own) }))
		return http_server.Handle(server, http_server.Route{Method: http.MethodPost, Path: "/auth/reauth", ID: "resetUserAccess", Access: http_server.Public},
			func(*http_server.Call, *http_server.Empty) (http_server.Message, error) {
				return http_server.Message{Message: "mine"}, nil
			})
	}))
	for _, path := range []string{"/auth/reauth", "/auth/reauth/oauth"} {
		r, err := s.Try(http.MethodPost, path, nil)
		Must(t, err)
		Contains(t, r.Body, "mine")
	}
	s.Post("/user/1/reset-access", nil).Want(401, "UNAUTHORIZED")
	Equal(t, "warnings", strings.Count(s.Log.String(), "takes the place of a built-in one"), 2)

	engine := gin.New()
	mounted := SQLite(t).StartWith(fx.Options(http_server.Mount(engine), fx.Invoke(func(*http_server.HTTPServer) { engine.POST("/apis/v1/auth/reauth", own) })))
	for path, want := range map[string]int{"/auth/reauth": http.StatusTeapot, "/auth/reauth/oauth": http.StatusUnauthorized} {
		answer := httptest.NewRecorder()
		engine.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "/apis/v1"+path, nil))
		Equal(t, path, answer.Code, want)
	}
	Contains(t, mounted.Log.String(), "takes the place of a built-in one")
}
