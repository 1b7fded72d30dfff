package web

import (
	"bytes"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/modules/kit"
)

const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"object-src 'none'; base-uri 'none'; frame-ancestors 'none'"

func (s *Site) headers() http.Header {
	// A form's redirect is held to form-action too.
	destinations := []string{"'self'", s.Origin()}
	for _, u := range s.ReturnURLs {
		destinations = append(destinations, originOf(u))
	}
	return http.Header{
		"Content-Type":            {"text/html; charset=utf-8"},
		"Content-Security-Policy": {pagePolicy + "; form-action " + strings.Join(destinations, " ")},
		"X-Frame-Options":         {"DENY"},
		// A page's own URL may hold a token. The layout relaxes this policy to the bare origin, since otherwise a form would be sent with no origin.
		"Referrer-Policy": {"no-referrer"},
	}
}

// View is what a template sees. Replaced templates depend on its names.
type View struct {
	// AppName is app.name in every tenant. A tenant's administrator has no say in it, and templates may rely on that.
	AppName, Title string
	Brand          Brand
	// Style, Script and Logo are URLs. The last two may be empty.
	Style, Script, Logo string
	// These are the tenant's, and may be empty.
	DarkLogo, TermsURL, PrivacyURL string
	// User is nil on a page for people who are not signed in.
	User *kit.Principal
	// Data is the page's or the card's own. A card also sees the data of its page, as Page.
	Data, Page any
	// Notice, Alerts and Content are for the layout.
	Notice  string
	Alerts  []string
	Content template.HTML

	visit     *Visit
	templates *template.Template
	problems  []*problem
}

// Render implements pagekit.Visit.
func (v *Visit) Render(name, title string, data any) (response Response, err error) {
	s := v.section
	templates, err := s.borrow(v.Words())
	if err != nil {
		return response, err
	}
	defer s.copies.Put(templates)
	view := &View{templates: templates.Template, AppName: s.AppName, Title: title, User: v.Principal, Data: data, visit: v, problems: v.problems()}
	view.Style, view.Script = s.AssetURL(s.Style), s.AssetURL(s.Script)
	view.dress()
	if done, found := s.actionAt(v.query.Get("done")); found && v.action == nil {
		view.Notice = v.Text(done.Done)
	}
	if v.refilled != nil {
		view.Notice = v.Text("pages.resume.refilled")
	}
	if view.Content, err = view.execute(name); err != nil {
		return response, err
	}
	if name == "login.html" {
		if view.Content, err = view.withOrganization(view.Content); err != nil {
			return response, err
		}
	}
	if view.Content, err = view.withBanner(view.Content); err != nil {
		return response, err
	}
	for _, p := range view.problems {
		if !p.taken {
			view.Alerts = append(view.Alerts, p.onPage)
		}
	}
	if v.strayReturn != "" {
		view.Alerts = append(view.Alerts, v.Text(v.strayReturn))
	}
	response.Header = s.headers()
	if v.Passing {
		view.User = nil
	}
	if v.ReturnTo != "" || v.Passing {
		// Browsers hold every redirect that follows a form to form-action, and the application may send the visitor anywhere.
		response.Header.Set("Content-Security-Policy", pagePolicy)
	}
	if v.refusal != nil {
		response.Status = v.refusal.Status
	}
	var page bytes.Buffer
	err = templates.ExecuteTemplate(&page, "layout.html", view)
	if response.Body = page.Bytes(); err == nil {
		err = view.addWidget(&response)
	}
	return response, err
}

func (w *View) execute(name string) (template.HTML, error) {
	if extend := w.visit.section.Extend; extend != nil {
		if err := extend(w.visit, name, w); err != nil {
			return "", err
		}
	}
	return markupOf(w.templates, name, w)
}

// AssetURL returns the URL for an asset's path, or "" if the path is empty.
func (s *Site) AssetURL(path string) string {
	if path == "" {
		return ""
	}
	return s.base() + path
}

// Asset returns the URL of a file in any module's assets folder.
func (w *View) Asset(name string) (string, error) {
	if path := w.visit.section.Assets[name]; path != "" {
		return w.visit.section.AssetURL(path), nil
	}
	return "", fmt.Errorf("there is no asset %q", name)
}

// URL is [Visit.URL].
func (w *View) URL(path string, pairs ...string) string { return w.visit.URL(path, pairs...) }

// Get is [Visit.Get].
func (w *View) Get(name string) string { return w.visit.Get(name) }

// Can reports whether the signed-in user holds a permission.
func (w *View) Can(code string) bool { return w.User != nil && w.User.Can(code) }

// Pager is the links between the pages of a list.
type Pager struct {
	kit.PageInfo
	Previous, Next string
}

// Turn returns this page's URL with one parameter changed.
func (w *View) Turn(name string, value int) string {
	return w.URL(w.visit.path, append(pairsOf(w.visit.query.Encode()), name, strconv.Itoa(value), "done", "")...)
}

// Pager returns the links for a list.
func (w *View) Pager(info kit.PageInfo) Pager {
	p := Pager{PageInfo: info}
	if info.Page > 1 {
		p.Previous = w.Turn("page", info.Page-1)
	}
	if int64(info.Page) < info.TotalPages {
		p.Next = w.Turn("page", info.Page+1)
	}
	return p
}

// pairsOf returns a query as [Visit.URL] takes it.
func pairsOf(query string) (pairs []string) {
	values, _ := url.ParseQuery(query) // What is well formed is kept.
	for name := range values {
		pairs = append(pairs, name, values.Get(name))
	}
	return pairs
}
