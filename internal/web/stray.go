package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Strays returns the handlers for a browser's requests that match no route.
func (s *Site) Strays() traffic.Strays[*http_server.Call, Response] {
	return traffic.Strays[*http_server.Call, Response]{Folders: []string{AccountPath, AdminPath}, Home: s.leadHome, Error: s.showStray}
}

// strayVisit returns a visit that no guard has checked.
func (s *Site) strayVisit(call *http_server.Call) *Visit {
	call.Principal = nil
	v := s.VisitOf(call)
	if v.Recognize(); v.Principal == nil && v.admit() != nil {
		v.Tenant = kit.DefaultTenant
	}
	return v
}

func (s *Site) leadHome(call *http_server.Call) Response {
	v := s.strayVisit(call)
	if v.namesTenant() { // Even one that is unknown or disabled, whose password must not be tried in another.
		return v.Redirect(v.URL(AccountPath, "tenant_id", v.Get("tenant_id")))
	}
	return v.Redirect(v.URL(AccountPath))
}

func (s *Site) showStray(call *http_server.Call, refusal *kit.Error) Response {
	v := s.strayVisit(call)
	if isAdmin(v.path) && v.Administers() {
		v.section = s.page(AdminPath).section
	}
	title, notice := v.explain(refusal)
	switch refusal.Status {
	case http.StatusNotFound:
		title, notice.Text = v.Text("pages.no_page.title"), v.Text("pages.no_page.text")
	case http.StatusMethodNotAllowed:
		title, notice.Text = v.Text("pages.no_method.title"), v.Text("pages.no_method.text")
	}
	// The URL of a form that was refused stays in the address bar, and people open it again.
	if action, found := s.actionAt(v.path); found {
		notice.Next, notice.Button = v.URL(action.From, "id", v.query.Get("id")), v.Text("common.continue")
	}
	response, err := v.Tell(title, notice)
	if err != nil { // A replaced template is broken.
		return plainly(notice.Text)
	}
	return response
}

// Recognize makes a public page one for whoever the browser is signed in as, unless the URL names another tenant.
func (v *Visit) Recognize() {
	_, p := v.Browsing()
	if p == nil || v.namesTenant() && p.TenantID != v.Tenant {
		return
	}
	before := v.Tenant
	if v.Principal, v.Tenant = p, p.TenantID; v.admit() != nil {
		v.Principal, v.Tenant = nil, before
	}
}

// returnPage returns the page of this site that return_to leads to, and that URL's query. The page is zero where it leads elsewhere.
func (v *Visit) returnPage() (page, url.Values) {
	u, err := url.Parse(v.ReturnTo)
	if err != nil || u.Host != "" && originOf(u) != v.section.Origin() {
		return page{}, nil
	}
	path, under := strings.CutPrefix(u.EscapedPath(), v.section.base())
	if path+"/" == AccountPath || path+"/" == AdminPath {
		path += "/"
	}
	if p := v.section.page(path); under && p.Show != nil {
		return p, u.Query()
	}
	return page{}, nil
}

// AppURL returns the way back to the application, or "".
func (w *View) AppURL() string {
	if p, _ := w.visit.returnPage(); p.Show == nil && w.visit.ReturnTo != "" {
		return w.visit.ReturnTo
	}
	return w.visit.section.AppURL
}
