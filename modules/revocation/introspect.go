package revocation

import (
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/standing"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
)

type introspectRequest struct {
	Body struct {
		Token string `json:"token" binding:"required" doc:"The access token to look up, from a sign-in or from the OpenID Connect provider." example:"ACCESS_TOKEN"`
	}
}

// introspect responds from the caches, and reports how old they can be. A service may already have learned of a change from
// a replica that is ahead of this one, and must not keep a result that predates it.
func (m *revocation) introspect(call *http_server.Call, request *introspectRequest) (standing.TokenIntrospection, error) {
	m.introspections.Add(1)
	age := m.Params().Feed.CacheAge()
	found, err := m.Params().Tokens.Inspect(call.Context(), call.TenantID, strings.TrimSpace(request.Body.Token))
	if traffic.IsRefusal(err) {
		found, err = standing.TokenIntrospection{}, nil
	}
	found.SettingsID, found.AgeMillis = m.settingsID(), ceilMillis(age)
	return found, err
}

func ceilMillis(d time.Duration) int64 { return d.Milliseconds() + 1 }
