package http_server

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// identify returns the user of a request's token or, if the route accepts them, of its cookies.
//
// An application behind a proxy may send Bearer tokens of its own, so a token that is not ours falls back to the cookies. One of ours that has
// expired or been revoked does not, because its sender would silently become whoever the browser is signed in as.
func (m *HTTPServer) identify(call *Call, token string) (*kit.Principal, error) {
	var refusal error = kit.ErrUnauthorized
	if token != "" {
		p, err := m.Params().Guard.Authenticate(call.Context(), token)
		if verdict, _ := errors.AsType[*kit.Error](err); !traffic.ForeignToken.Of(err) || verdict.Status != http.StatusUnauthorized {
			return p, err
		}
		if guard, ok := m.Params().Guard.(setUpGuard); ok && call.setsUp {
			return guard.AuthenticateSetUp(call.Context(), token)
		}
		refusal = err
	}
	if !call.cookie {
		return nil, refusal
	}
	for i, value := range traffic.SessionCookies(call.Request(), m.hooks.SessionCookies) {
		p, err := m.Params().Guard.AuthenticateCookie(call.Context(), value)
		if !traffic.IsRefusal(err) {
			return p, err
		}
		if i == 0 {
			refusal = err
		}
	}
	return nil, refusal
}
