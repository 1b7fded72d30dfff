package sso

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	callbackLeaf = "callback"
	// discoveryLife is how long a provider's discovery document is used.
	discoveryLife = time.Hour
)

var scopePattern = lazy.Regexp(`^[!#-\[\]-~]{1,200}$`)

func checkOIDC(c *company.Connection) (problems kit.FieldErrors) {
	s := c.OIDC
	switch {
	case s.Issuer == "":
		problems.Check("oidc.issuer", bind.ErrRequired)
	case strings.Contains(s.Issuer, "?") || strings.Contains(s.Issuer, "/.well-known/"):
		problems.Add("oidc.issuer", "must be the issuer itself, with no query and without /.well-known/openid-configuration")
	default:
		problems.Check("oidc.issuer", company.CheckURL(s.Issuer))
	}
	_, err := ident.Name(s.ClientID)
	if s.ClientID == "" {
		err = bind.ErrRequired
	}
	problems.Check("oidc.client_id", err)
	if s.Scopes = strings.Fields(strings.Join(s.Scopes, " ")); len(s.Scopes) == 0 {
		s.Scopes = []string{"openid", "email", "profile"}
	}
	if len(s.Scopes) > 20 || slices.ContainsFunc(s.Scopes, func(scope string) bool { return !scopePattern().MatchString(scope) }) {
		problems.Add("oidc.scopes", "must be at most 20 scopes, each in ASCII with no quotes")
	}
	if s.Attributes.Subject != "" {
		problems.AddReason("oidc.attributes.subject", kit.ReasonNotAllowed, "must be empty, since OpenID Connect always uses the claim sub")
	}
	return problems
}

type knownProvider struct {
	company.OpenID
	version string
	until   time.Time
}

// providerOf caches a provider's discovery document and keys between sign-ins. The role
// map decides what counts as an outage, so any change to the connection clears the cache.
func (m *sso) providerOf(c *company.Connection) company.OpenID {
	key, version := bounded.Key{Group: c.TenantID, Name: c.Key}, c.Revision+c.UpdatedAt.String()
	known, has := m.providers.Get(key)
	if now := m.Now(); !has || known.version != version || now.After(known.until) {
		known = knownProvider{m.Params().Broker.OpenID(c, m.Client(), m.URL(c, callbackLeaf)), version, now.Add(discoveryLife)}
		m.providers.Set(key, known)
	}
	return known
}

func (m *sso) leaveForOIDC(ctx context.Context, c *company.Connection, trip company.Trip) (string, error) {
	return m.providerOf(c).Address(ctx, trip)
}

type postedCallback struct {
	company.Path
	Body url.Values
}

func (m *sso) addCallback() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, m.Route(http.MethodGet, callbackLeaf), func(call *http_server.Call, path *company.Path) (http_server.Raw, error) {
			return m.callback(call, *path, call.Request().URL.Query())
		}),
		http_server.Handle(server, m.Route(http.MethodPost, callbackLeaf), func(call *http_server.Call, r *postedCallback) (http_server.Raw, error) {
			return m.callback(call, r.Path, r.Body)
		}))
}

func (m *sso) callback(call *http_server.Call, path company.Path, answer url.Values) (http_server.Raw, error) {
	c, err := m.AtPath(call.Context(), path, company.TypeOIDC)
	if err != nil {
		return http_server.Raw{}, err
	}
	return m.Return(call, c, answer.Get("state"), func(trip company.Trip) (company.Person, error) {
		return m.providerOf(c).Identify(call.Context(), trip, answer)
	})
}
