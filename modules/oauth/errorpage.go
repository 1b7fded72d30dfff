package oauth

import (
	"bytes"
	"cmp"
	"errors"
	"html/template"
	"net/http"
	"net/url"
	"slices"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// stranded is the page for a browser whose sign-in at a provider has failed, and that has no application to return to.
type stranded struct {
	refusal               *kit.Error
	Title, Text, Language string
	// Tenant is the sign-in's tenant, as far as the request shows. It may not exist.
	Tenant string
	// Apps are the origins of the applications that may use providers.
	Apps []string
}

func (s stranded) in(words *catalogue.Words) stranded {
	s.Title, s.Text, s.Language = words.Text("oauth.page.failed.title"), web.Sentence(words, s.refusal), words.Language().Tag
	switch {
	case errors.Is(s.refusal, kit.ErrTokenUsed):
		s.Title, s.Text = words.Text("oauth.page.used.title"), words.Text("oauth.page.used.text")
	case errors.Is(s.refusal, kit.ErrTokenExpired):
		s.Title, s.Text = words.Text("oauth.page.expired.title"), words.Text("oauth.page.expired.text")
	case errors.Is(s.refusal, kit.ErrTokenInvalid):
		s.Title, s.Text = words.Text("oauth.page.invalid.title"), words.Text("oauth.page.invalid.text")
	}
	return s
}

// errorPage renders an error for a browser on its way to or from a provider. Its links come from the settings, never from the request.
func (m *OAuth) errorPage(call *http_server.Call, refusal *kit.Error) http_server.Raw {
	query := call.Request().URL.Query()
	ofState, _ := ident.TenantOfToken(cmp.Or(call.Request().PostForm.Get("state"), query.Get("state")), "", nil)
	return m.errorPageIn(call, cmp.Or(query.Get("tenant_id"), ofState), refusal)
}

// errorPageIn is errorPage for the tenant that the request names, which has not been checked.
func (m *OAuth) errorPageIn(call *http_server.Call, named string, refusal *kit.Error) http_server.Raw {
	notice := stranded{refusal: refusal, Tenant: kit.DefaultTenant}
	if ident.CheckTenantID(named) == nil && !errors.Is(refusal, tenant.ErrNotFound) {
		notice.Tenant = named
	}
	for _, text := range m.settings.RedirectURLs {
		u, _ := url.Parse(text) // Setup has parsed it.
		if origin := u.Scheme + "://" + u.Host; isWeb(u) && !slices.Contains(notice.Apps, origin) {
			notice.Apps = append(notice.Apps, origin)
		}
	}
	if m.site != nil {
		if page, err := showStranded(m.site.VisitOf(call), notice); err == nil {
			return page
		}
	}
	// The binary has no hosted pages, or their template is broken. This template is built in and prints only strings, so it cannot fail.
	var body bytes.Buffer
	words := m.Params().Catalogue.In(kit.CallerFrom(call.Context()).Languages)
	plain := template.Must(template.New("").Funcs(template.FuncMap{"t": words.Text}).ParseFS(files, "templates/plain.html"))
	_ = plain.ExecuteTemplate(&body, "plain.html", notice.in(words))
	return http_server.Raw{Body: body.Bytes(), Header: http.Header{
		"Content-Type": {"text/html; charset=utf-8"}, "Referrer-Policy": {"no-referrer"},
		"Content-Security-Policy": {"default-src 'none'; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
	}}
}

// showStranded links back to the sign-in page, which then continues to the destination of the latest flow.
func showStranded(v *web.Visit, notice stranded) (web.Response, error) {
	v.Tenant, v.ReturnTo = notice.Tenant, ""
	flows := keptFlows(v)
	if i := slices.IndexFunc(flows, func(f providerFlow) bool { return f.Tenant == v.Tenant }); i >= 0 {
		resume(v, flows[i])
	}
	notice = notice.in(v.Words())
	return v.Render("provider-failed.html", notice.Title, notice)
}
