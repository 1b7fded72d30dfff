package web

import (
	"cmp"
	"html/template"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// The slots that only Latchkey's own modules fill. Their cards are pieces of the markup around them.
const (
	AboveSignIn    pagekit.Slot = "sign-in.above"
	BesidePassword pagekit.Slot = "sign-in.password"
	BelowSignIn    pagekit.Slot = "sign-in.below"
	Registration   pagekit.Slot = "registration"
	RequiredFields pagekit.Slot = "registration.required"
	EmailCard      pagekit.Slot = "profile.email"
	// FactorSetUp has the ways to set up a required second factor. Its page's data is the user.
	FactorSetUp pagekit.Slot = "set-up"
	// KeptByReset lists the ways to sign in that a new password leaves.
	KeptByReset pagekit.Slot = "reset"

	Overview        pagekit.Slot = "overview"
	UserHeading     pagekit.Slot = "user.heading"
	UserCredentials pagekit.Slot = "user.credentials"
)

// inConsole lists every slot, and whether it is in the console.
var inConsole = map[pagekit.Slot]bool{
	pagekit.SignIn: false, pagekit.Profile: false, pagekit.Security: false,
	AboveSignIn: false, BesidePassword: false, BelowSignIn: false, Registration: false, RequiredFields: false, EmailCard: false, KeptByReset: false, FactorSetUp: false,
	pagekit.UserPage: true, Overview: true, UserHeading: true, UserCredentials: true,
}

// Cards renders the cards of a slot. about is the id of the user whom the page is about, if there is one.
func (w *View) Cards(slot pagekit.Slot, about ...string) (all template.HTML, err error) {
	v := w.visit
	for _, card := range v.section.cards {
		if card.Slot != slot || card.Permission != "" && !w.Can(card.Permission) {
			continue
		}
		view := *w
		if view.Data, view.Page = nil, w.Data; card.Load != nil {
			if view.Data, err = card.Load(v, cmp.Or(about...)); err != nil {
				return "", err
			}
		}
		markup, err := view.execute(card.Template)
		if err != nil {
			return "", err
		}
		if strings.TrimSpace(string(markup)) != "" {
			all += markup
		}
	}
	return all, nil
}

// Figure is a figure as the overview shows it.
type Figure struct {
	Label, URL string
	Value      int64
}

func pathOf(link string) string {
	path, _, _ := strings.Cut(link, "?")
	return path
}

// Figures counts the figures that the visitor may see.
func (v *Visit) Figures() (shown []Figure, err error) {
	for _, f := range v.section.figures {
		path, query, _ := strings.Cut(f.Link, "?")
		if !v.MaySee(path) {
			continue
		}
		figure := Figure{Label: v.Text(f.Label), URL: v.URL(path, pairsOf(query)...)}
		if figure.Value, err = f.Count(v); err != nil {
			return nil, err
		}
		shown = append(shown, figure)
	}
	return shown, nil
}

// MaySee reports whether there is such a page, and the visitor may open it.
func (v *Visit) MaySee(path string) bool { return v.mayOpen(v.section.page(path)) }

func (v *Visit) mayOpen(p page) bool {
	code, needed := p.Access.Permission()
	return p.Access == http_server.Public || p.Show != nil && v.Principal != nil && (!needed || v.Principal.Can(code))
}

// Administers reports whether the console, if there is one, has an area for the visitor.
func (v *Visit) Administers() bool {
	return slices.ContainsFunc(v.section.pages, func(p page) bool { return p.section.Admin && p.Menu != "" && p.Path != AdminPath && v.mayOpen(p) })
}

// Administers is [Visit.Administers].
func (w *View) Administers() bool { return w.visit.Administers() }

// MenuItem is a link as the layout shows it.
type MenuItem struct {
	Label, URL string
	Current    bool
}

// Menu returns the navigation of a signed-in user.
func (w *View) Menu() (items []MenuItem) {
	v := w.visit
	if w.User == nil || v.section.Admin && !v.Administers() {
		return nil
	}
	for _, p := range v.section.pages {
		if p.section == v.section && p.Menu != "" && v.mayOpen(p) {
			// An item's page has the path of its list without the final s.
			current := v.path == p.Path || !strings.HasSuffix(p.Path, "/") &&
				(strings.HasPrefix(v.path, p.Path+"/") || strings.HasPrefix(v.path+"/", strings.TrimSuffix(p.Path, "s")+"/"))
			items = append(items, MenuItem{Label: v.Text(p.Menu), URL: w.URL(p.Path), Current: current})
		}
	}
	return items
}
