package oidc_provider

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// The endpoints' paths, under the issuer.
const (
	authorizePath  = "/oidc/authorize"
	tokenPath      = "/oidc/token"
	userinfoPath   = "/oidc/userinfo"
	jwksPath       = "/oidc/jwks"
	revokePath     = "/oidc/revoke"
	introspectPath = "/oidc/introspect"
	devicePath     = "/oidc/device"
	logoutPath     = "/oidc/logout"
	registerPath   = "/oidc/register"

	tenantPrefix = "/t/"
)

func (m *provider) issuer(tenantID string) string {
	if tenantID == kit.DefaultTenant {
		return m.Params().HTTPServer.PublicURL()
	}
	return m.Params().HTTPServer.PublicURL() + tenantPrefix + tenantID
}

// exchange is a request to an endpoint of an active tenant.
type exchange struct {
	*http_server.Call
	tenantID string
	// form is the body of a POST, and the query of a GET.
	form url.Values
	// client is nil until the request has authenticated as one, shown a token of one, or registered one.
	client *client
}

// noteClient names a client in the access log. It must be one that exists.
func noteClient(ctx context.Context, c *client) {
	traffic.Note(ctx, traffic.Attempt{TenantID: c.TenantID, ClientID: c.ID})
}

// once refuses a parameter that is repeated, as RFC 6749 asks.
func (x *exchange) once(names ...string) error {
	for _, name := range names {
		if len(x.form[name]) > 1 {
			return because(errInvalidRequest, "%s must be given only once", name)
		}
	}
	return nil
}

// required returns a parameter that must be given once.
func (x *exchange) required(name string) (string, error) {
	switch value := x.form.Get(name); {
	case value != "":
		return value, x.once(name)
	case x.Request().Method == http.MethodPost && len(x.form) == 0:
		return "", because(errInvalidRequest, "%s is required; send the parameters in the body, as application/x-www-form-urlencoded", name)
	}
	return "", because(errInvalidRequest, "%s is required", name)
}

type endpoint struct {
	method, path string
	answer       func(*exchange) (http_server.Raw, error)
	// before is the part of the path that comes before the tenant's.
	before string
	rate   http_server.RateClass
	// claims is true if the handler identifies the caller for the rate limit. Otherwise each request counts against its IP address.
	claims bool
	// ownBody is true if the handler reads the body itself.
	ownBody bool
	// browsers is true for an endpoint that people are sent to.
	browsers bool
	// published is true if the response is the same for everyone.
	published bool
}

func (m *provider) addEndpoints() error {
	const get, post = http.MethodGet, http.MethodPost
	all := []endpoint{
		{method: post, path: tokenPath, answer: m.token, claims: true},
		{method: get, path: userinfoPath, answer: m.userinfo, claims: true},
		{method: post, path: userinfoPath, answer: m.userinfo, claims: true},
		{method: get, path: jwksPath, answer: m.keySet, claims: true, published: true},
		{method: post, path: revokePath, answer: m.revoke, claims: true},
		{method: post, path: introspectPath, answer: m.introspect, claims: true},
	}
	for _, path := range []string{tokenPath, revokePath, introspectPath} {
		all = append(all, endpoint{method: get, path: path, answer: refuseGet})
	}
	var err error
	for _, name := range []string{"/.well-known/openid-configuration", "/.well-known/oauth-authorization-server"} {
		all = append(all, endpoint{method: get, path: name, answer: m.discover, claims: true, published: true})
		// RFC 8414 puts the issuer's path after the name.
		after := endpoint{method: get, before: name + m.Params().HTTPServer.ParsedPublicURL().Path, answer: m.discover, claims: true, published: true}
		if after.before == name {
			err = errors.Join(err, m.addForTenants(after))
		} else if !strings.ContainsAny(after.before, ":*") { // A route cannot hold those.
			all = append(all, after)
		}
	}
	return errors.Join(err, m.add(all))
}

func refuseGet(x *exchange) (http_server.Raw, error) {
	x.Header().Set("Allow", http.MethodPost)
	return http_server.Raw{}, kit.NewError(http.StatusMethodNotAllowed, errInvalidRequest.Code, "Send a POST, with the parameters in its body")
}

