package web

import (
	"crypto/sha256"
	"encoding/base64"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	// confirmCookie holds the digest of the return_to of a re-authentication that is under way. It grants nothing.
	confirmCookie Cookie = "confirm"
	confirmLife          = time.Hour
)

func digestOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:16])
}

// Confirming reports whether the browser has come to re-authenticate. An emailed link, a replaced
// template or an application's own way to sign in may drop the "again" parameter, but keeps return_to.
func (v *Visit) Confirming() bool {
	return v.Get("again") != "" || v.ReturnTo != "" && v.Kept(confirmCookie) == digestOf(v.ReturnTo)
}

// Confirming is [Visit.Confirming].
func (w *View) Confirming() bool { return w.visit.Confirming() }

// BeginConfirming turns any sign-in that continues from this page into a re-authentication.
func (v *Visit) BeginConfirming() {
	v.Resume("again", "1")
	v.ReturnTo = v.Destination()
	v.Keep(confirmCookie, digestOf(v.ReturnTo), confirmLife)
}

// StopConfirming undoes BeginConfirming.
func (v *Visit) StopConfirming() { v.Drop(confirmCookie) }

// WayBack returns the URL for someone who declines to re-authenticate. It cannot be return_to, which would ask them again.
func (v *Visit) WayBack() string {
	switch next, query := v.returnPage(); {
	case next.Path == ResumePath:
		return v.pageOfForm(query)
	case isAdmin(next.Path):
		return v.URL(AdminPath, "return_to", "")
	}
	return v.URL(AccountPath, "return_to", "")
}

// askToConfirm sends the browser to re-authenticate, and then to the form that it has sent, or else to here.
func (v *Visit) askToConfirm(here string) Response {
	switch id, err := v.keepForm(); {
	case err != nil:
		v.section.Logger.Warn("Cannot keep a form during a re-authentication", zap.Error(err))
	case id != "":
		here = v.URL(ResumePath, "form", id, "from", v.action.From, "id", v.query.Get("id"), "return_to", "")
	}
	return v.Redirect(v.URL(LoginPath, "return_to", here, "again", "1"))
}

// AskFirst has people re-authenticate before they see a page whose form always needs that.
// Unlike http_server.Fresh, it still shows a refused form to somebody who took long over it.
func AskFirst(show func(pagekit.Visit) (Response, error)) func(pagekit.Visit) (Response, error) {
	return Handler(func(v *Visit) (Response, error) {
		if v.action == nil && !v.Principal.Fresh(v.section.Auth.Now()) {
			return Response{}, kit.ErrReauthRequired
		}
		return show(v)
	})
}
