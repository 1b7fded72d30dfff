package web

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// Section is the part of a site that has one layout.
type Section struct {
	*Site
	// Admin is true for the console. It has the paths under /admin/, and holds its
	// visitors to the rules of auth.strict_reauth, whatever that setting says.
	Admin bool
	// Extend, unless it is nil, may add to what the template of a page or a card sees.
	Extend func(v *Visit, template string, view *View) error

	// templates is never executed. Each page borrows one of copies.
	templates     func() (*template.Template, error)
	templateNames []string
	copies        sync.Pool
}

// page is one that a section serves.
type page struct {
	pagekit.Page
	section *Section
}

// Open declares the section's part of the shell's own sets and of every module's.
func (s *Section) Open(own ...pagekit.Set) (err error) {
	var all pagekit.Set
	for _, set := range slices.Concat(own, s.Sets) {
		set = s.withoutYielded(set)
		all.Pages, all.Actions = append(all.Pages, set.Pages...), append(all.Actions, set.Actions...)
		if s.Admin {
			s.figures = append(s.figures, set.Figures...)
		} else {
			s.cards, s.steps = append(s.cards, set.Cards...), append(s.steps, set.Steps...)
		}
	}
	slices.SortFunc(all.Pages, func(a, b pagekit.Page) int { return inOrder(a.Order, b.Order, a.Path, b.Path) })
	slices.SortFunc(all.Actions, func(a, b pagekit.Action) int { return strings.Compare(a.Path, b.Path) })
	slices.SortFunc(s.cards, func(a, b pagekit.Card) int { return inOrder(a.Order, b.Order, a.Template, b.Template) })
	slices.SortFunc(s.steps, func(a, b pagekit.Step) int { return inOrder(a.Order, b.Order, a.Path, b.Path) })
	slices.SortFunc(s.figures, func(a, b pagekit.Figure) int { return inOrder(a.Order, b.Order, a.Label, b.Label) })
	for _, p := range all.Pages {
		err = errors.Join(err, s.addPage(p))
	}
	for _, action := range all.Actions {
		err = errors.Join(err, s.addAction(action))
	}
	return cmp.Or(err, s.checkSets())
}

// withoutYielded leaves out the pages that give way to another set's, and the actions of their forms.
func (s *Section) withoutYielded(set pagekit.Set) pagekit.Set {
	yields := func(path string) bool {
		return slices.ContainsFunc(set.Pages, func(p pagekit.Page) bool { return p.Path == path && p.Yields }) &&
			slices.ContainsFunc(s.Sets, func(other pagekit.Set) bool {
				return slices.ContainsFunc(other.Pages, func(p pagekit.Page) bool { return p.Path == path && !p.Yields })
			})
	}
	for _, p := range set.Pages {
		if isAdmin(p.Path) == s.Admin && yields(p.Path) {
			s.Logger.Warn("The application's own page takes the place of a built-in one", zap.String("path", p.Path))
		}
	}
	kept := set
	kept.Pages = slices.DeleteFunc(slices.Clone(set.Pages), func(p pagekit.Page) bool { return yields(p.Path) })
	kept.Actions = slices.DeleteFunc(slices.Clone(set.Actions), func(a pagekit.Action) bool { return yields(a.From) })
	return kept
}

// inOrder breaks a tie by name, since fx supplies the sets in a different order at each start.
func inOrder(a, b int, nameA, nameB string) int {
	return cmp.Or(cmp.Compare(a, b), strings.Compare(nameA, nameB))
}

func isAdmin(path string) bool { return strings.HasPrefix(path+"/", AdminPath) }

// checkSets finds at start-up the mistakes that would otherwise wait for a visitor.
func (s *Section) checkSets() (err error) {
	for _, card := range s.cards {
		if admin, known := inConsole[card.Slot]; !known || admin == s.Admin && !slices.Contains(s.templateNames, card.Template) {
			err = errors.Join(err, fmt.Errorf("the card %q needs one of pagekit's slots, and a template of that name in %s", card.Template, s.folder()))
		}
	}
	if i := slices.IndexFunc(s.actions, func(a pagekit.Action) bool { return s.page(a.From).Show == nil }); i >= 0 {
		err = errors.Join(err, fmt.Errorf("the action %s needs the path of its form's page as From", s.actions[i].Path))
	}
	for _, f := range s.figures {
		err = errors.Join(err, s.checkText(f.Label))
	}
	if slices.ContainsFunc(s.steps, func(step pagekit.Step) bool { return step.Needed == nil || s.page(step.Path).Show == nil }) ||
		slices.ContainsFunc(s.figures, func(f pagekit.Figure) bool { return f.Count == nil || s.page(pathOf(f.Link)).Show == nil }) {
		err = errors.Join(err, errors.New("each step must have Needed and the Path of a page, and each figure Count and a Link to a page"))
	}
	return err
}

var messageID = regexp.MustCompile(`^[a-z_]+(\.\w+)+$`)

