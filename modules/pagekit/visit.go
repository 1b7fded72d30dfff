package pagekit

import (
	"context"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Response is what a page or an action answers with.
type Response = http_server.Raw

// Visit is one request for a page or an action. Only Latchkey implements it, so it may gain methods.
type Visit interface {
	wiring.Sealed

	// Context carries User, by whom the managers judge a change. On a public page they take it for the application's own.
	Context() context.Context
	// User is nil on a public page.
	User() *kit.Principal
	// TenantID is the tenant to act in. It exists and is active, and is that of User.
	TenantID() string
	// Get returns a field of the form, or else of the query.
	Get(name string) string
	// Bind fills the fields of a struct that are tagged query, as a route of the API would. kit.Page is such a struct.
	Bind(target any) error
	// Text returns a message of the catalogue. pairs are the names and values of its placeholders.
	Text(id string, pairs ...any) string
	// URL returns the address of a page, with pairs of names and values as its query. The tenant and return_to travel along.
	URL(path string, pairs ...string) string

	// Render shows a template inside the layout. It sees data as .Data.
	Render(template, title string, data any) (Response, error)
	// Done ends an action. Unless err refuses it, the browser goes back to the
	// form's page, which keeps its parameter id, and sees the action's notice.
	Done(err error) (Response, error)
	// Enter ends an action with the results of AuthManager.SignIn or Login. It keeps
	// the session in the browser, in place of any that it had, and takes the steps.
	// An action that checks a secret itself has http_server.RateLogin, and returns auth.ErrInvalidCredentials for a wrong one.
	Enter(grant *auth.Grant, err error) (Response, error)
	// Continue takes a signed-in user to the next step, or else to where they were going.
	Continue() (Response, error)
}
