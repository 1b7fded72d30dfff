package web

import (
	"bytes"
	"cmp"
	"fmt"
	"html/template"
	"net/http"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/modules/kit"
)

const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; frame-ancestors 'none'"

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
		// A page's own URL may hold a token. The layout eases this to the bare origin, without which a form says it has none.
		"Referrer-Policy": {"no-referrer"},
	}
}

// View is what a template sees. Replaced templates depend on its names.
type View struct {
	AppName, Title string
	// Style, Script and Logo are addresses. The last two may be empty.
	Style, Script, Logo string
	// User is nil on a page for people who are not signed in.
	User *kit.Principal
	// Data is the page's own.
	Data any
	// Notice, Alerts and Content are for the layout.
	Notice  string
	Alerts  []string
	Content template.HTML

	visit    *Visit
	problems []*problem
}

// Render shows a template inside the section's layout.
func (v *Visit) Render(name, title string, data any) (Response, error) {
	s := v.section
	view := &View{AppName: s.AppName, Title: title, User: v.Principal, Data: data, visit: v, problems: problemsOf(v.refusal)}
	if view.Style, view.Script = s.base()+s.Style, s.base()+s.Script; s.Logo != "" {
		view.Logo = s.base() + s.Logo
	}
	if v.action == nil {
		view.Notice = s.notices[v.query.Get("done")]
	}
	var content, page bytes.Buffer
	if err := s.templates.ExecuteTemplate(&content, name, view); err != nil {
		return Response{}, err
	}
	view.Content = template.HTML(content.String()) //nolint:gosec // A template has just escaped it.
	for _, p := range view.problems {
		if !p.taken {
			view.Alerts = append(view.Alerts, p.onPage)
		}
	}
	if v.strayReturn != "" {
		view.Alerts = append(view.Alerts, "You will not be sent back to the site that you came from, because "+v.strayReturn+".")
	}
	response := Response{Header: s.headers()}
	if v.ReturnTo != "" {
		// Browsers hold every redirect that follows a form to form-action, and the application may send the visitor anywhere.
		response.Header.Set("Content-Security-Policy", pagePolicy)
	}
	if v.refusal != nil {
		response.Status = v.refusal.Status
	}
	err := s.templates.ExecuteTemplate(&page, "layout.html", view)
	response.Body = page.Bytes()
	return response, err
}

// URL is [Visit.URL].
func (w *View) URL(path string, pairs ...string) string { return w.visit.URL(path, pairs...) }

// Get is [Visit.Get].
func (w *View) Get(name string) string { return w.visit.Get(name) }

// Can reports whether the signed-in user holds a permission.
func (w *View) Can(code string) bool { return w.User != nil && w.User.Can(code) }

// Administers reports whether to offer the signed-in user the console.
func (w *View) Administers() bool {
	return w.User != nil && w.visit.section.Administers != nil && w.visit.section.Administers(w.User)
}

// MenuItem is a link as the layout shows it.
type MenuItem struct {
	Label, URL string
	Current    bool
}

// Menu returns the navigation of a signed-in user.
func (w *View) Menu() (items []MenuItem) {
	if w.User == nil {
		return nil
	}
	for _, link := range w.visit.section.Menu(w.visit) {
		// An item's page is its list's without the s.
		current := w.visit.path == link.Path || !strings.HasSuffix(link.Path, "/") && strings.HasPrefix(w.visit.path, strings.TrimSuffix(link.Path, "s"))
		items = append(items, MenuItem{Label: link.Label, URL: w.URL(link.Path), Current: current})
	}
	return items
}

// Pager is the links between the pages of a list.
type Pager struct {
	kit.PageInfo
	Previous, Next string
}

// Turn returns this page's address with one parameter changed.
func (w *View) Turn(name string, value int) string {
	var pairs []string
	for key := range w.visit.query {
		pairs = append(pairs, key, w.visit.query.Get(key))
	}
	return w.URL(w.visit.path, append(pairs, name, strconv.Itoa(value), "done", "")...)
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

var functions = template.FuncMap{"join": strings.Join, "device": deviceOf, "initial": initialOf}

// deviceOf names a browser and its system, or returns the user agent as it is.
func deviceOf(agent string) string {
	first := func(marks ...string) string {
		for i := 0; i < len(marks); i += 2 {
			if strings.Contains(agent, marks[i]) {
				return marks[i+1]
			}
		}
		return ""
	}
	browser := first("Edg", "Edge", "OPR/", "Opera", "Firefox/", "Firefox", "FxiOS/", "Firefox", "Chrome/", "Chrome", "CriOS/", "Chrome", "Safari/", "Safari")
	system := first("iPhone", "iPhone", "iPad", "iPad", "Android", "Android", "Windows", "Windows", "Mac OS", "macOS", "CrOS", "ChromeOS", "Linux", "Linux")
	if browser == "" || system == "" {
		return cmp.Or(agent, "Unknown device")
	}
	return browser + " on " + system
}

func initialOf(name string) string { return strings.ToUpper(fmt.Sprintf("%.1s", name)) }
