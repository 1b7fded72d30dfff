package web

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/http_server"
)

// VisitOf lets a route that is not one of the site's respond with a template of the pages.
func (s *Site) VisitOf(call *http_server.Call) *Visit {
	return s.page(LoginPath).section.visit(call, nil)
}

// VisitIn is VisitOf for a route whose path names the tenant. Of the request's parameters only ui_locales is the pages' own, and the rest are ignored.
func (s *Site) VisitIn(call *http_server.Call, tenantID string) *Visit {
	r := call.Request()
	query := url.Values{localesParameter: {cmp.Or(r.PostForm.Get(localesParameter), r.URL.Query().Get(localesParameter))}}
	return &Visit{Call: call, Tenant: tenantID, section: s.page(LoginPath).section, query: query}
}

// FromOwnPage reports whether a GET can be taken to come from a link on this site, and not on another.
func (v *Visit) FromOwnPage() bool {
	r := v.Request()
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		return site == "same-origin"
	}
	// Browsers send that header only over https and to localhost. A site can hide its Referer but
	// cannot forge it, so a missing one is accepted only from a client that is not a browser.
	if r.Referer() == "" {
		return !strings.HasPrefix(r.UserAgent(), "Mozilla/") && !strings.Contains(r.Header.Get("Accept"), "text/html")
	}
	from, err := url.Parse(r.Referer())
	own := v.section.public()
	own.Host = ident.ASCIIHostPort(own)
	return err == nil && originOf(from) == originOf(own)
}
