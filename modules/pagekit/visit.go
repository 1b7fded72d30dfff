package pagekit

import (
	"context"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Response is what a page or an action returns.
type Response = http_server.Raw

// Visit is one request for a page or an action. Only Latchkey implements it, so it may gain methods.
type Visit interface {
	wiring.Sealed

	// Context carries User, whose permissions the managers check when they make a change. On a
	// public page there is no user, and the managers treat a change as the application's own.
	Context() context.Context
	// User returns the signed-in user, or nil on a public page.
	User() *kit.Principal
	// TenantID returns the tenant to act in. It exists and is active, and is User's tenant if there is a user.
	TenantID() string
	// Get returns a field of the form, or else of the query.
	Get(name string) string
	// Bind fills the struct fields that have a query tag, as an API route would. kit.Page is such a struct.
	Bind(target any) error
	// Text returns a message of the catalogue. pairs are the names and values of its placeholders.
	Text(id string, pairs ...any) string
	// URL returns the URL of a page, with pairs of names and values as its query. The tenant and return_to are carried over.
	URL(path string, pairs ...string) string

	// Render shows a template inside the layout. The template sees data as .Data.
	Render(template, title string, data any) (Response, error)
	// Done ends an action. If err is nil, the browser returns to the form's page, keeping its id parameter, and sees the action's notice.
	Done(err error) (Response, error)
	// Enter ends an action with the results of AuthManager.SignIn or Login. It stores the session in the
	// browser, replacing any earlier one, and then goes through the steps. An action that checks a secret
	// itself should use http_server.RateLogin, and return auth.ErrInvalidCredentials for a wrong secret.
	Enter(grant *auth.Grant, err error) (Response, error)
	// Continue sends a signed-in user to the next step, or else to their destination.
	Continue() (Response, error)
}
