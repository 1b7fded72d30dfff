package integration_test

import (
	"encoding/base64"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/verify"
	"github.com/latchkey/latchkey/verify/internal/probe"
)

const (
	introspectPath = "/apis/v1/auth/introspect"
	changesPath    = "/apis/v1/auth/changes"
	keysPath       = "/.well-known/jwks.json"
	notesURL       = "https://notes.example/mcp"
	callback       = "https://app.example/callback"
)

// site is a server behind a balancer, with a tenant whose role reader holds notes:read.
type site struct {
	*Server
	link        *Balancer
	admin       *Session
	tenant, key string
}

func start(env *Env, settings ...string) *site {
	env.T.Helper()
	return siteAt(env.Start(append(settings, "oidc_provider.resources.notes.url="+notesURL, "oidc_provider.resources.notes.scopes=notes:read,notes:write")...), "default")
}

func siteAt(server *Server, tenantID string) *site {
	server.T.Helper()
	if tenantID != "default" {
		server.AddTenant(tenantID)
		server.AddUser(tenantID+"/admin", "admin")
	}
	s := &site{Server: server, link: NewBalancer(server.T, server.URL), admin: server.Login(tenantID + "/admin"), tenant: tenantID}
	s.admin.Post("/role", J{"key": "reader", "permissions": []string{"notes:read"}}).Want(201)
	s.key = s.admin.ServiceKey(tenantID)
	return s
}

func (s *site) reader(name string) *Session {
	s.T.Helper()
	s.AddUser(s.tenant+"/"+name, "reader")
	return s.Login(s.tenant + "/" + name)
}

func (s *site) issuerPath() string {
	if s.tenant == "default" {
		return ""
	}
	return "/t/" + s.tenant
}

// client is an OpenID Connect client.
type client struct {
	*site
	id, secret string
}

func (s *site) addClient(id string, firstParty bool) *client {
	s.T.Helper()
	return &client{s, id, s.admin.Post("/oidc/client", J{
		"client_id": id, "name": id, "first_party": firstParty, "redirect_uris": []string{callback}, "scopes": []string{"notes:read", "notes:write"},
		"grant_types": []string{"authorization_code", "client_credentials"},
	}).Want(201).Text("client_secret")}
}

func (c *client) post(path string, form url.Values) *Response {
	c.T.Helper()
	form.Set("client_id", c.id)
	form.Set("client_secret", c.secret)
	r, err := c.Try(http.MethodPost, "/"+c.issuerPath()+path, form)
	Must(c.T, err)
	return r.OK()
}

func (c *client) ownToken() string {
	c.T.Helper()
	return c.post("/oidc/token", url.Values{"grant_type": {"client_credentials"}, "resource": {notesURL}}).Text("access_token")
}

// tokensOf has a user allow the client.
func (c *client) tokensOf(name, scope string, resource ...string) *Response {
	c.T.Helper()
	query := url.Values{"client_id": {c.id}, "redirect_uri": {callback}, "response_type": {"code"}, "scope": {scope}, "resource": resource}
	v := c.Browse(c.tenant + "/" + name).Open(c.issuerPath() + "/oidc/authorize?" + query.Encode())
	if v.Status == http.StatusOK {
		v.Press("Allow")
	}
	back, err := url.Parse(v.Response.Header.Get("Location"))
	Must(c.T, err)
	return c.post("/oidc/token", url.Values{"grant_type": {"authorization_code"}, "code": {back.Query().Get("code")}, "redirect_uri": {callback}})
}

// service is a Verifier that reaches its site through the balancer.
type service struct {
	*verify.Verifier
	probe.Probe
	t    *testing.T
	link *Balancer
	log  Buffer
}

func (s *site) service(options ...verify.Option) *service {
	s.T.Helper()
	v := &service{t: s.T, link: s.link}
	var err error
	v.Verifier, err = verify.New(v.In(s.T.Context()), s.link.URL, s.key, append(options, verify.WithLogger(slog.New(slog.NewTextHandler(&v.log, nil))))...)
	Must(s.T, err)
	s.T.Cleanup(v.Close)
	return v
}

// verdict tries again after ErrUnavailable, which a busy machine can cause.
func (v *service) verdict(token string) (caller *verify.Caller, err error) {
	v.t.Helper()
	Eventually(v.t, "the service has a verdict", func() bool {
		caller, err = v.Verify(v.t.Context(), token)
		return !errors.Is(err, verify.ErrUnavailable)
	})
	return caller, err
}

func (v *service) accepts(token string) *verify.Caller {
	v.t.Helper()
	caller, err := v.verdict(token)
	Must(v.t, err)
	return caller
}

func (v *service) refuses(token, why string) {
	v.t.Helper()
	if _, err := v.verdict(token); !errors.Is(err, verify.ErrInvalidToken) {
		v.t.Errorf("got %v, want a token refused as %q", err, why)
	} else {
		Contains(v.t, err.Error(), why)
	}
}

func (v *service) cannotTell(token string) {
	v.t.Helper()
	if _, err := v.Verify(v.t.Context(), token); !errors.Is(err, verify.ErrUnavailable) {
		v.t.Errorf("got %v, want ErrUnavailable", err)
	}
}

// asked returns how often the service asks Latchkey while it checks tokens.
func (v *service) asked(tokens ...string) int {
	before := v.link.Count(introspectPath)
	for _, token := range tokens {
		_, _ = v.Verify(v.t.Context(), token)
	}
	return v.link.Count(introspectPath) - before
}

// remembers waits until the service has heard of all that has happened, and checks the tokens from memory.
func (v *service) remembers(tokens ...string) {
	v.t.Helper()
	v.catchUp()
	Eventually(v.t, "the tokens are checked from memory", func() bool { return v.asked(tokens...) == 0 })
}

func (v *service) catchUp() {
	v.t.Helper()
	began := time.Now()
	Eventually(v.t, "the service has heard of every change", func() bool {
		heard := v.Heard()
		return heard != nil && heard.After(began)
	})
}

// lose sets a detour, and waits until it has cost the service its feed.
func (v *service) lose(path string, detour Detour) {
	v.t.Helper()
	losses := func() int {
		return strings.Count(v.log.String(), "Cannot follow") - strings.Count(v.log.String(), "changes again")
	}
	Eventually(v.t, "the service has the feed", func() bool { return losses() == 0 })
	v.link.Divert(path, detour)
	Eventually(v.t, "the service has lost the feed", func() bool { return losses() > 0 })
}

func page(body string) Detour {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { _, _ = io.WriteString(w, body) }
}

func withUnknownKey(token string) string {
	return base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"RS256","typ":"at+jwt","kid":"unknown"}`)) + token[strings.IndexByte(token, '.'):]
}

// promised waits out the second within which a change must hold. A service that is slow stops trusting its memory, so load cannot fail this.
func promised() { time.Sleep(time.Second) }

func get(handler http.Handler, method, path, authorization string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(method, path, nil)
	if authorization != "" {
		r.Header.Set("Authorization", authorization)
	}
	handler.ServeHTTP(w, r)
	return w
}
