package rate_limit_test

import (
	"net/http"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func TestComposersOwnErrorGoesByItsCode(t *testing.T) {
	t.Parallel()
	type request struct {
		Code string `path:"code"`
	}
	s := SQLite(t).StartWith(fx.Invoke(func(server *http_server.HTTPServer) error {
		route := http_server.Route{Method: http.MethodGet, Path: "/refuse/:code", ID: "refuse", Access: http_server.Public, Rate: http_server.RateLogin}
		for _, code := range []string{"INVALID_CREDENTIALS", "INVALID_CURRENT_PASSWORD", "INVALID_MFA_CODE", "TOKEN_INVALID", "TOKEN_EXPIRED", "SESSION_NOT_FOUND", "OTHER"} {
			route.Errors = append(route.Errors, kit.NewError(401, code, "No"))
		}
		return http_server.Handle(server, route, func(_ *http_server.Call, r *request) (http_server.Message, error) {
			return http_server.Message{}, &kit.Error{Status: 401, Code: r.Code, Message: "No"}
		})
	}), "rate_limit.login=3/15m")
	for _, code := range []string{"TOKEN_INVALID", "TOKEN_EXPIRED", "SESSION_NOT_FOUND"} {
		s.Get("/refuse/"+code).Want(401).HasHeader("WWW-Authenticate", `Bearer realm="latchkey", error="invalid_token"`)
	}
	for _, code := range []string{"OTHER", "INVALID_CREDENTIALS", "INVALID_CURRENT_PASSWORD", "INVALID_MFA_CODE"} {
		s.Get("/refuse/"+code).Want(401).HasHeader("WWW-Authenticate", `Bearer realm="latchkey"`)
	}
	s.Get("/refuse/INVALID_CREDENTIALS").Want(429)
	s.TryLogin("admin", Password).Want(429)
}
