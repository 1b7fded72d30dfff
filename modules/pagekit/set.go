package pagekit

import (
	"io/fs"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/http_server"
)

// Add makes the pages and the console serve a module's set. The function set is called after the module's Setup.
func Add[M any](set func(M) Set) fx.Option {
	return fx.Provide(fx.Annotated{Group: "pagekit.sets", Target: set})
}

// Set is everything that one module adds to the pages and the console.
type Set struct {
	// Files holds the module's templates in templates/pages and templates/console, and any static files in
	// assets. All modules share one namespace for these, so start each file's name with your module's name.
	Files   fs.FS
	Pages   []Page
	Actions []Action
	Cards   []Card
	Steps   []Step
	Figures []Figure
}

// Page is a page that a browser can GET.
type Page struct {
	// Path starts at the server's root and has no parameters. A path under /admin/ is in the console, and its Access must be a permission.
	Path   string
	Access http_server.Access
	Show   func(Visit) (Response, error)
	// Menu, unless it is empty, is the label of the page's tab or console area. Only users who may open the page see it.
	Menu  string
	Order int
	// Yields works as in http_server.Route. If another set has a page at this path, this page and its actions are left out.
	Yields bool
}

// Action handles the POST of a form.
type Action struct {
	// Path follows the same rules as a page's path, and may be the same as one.
	Path   string
	Access http_server.Access
	Rate   http_server.RateClass
	// From is the path of the page that has the form.
	From string
	// Title is optional. It names the action for a user who has had to re-authenticate for it.
	Title string
	// Ask, if it has a title, is a confirmation that the user must accept before Do is called.
	Ask Question
	// Done is the notice that the user sees after [Visit.Done].
	Done string
	Do   func(Visit) (Response, error)
	// Yields works as in http_server.Route.
	Yields bool
}

// Question is a confirmation that is shown before a destructive action.
type Question struct{ Title, Text, Button string }

// Slot is a place in another module's page where a [Card] can be shown.
type Slot string

// The slots of the pages and the console.
const (
	// SignIn is below the password form.
	SignIn Slot = "sign-in"
	// Profile and Security are on the tabs of those names.
	Profile  Slot = "profile"
	Security Slot = "security"
	// UserPage is on a user's page in the console.
	UserPage Slot = "user"
)

// Card is a template that is shown in a slot.
type Card struct {
	Slot     Slot
	Template string
	// Permission, unless it is empty, hides the card from users who lack it.
	Permission string
	// Load, unless it is nil, returns the template's .Data. userID is the user that the page is about, if there is one.
	Load  func(v Visit, userID string) (any, error)
	Order int
}

// Step is a page that users see after signing in, by any method, and before they continue to their destination.
//
// A step guides users but does not block them, because their session is already open and
// the REST API has no steps. To keep someone out, refuse them in AuthManager.BeforeSignIn.
type Step struct {
	// Path is the path of the step's page, whose action ends with [Visit.Continue].
	Path string
	// Needed reports whether [Visit.User] still has to take the step. An error fails the sign-in and ends its session.
	Needed func(Visit) (bool, error)
	Order  int
}

// Figure is a number on the console's overview.
type Figure struct {
	Label string
	// Link is the path, with any query, of the page that has the details. Only users who may open that page see the figure.
	Link  string
	Count func(Visit) (int64, error)
	Order int
}
