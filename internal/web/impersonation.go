package web

import (
	"html/template"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// StopImpersonatingPath is the path of the action that the impersonation module declares.
const StopImpersonatingPath = AccountPath + "stop-impersonating"

// Impersonate makes the browser act in another user's session. The cookie keeps the administrator's
// own session behind that one, so it comes back when the other ends, and ends with it at sign-out.
func (v *Visit) Impersonate(grant *auth.Grant) {
	v.keepSessions(v.Principal, v.section.Auth.CookieOf(grant), v.cookieOf(v.Principal))
}

// keepSessions sets the session cookie, with the same lifetime as the cookie of p.
func (v *Visit) keepSessions(p *kit.Principal, values ...string) {
	var life time.Duration
	if session, _ := v.section.Auth.Session(v.Context(), p); session.Remember { // Without it the cookie ends with the browser.
		life = session.ExpiresAt.Sub(v.section.Auth.Now())
	}
	v.Keep(sessionCookie, strings.Join(values, traffic.SessionSeparator), life)
}

// KeepOwnSession takes a session that has ended out of the browser's cookie, and returns who the browser is now, or nil.
func (v *Visit) KeepOwnSession() (*kit.Principal, error) {
	p, err := v.ByCookie()
	if p != nil {
		v.keepSessions(p, v.cookieOf(p))
	}
	return p, err
}

// withBanner goes in front of a page's content, and not in the layout, which an operator may have replaced.
func (w *View) withBanner(content template.HTML) (template.HTML, error) {
	if w.User == nil || w.User.ImpersonatorID == "" {
		return content, nil
	}
	view := *w
	view.Data = StopImpersonatingPath
	if !slices.ContainsFunc(w.visit.section.actions, func(a pagekit.Action) bool { return a.Path == StopImpersonatingPath }) {
		view.Data = AccountPath + "logout"
	}
	banner, err := view.execute("impersonation.html")
	return banner + content, err
}