// checkText refuses text that looks like a message's id but is not one.
func (s *Site) checkText(texts ...string) error {
	if i := slices.IndexFunc(texts, func(text string) bool { return messageID.MatchString(text) && !s.Catalogue.Has(text) }); i >= 0 {
		return fmt.Errorf("there is no message %q", texts[i])
	}
	return nil
}

// page returns the zero page where there is none.
func (s *Site) page(path string) page {
	if i := slices.IndexFunc(s.pages, func(p page) bool { return p.Path == path }); i >= 0 {
		return s.pages[i]
	}
	return page{}
}

func (s *Site) actionAt(path string) (action pagekit.Action, found bool) {
	if i := slices.IndexFunc(s.actions, func(a pagekit.Action) bool { return a.Path == path }); i >= 0 {
		return s.actions[i], true
	}
	return action, false
}

func (s *Section) route(method, path string, access http_server.Access, action *pagekit.Action) http_server.Route {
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

// handle declares the route of a page or an action, whose request is of type R.
func handle[R any](s *Section, route http_server.Route, action *pagekit.Action, answer func(pagekit.Visit) (Response, error)) error {
	path := route.FullPath()
	overview := action == nil && strings.HasPrefix(AdminPath, path)
	if answer == nil || !strings.HasPrefix(route.Path, "//") {
		return fmt.Errorf("the page or action %q needs a Path that starts with /, and a function", route.Path[1:])
	}
	// Anybody can be a signed-in user, and a menu entry for them would open the console too.
	if _, needed := route.Access.Permission(); s.Admin && !needed && !overview {
		return fmt.Errorf("%s %s is in the console, so its Access must be a permission", route.Method, path)
	}
	return http_server.Handle(s.Server, route, func(call *http_server.Call, _ *R) (Response, error) {
		v := s.visit(call, action)
		if err := v.admit(); err != nil {
			return Response{}, err
		}
		switch gone, err := v.restoreForm(); {
		case err != nil:
			return Response{}, err
		case gone:
			return v.formGone(url.Values{"from": {action.From}, "id": {v.query.Get("id")}})
		}
		if err := v.throttled(); err != nil {
			return Response{}, err
		}
		if action != nil && action.Ask.Title != "" && !v.Confirmed() {
			return v.Ask(action.Ask, "")
		}
		return answer(v)
	})
}

func (s *Section) addPage(p pagekit.Page) (err error) {
	if isAdmin(p.Path) != s.Admin {
		return nil
	}
	s.pages, err = append(s.pages, page{p, s}), s.checkText(p.Menu)
	for _, path := range slices.Compact([]string{p.Path, cmp.Or(strings.TrimSuffix(p.Path, "/"), p.Path)}) {
		route := s.route(http.MethodGet, path, p.Access, nil)
		route.Yields = p.Yields
		err = errors.Join(err, handle[http_server.Empty](s, route, nil, p.Show))
	}
	return err
}

func (s *Section) addAction(action pagekit.Action) error {
	if isAdmin(action.Path) != s.Admin {
		return nil
	}
	s.actions = append(s.actions, action)
	route := s.route(http.MethodPost, action.Path, action.Access, &action)
	// Listing this error applies the limit on wrong guesses to any password or code that the action has the auth module check.
	route.Rate, route.Yields, route.Errors = action.Rate, action.Yields, []*kit.Error{auth.ErrInvalidCurrentPassword}
	if action.Rate == RateLogin {
		route.Rate = http_server.RateLogin
	}
	declare := handle[struct{ Body url.Values }]
	if slices.Contains(s.Uploads, action.Path) {
		declare = handle[struct{ Body bind.Upload }]
	}
	return errors.Join(s.checkText(action.Title, action.Done, action.Ask.Title, action.Ask.Text, action.Ask.Button), declare(s, route, &action, action.Do))
}

// AddAsset serves a file, under a path that changes with its content.
func (s *Section) AddAsset(name, contentType string, content []byte) error {
	return s.addAsset(name, contentType, content, func(url.Values) []byte { return content })
}

// addAsset serves what body returns for a query, which must depend on nothing else.
func (s *Section) addAsset(name, contentType string, content []byte, body func(query url.Values) []byte) error {
	path := "/account/assets/" + name
	versioned := fmt.Sprintf("%s?v=%.6x", path, sha256.Sum256(content))
	if s.Assets[name] == versioned { // Two sets have the same files.
		return nil
	}
	s.Assets[name] = versioned
	route := s.route(http.MethodGet, path, http_server.Public, nil)
	route.Rate = http_server.RateExempt
	return http_server.Handle(s.Server, route, func(call *http_server.Call, _ *http_server.Empty) (Response, error) {
		return Response{Body: body(call.Request().URL.Query()), Header: http.Header{
			"Content-Type": {contentType}, "Cache-Control": {"public, max-age=86400"},
			// An SVG file that is opened by itself can hold scripts.
			"Content-Security-Policy": {"default-src 'none'; style-src 'unsafe-inline'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'; sandbox"},
		}}, nil
	})
}
