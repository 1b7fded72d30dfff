package oidc_provider

import (
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func redirect(address string) web.Response {
	return web.Response{Status: http.StatusSeeOther, Header: http.Header{
		"Location": {address}, "Referrer-Policy": {"no-referrer"}, "Content-Security-Policy": {traffic.DataPolicy},
	}}
}

func errorValues(refusal *kit.Error) url.Values {
	body := inOAuthTerms(refusal)
	return url.Values{"error": {body.Error}, "error_description": {body.Description}}
}

// wayBack is a page that leads to a client.
type wayBack struct {
	URI, Destination string
	// Fields is nil where URI is a link, and not a form's action.
	Fields url.Values
	// Problem is set where the page waits for the person, and tells them why.
	Problem string
}

// Link lets a page use a private scheme.
func (w wayBack) Link() template.URL {
	return template.URL(w.URI) //nolint:gosec // It is registered, so checkRedirect has refused the schemes that run code.
}

// wayBack builds every response to an authorization request, so that none lacks state or iss, and every refusal is logged.
func (a *authorization) wayBack(values url.Values) wayBack {
	traffic.Note(a.Context(), traffic.Attempt{Code: values.Get("error")})
	if values.Set("iss", a.m.issuer(a.Tenant)); a.State != "" {
		values.Set("state", a.State)
	}
	way := wayBack{URI: a.RedirectURI, Destination: destinationOf(a.RedirectURI), Fields: values}
	if !a.FormPost {
		way.URI, way.Fields = withQuery(way.URI, values), nil
	}
	return way
}

func (a *authorization) sendBack(values url.Values) (web.Response, error) {
	way := a.wayBack(values)
	if way.Fields == nil {
		return redirect(way.URI), nil
	}
	response, err := showWayBack(a.Visit, "oidc_provider.return.title", way)
	if target, parseErr := url.Parse(way.URI); err == nil && parseErr == nil && a.prompts(promptNone) && !strings.ContainsAny(target.Host, ";,'") {
		// The client asks from a hidden frame. The page holds only what it is about to be sent.
		policy := response.Header.Get("Content-Security-Policy")
		response.Header.Set("Content-Security-Policy", strings.Replace(policy, "frame-ancestors 'none'", "frame-ancestors "+target.Scheme+"://"+target.Host, 1))
		response.Header.Del("X-Frame-Options")
	}
	return response, err
}

func showWayBack(v *web.Visit, title string, way wayBack) (web.Response, error) {
	v.Passing = true
	return v.Render("oidc-return.html", v.Text(title), way)
}

// fail sends an OAuth error to the client. Any other error is shown to the user, who can try again.
func (a *authorization) fail(err error) (web.Response, error) {
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok || !isOAuthError(refusal) {
		return web.Response{}, err
	}
	if trusted, err := a.trustsTarget(); err != nil {
		return web.Response{}, err
	} else if trusted {
		return a.sendBack(errorValues(refusal))
	}
	way := a.wayBack(errorValues(refusal))
	way.Problem = refusal.Code + ": " + refusal.Message
	response, err := showWayBack(a.Visit, "oidc_provider.refused.title", way)
	response.Status = http.StatusBadRequest
	return response, err
}

// trustsTarget reports whether the browser may be redirected to the client without asking. Anyone can
// register a site and send a bad request, which would make this server an open redirector (RFC 9700, 4.11.2).
func (a *authorization) trustsTarget() (trusted bool, err error) {
	if !a.client.selfRegistered() || isOnLoopback(a.RedirectURI) {
		return true, nil
	}
	p, err := a.ByCookie()
	if p == nil {
		return false, err
	}
	err = a.m.Params().Database.Read(a.Context(), a.Tenant, func(tx *database.Tx) error {
		row, _, err := findConsent(tx, p.UserID, a.client.ID)
		trusted = containsAll(row.Places, placesOf(a.client, a.RedirectURI))
		return err
	})
	return trusted, err
}

// refusalPage shows what was received, since the mistake is usually one character.
type refusalPage struct {
	oauthError
	Received [][2]string
}

// refuseBrowser renders the errors that cannot be sent to a client.
func (m *provider) refuseBrowser(call *http_server.Call, refusal *kit.Error) http_server.Raw {
	v, r := m.site.VisitIn(call, kit.DefaultTenant), call.Request()
	if rest, named := strings.CutPrefix(r.URL.Path, tenantPrefix); named { // The page has the look of a tenant only if it is active.
		if id, _, _ := strings.Cut(rest, "/"); ident.CheckTenantID(id) == nil {
			v.Tenant = id
		}
	}
	page, sent := refusalPage{oauthError: inOAuthTerms(refusal)}, r.PostForm
	if r.Method != http.MethodPost {
		sent = r.URL.Query()
	}
	for _, name := range []string{"client_id", "redirect_uri", "post_logout_redirect_uri"} {
		if value := sent.Get(name); value != "" {
			page.Received = append(page.Received, [2]string{name, fmt.Sprintf("%.1000s", strings.ToValidUTF8(value, "?"))})
		}
	}
	response, err := v.Render("oidc-refused.html", v.Text("oidc_provider.refused.title"), page)
	if err != nil { // A replaced template is broken.
		response = web.Response{Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}}, Body: []byte(page.Description)}
	}
	if refusal.Status == http.StatusUnauthorized { // There is nothing that the browser could authenticate with.
		call.Header().Del("WWW-Authenticate")
		response.Status = http.StatusBadRequest
	}
	return response
}
