// Package web serves what modules declare with pagekit. It handles the browser's session, forms that are shown again with their
// errors, slots, templates and headers. The pages module sets up the one [Site], and it and the console each open a [Section] of it.
//
// Latchkey's own modules use [Of] to reach features that are not in pagekit's public API.
package web

import (
	"context"
	"embed"
	"net/url"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// Files holds the templates that every section has, and the stylesheets.
//
//go:embed templates
var Files embed.FS

// The pages that modules send people to.
const (
	LoginPath    = "/account/login"
	AccountPath  = "/account/"
	SecurityPath = "/account/security"
	AdminPath    = "/admin/"
	UserPath     = "/admin/user"
)

// Response is what a page or an action returns.
type Response = pagekit.Response

// Site is one application's pages. The pages module provides it.
type Site struct {
	Server    *http_server.HTTPServer
	Auth      *auth.AuthManager
	Grants    delegation.Browsers
	Users     *user.UserManager
	Tenants   *tenant.TenantManager
	Catalogue *catalogue.Catalogue
	Forms     FormStore
	Logger    *zap.Logger
	AppName   string
	// Sets are the sets of the binary's modules, in no fixed order.
	Sets []pagekit.Set
	// AppURL is where the account pages lead back to, and may be empty.
	AppURL string
	// Style and Script are paths of assets. The second may be empty.
	Style, Script string
	// Assets has the path of each asset, by its name.
	Assets map[string]string
	// ReturnURLs are the places outside the server's origin that return_to may name.
	ReturnURLs               []*url.URL
	CookieDomain, CookiePath string

	// Rules has each tenant's look.
	Rules *rules.Book
	// Uploads are the paths of the actions whose forms may have files.
	Uploads []string
	// RegisterPath is the path of the registration page, or empty if people cannot register.
	RegisterPath string
	// Arrive, unless it is nil, handles a browser that returns to the sign-in page from another site with a state.
	Arrive func(*Visit) (Response, error)
	// BadgeOf, unless it is nil, says how to show a provider.
	BadgeOf func(provider string) Badge
	// Realm is zero in a binary that has no company sign-in.
	Realm Realm
	// OnSignIn functions are called with nil after a sign-in, and with the error after a refusal that is neither a wrong guess nor past the
	// limit. If one returns a URL for a refusal, the browser goes there instead. No two may claim the same refusal, unless one returns return_to.
	OnSignIn []func(v *Visit, refusal error) (next string)
	// LocaleOfLink, unless it is nil, returns the locale of the person to whom a token was emailed, or "".
	LocaleOfLink func(ctx context.Context, tenantID, token string) string
	// OnDisable, unless it is zero, is offered to an administrator who disables a user.
	OnDisable Offer
	// Widget is the CAPTCHA's, if there is one.
	Widget Widget

	// pages are in the order of their menus.
	pages   []page
	actions []pagekit.Action
	cards   []pagekit.Card
	steps   []pagekit.Step
	figures []pagekit.Figure
	// refills has what was given to [Site.Refill].
	refills map[string][]string
}

// Offer is an optional extra step, which a confirmation offers as a checkbox.
type Offer struct {
	Label string
	Do    func(ctx context.Context, tenantID, userID string) error
}

// Wire hands the site to a module, before any section is opened.
func Wire[M any](wire func(M, *Site)) fx.Option {
	return fx.Provide(fx.Annotated{Group: "web.wires", Target: func(m M) func(*Site) { return func(s *Site) { wire(m, s) } }})
}

// Composed is what modules have given to pagekit.Add and [Wire].
type Composed struct {
	Sets  []pagekit.Set
	Wires []func(*Site)
}

// Gather provides *Composed.
func Gather() fx.Option {
	return fx.Provide(fx.Annotate(func(sets []pagekit.Set, wires []func(*Site)) *Composed { return &Composed{sets, wires} },
		fx.ParamTags(`group:"pagekit.sets"`, `group:"web.wires"`)))
}

func (s *Site) public() *url.URL { return new(s.Server.ParsedPublicURL()) }

// Origin returns the origin of the public URL.
func (s *Site) Origin() string { return originOf(s.public()) }

// base is the path of the public URL.
func (s *Site) base() string { return s.public().EscapedPath() }
