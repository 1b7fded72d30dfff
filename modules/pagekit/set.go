package pagekit

import (
	"io/fs"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/http_server"
)

// Add has the pages and the console show a module's set. It is called after the module's Setup.
func Add[M any](set func(M) Set) fx.Option {
	return fx.Provide(fx.Annotated{Group: "pagekit.sets", Target: set})
}

// Set is all that one module shows.
type Set struct {
	// Files has its templates in the folders templates/pages and templates/console, and in assets any files to
	// serve as they are. All modules share one list of names, so start each with the module's own.
	Files   fs.FS
	Pages   []Page
	Actions []Action
	Cards   []Card
	Steps   []Step
	Figures []Figure
}

// Page is something to look at.
type Page struct {
	// Path is from the server's root, and has no parameters. One under /admin/ is in the console, and must need a permission.
	Path   string
	Access http_server.Access
	Show   func(Visit) (Response, error)
	// Menu, unless it is empty, labels the page's tab or console area, for those who may open it.
	Menu  string
	Order int
	// Yields is as in http_server.Route. Where another set has a page of this path, this one is left out with its actions.
	Yields bool
}

// Action is what a form does.
type Action struct {
	// Path is as a page's, and may be the same.
	Path   string
	Access http_server.Access
	Rate   http_server.RateClass
	// From is the path of the page that has the form.
	From string
	// Title, which may be empty, names the action to somebody who has had to re-authenticate for it.
	Title string
	// Ask, where it has a title, is put to the person before Do is called.
	Ask Question
	// Done is the notice after [Visit.Done].
	Done string
	Do   func(Visit) (Response, error)
	// Yields is as in http_server.Route.
	Yields bool
}

// Question is asked before an action destroys something.
type Question struct{ Title, Text, Button string }

// Slot is a place in another module's page.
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
	// Permission, unless it is empty, hides the card from those who lack it.
	Permission string
	// Load, unless it is nil, returns the template's .Data. userID is the user whom the page is about, if there is one.
	Load  func(v Visit, userID string) (any, error)
	Order int
}

// Step is a page that people come to after they sign in, by whatever means, and before they go on.
//
// It guides them, and is no barrier: their session is open, and the REST API has no steps.
// To keep somebody out, refuse them in AuthManager.BeforeSignIn.
type Step struct {
	// Path is that of the page, whose action ends with [Visit.Continue].
	Path string
	// Needed reports whether [Visit.User] has still to take the step. An error fails that sign-in, and ends its session.
	Needed func(Visit) (bool, error)
	Order  int
}

// Figure is a number on the console's overview.
type Figure struct {
	Label string
	// Link is the path of the page that has the details, with any query. Only those who may open that page see the figure.
	Link  string
	Count func(Visit) (int64, error)
	Order int
}