// wire adds the endpoints that need the hosted pages.
func (m *provider) wire(site *web.Site) {
	if !m.settings.Enabled {
		return
	}
	const get, post = http.MethodGet, http.MethodPost
	all := []endpoint{
		{method: get, path: authorizePath, answer: m.authorize, browsers: true},
		{method: post, path: authorizePath, answer: m.authorize, browsers: true},
		{method: get, path: logoutPath, answer: m.endSession, browsers: true},
		{method: post, path: logoutPath, answer: m.endSession, browsers: true},
		{method: post, path: devicePath, answer: m.beginDevice},
		{method: get, path: devicePath, answer: m.toDevicePage, browsers: true},
	}
	if m.settings.DynamicRegistration {
		all = append(all, endpoint{method: post, path: registerPath, answer: m.register, rate: http_server.RateRegister, ownBody: true})
	}
	m.site, m.siteErr = site, m.add(all)
}

func (m *provider) add(all []endpoint) (err error) {
	for _, e := range all {
		if e.method == http.MethodPost && !e.ownBody {
			err = errors.Join(err, handle(m, e, "", func(*struct{ Body url.Values }) string { return "" }), m.addForTenants(e))
		} else {
			err = errors.Join(err, handle(m, e, "", func(*http_server.Empty) string { return "" }), m.addForTenants(e))
		}
	}
	return err
}

type inTenant struct {
	Tenant string `path:"tenant"`
}

type formInTenant struct {
	Tenant string `path:"tenant"`
	Body   url.Values
}

func (m *provider) addForTenants(e endpoint) error {
	const part = tenantPrefix + ":tenant"
	// An empty segment must not stand for the default tenant.
	named := func(id string) string { return tenantPrefix + id }
	if e.method == http.MethodPost && !e.ownBody {
		return handle(m, e, part, func(r *formInTenant) string { return named(r.Tenant) })
	}
	return handle(m, e, part, func(r *inTenant) string { return named(r.Tenant) })
}

// handle declares one route of an endpoint. partOf returns the tenant's part of a request's path.
func handle[R any](m *provider, e endpoint, part string, partOf func(*R) string) error {
	path := e.before + part + e.path
	route := http_server.Route{
		Method: e.method, Path: "/" + path, ID: "oidc " + e.method + " " + path, Access: http_server.Public, Rate: e.rate, Yields: true,
		AnyOrigin: true, ErrorPage: refuseProgram,
	}
	if e.browsers {
		route.AnyOrigin, route.ErrorPage = false, m.refuseBrowser
	} else if e.method == http.MethodPost { // Naming this error puts a guessable secret under the limit on wrong ones.
		route.Errors = []*kit.Error{errGuessedSecret}
	}
	if hooks := m.Params().Hooks; e.claims {
		hooks.TokenRoutes = append(hooks.TokenRoutes, route.ID)
	}
	return http_server.Handle(m.Params().HTTPServer, route, func(call *http_server.Call, request *R) (http_server.Raw, error) {
		x, err := m.begin(call, partOf(request), e.browsers)
		if err != nil {
			return http_server.Raw{}, err
		}
		answer, err := e.answer(x)
		if m.settings.StrictClients && route.AnyOrigin && !e.published {
			m.limitOrigin(x, err)
		}
		return answer, err
	})
}

func (m *provider) begin(call *http_server.Call, part string, browsers bool) (x *exchange, err error) {
	x = &exchange{Call: call, tenantID: kit.DefaultTenant, form: call.Request().PostForm}
	if id, named := strings.CutPrefix(part, tenantPrefix); named {
		if id == kit.DefaultTenant {
			return nil, because(tenant.ErrNotFound, "The issuer of the default tenant is %s", m.issuer(id))
		}
		if x.tenantID = id; ident.CheckTenantID(id) != nil {
			return nil, tenant.ErrNotFound
		}
		if err := m.Params().Tenants.CheckActive(call.Context(), id); err != nil {
			return nil, err
		}
	}
	if browsers && call.Request().Method != http.MethodPost {
		// Browsers leave a semicolon as it is, and net/url refuses one.
		x.form, err = url.ParseQuery(strings.ReplaceAll(call.Request().URL.RawQuery, ";", "%3B"))
		if err != nil || bind.CheckText(x.form) != nil {
			return nil, because(errInvalidRequest, "The query string is not correctly percent-encoded UTF-8")
		}
	}
	return x, nil
}
