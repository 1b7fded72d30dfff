// Package web is what the hosted pages and the console share: the browser's
// session, forms that come back with their errors, templates and headers.
//
// A [Page] answers GET. An [Action] answers the POST of a form on a page. When an
// action is refused, its page is shown again with what was typed and each error
// beside its field. When it succeeds the browser is sent back there with a notice.
package web

import (
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Files holds the templates that every section has, and the stylesheets.
//
//go:embed templates
var Files embed.FS

// The pages that the site itself sends people to.
const (
	LoginPath   = "/account/login"
	AccountPath = "/account/"
	AdminPath   = "/admin/"
)

// Response is what a page or an action answers with.
type Response = http_server.Raw

// Site is one application's pages. The pages module provides it.
type Site struct {
	Server  *http_server.HTTPServer
	Auth    *auth.AuthManager
	AppName string
	// Style, Script and Logo are paths of assets. The last may be empty.
	Style, Script, Logo string
	// ReturnURLs are the places outside the server's origin that return_to may name.
	ReturnURLs               []*url.URL
	CookieDomain, CookiePath string
	// Administers reports whether the console, if there is one, has anything for a user.
	Administers func(*kit.Principal) bool

	pages   map[string]Page
	notices map[string]string
}

// Section is the part of a site that has one layout.
type Section struct {
	*Site
	templates *template.Template
	// Strict holds its visitors to the rules of auth.strict_reauth, whatever that setting says.
	Strict bool
	// Menu returns the links of the layout's navigation.
	Menu func(*Visit) []Link
}

// Link is an entry of a menu.
type Link struct{ Label, Path string }

// NewSection parses the .html files among texts. One must be layout.html.
func (s *Site) NewSection(texts map[string]string) (*Section, error) {
	if s.pages == nil {
		s.pages, s.notices = map[string]Page{}, map[string]string{}
	}
	section := &Section{Site: s, templates: template.New("").Funcs(functions)}
	for name, text := range texts {
		if strings.HasSuffix(name, ".html") {
			if _, err := section.templates.New(name).Parse(text); err != nil {
				return nil, err
			}
		}
	}
	return section, nil
}

func (s *Site) public() *url.URL {
	u, _ := url.Parse(s.Server.PublicURL()) // The server has checked it.
	return u
}

// Origin is that of the public URL.
func (s *Site) Origin() string { return originOf(s.public()) }

// base is the path of the public URL.
func (s *Site) base() string { return s.public().EscapedPath() }

// Page is something to look at.
type Page struct {
	Path   string
	Access http_server.Access
	Show   func(*Visit) (Response, error)
}

// Action is what a form does.
type Action struct {
	Path   string
	Access http_server.Access
	Rate   http_server.RateClass
	// Guesses is true where it checks a password or a code, and Rate is not RateLogin.
	Guesses bool
	// From is the path of the page that has the form.
	From string
	// Yields is as in http_server.Route.
	Yields bool
	// Done is the notice after [Visit.Done].
	Done string
	Do   func(*Visit) (Response, error)
}

func (s *Section) route(method, path string, access http_server.Access, action *Action) http_server.Route {
	return http_server.Route{
		Method: method, Path: "/" + path, ID: method + " page " + path, Access: access, Cookie: true,
		ErrorPage: func(call *http_server.Call, refusal *kit.Error) Response {
			if access == http_server.Public { // It may have looked at the browser's session, and still is a page for people who are signed out.
				call.Principal = nil
			}
			return s.visit(call, action).refused(access, refusal)
		},
	}
}

// AddPages declares pages, from a module's Setup.
func (s *Section) AddPages(pages ...Page) (err error) {
	for _, page := range pages {
		s.pages[page.Path] = page
		show := func(call *http_server.Call, _ *http_server.Empty) (Response, error) {
			v := s.visit(call, nil)
			if err := v.admit(); err != nil {
				return Response{}, err
			}
			return page.Show(v)
		}
		for _, path := range slices.Compact([]string{page.Path, strings.TrimSuffix(page.Path, "/")}) {
			err = errors.Join(err, http_server.Handle(s.Server, s.route(http.MethodGet, path, page.Access, nil), show))
		}
	}
	return err
}

// AddActions declares actions, from a module's Setup.
func (s *Section) AddActions(actions ...Action) (err error) {
	for _, action := range actions {
		s.notices[action.Path] = action.Done
		route := s.route(http.MethodPost, action.Path, action.Access, &action)
		if route.Rate, route.Yields = action.Rate, action.Yields; action.Guesses {
			route.Errors = []*kit.Error{auth.ErrInvalidCurrentPassword}
		}
		err = errors.Join(err, http_server.Handle(s.Server, route, func(call *http_server.Call, _ *struct{ Body url.Values }) (Response, error) {
			v := s.visit(call, &action)
			if err := v.admit(); err != nil {
				return Response{}, err
			}
			return action.Do(v)
		}))
	}
	return err
}

// AddAsset serves a file, and returns a path that changes with its content.
func (s *Section) AddAsset(name, contentType string, content []byte) (string, error) {
	path := "/account/assets/" + name
	route := s.route(http.MethodGet, path, http_server.Public, nil)
	route.Rate = http_server.RateExempt
	return fmt.Sprintf("%s?v=%.6x", path, sha256.Sum256(content)), http_server.Handle(s.Server, route, func(*http_server.Call, *http_server.Empty) (Response, error) {
		return Response{Body: content, Header: http.Header{
			"Content-Type": {contentType}, "Cache-Control": {"public, max-age=86400"},
			// An SVG file that is opened by itself can hold scripts.
			"Content-Security-Policy": {"default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox"},
		}}, nil
	})
}
