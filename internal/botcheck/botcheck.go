// Package botcheck is how a module puts a public route or form behind the CAPTCHA, without importing the captcha module.
// A form also needs its path in the site's web.Widget.
package botcheck

import (
	"context"
	"net/url"

	"github.com/latchkey/latchkey/modules/kit"
)

// ErrRequired refuses a request whose token is missing or rejected.
var ErrRequired = kit.NewError(403, "CAPTCHA_REQUIRED", "Solve the CAPTCHA, and send its token as captcha_token")

// Gate is provided by the captcha module. It is nil where there is no CAPTCHA.
type Gate interface {
	// Check uses up a token, and returns nil, ErrRequired or kit.ErrUnavailable. It waits for another server, so call it outside any transaction.
	Check(ctx context.Context, token string) error
	// TokenIn returns the token that the widget has put in a form.
	TokenIn(form url.Values) string
}
