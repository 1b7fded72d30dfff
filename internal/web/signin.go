package web

import (
	"cmp"
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Browsing returns who the browser is signed in as, if anybody, on a public page.
func (v *Visit) Browsing() (context.Context, *kit.Principal) {
	if v.section.Server.Identify(v.Call) != nil {
		return v.Context(), nil
	}
	ctx, p := v.Context(), v.Principal
	v.Principal = nil // The page stays one for people who are signed out.
	return ctx, p
}

// Device is what a sign-in form says of the browser.
func (v *Visit) Device() auth.Device { return auth.Device{Remember: v.Checked("remember")} }

// Enter implements pagekit.Visit. Every way to sign in ends with it.
func (v *Visit) Enter(grant *auth.Grant, refusal error) (Response, error) {
	if refusal != nil {
		return v.turnAway(refusal)
	}
	if grant == nil {
		return Response{}, errors.New("pagekit: Enter needs a grant or an error")
	}
	s, value := v.section, v.section.Auth.CookieOf(grant)
	p, err := s.Server.Params().Guard.AuthenticateCookie(v.Context(), value)
	var response Response
	if err == nil {
		response, err = v.welcome(p)
	}
	if err != nil { // No browser will hold the session.
		return Response{}, errors.Join(err, s.Auth.Logout(v.Context(), auth.Logout{RefreshToken: grant.RefreshToken}))
	}
	if err := v.endSessions(p); err != nil {
		s.Logger.Warn("Cannot end the session that a sign-in has replaced", zap.Error(err))
	}
	var life time.Duration
	if grant.Remember {
		life = grant.RefreshExpiresAt.Sub(s.Auth.Now())
	}
	v.Keep(sessionCookie, value, life)
	v.StopConfirming()
	v.forgetAddresses()
	for _, tell := range s.OnSignIn {
		tell(v, nil)
	}
	return response, nil
}

// RateLogin is http_server.RateLogin for an action whose secret is checked by a manager. The
// managers check the limit themselves, after the account's lockout, whose error takes precedence.
const RateLogin http_server.RateClass = "login, by a manager"

// throttled refuses an action that checks a secret itself, once its caller has made too many wrong guesses.
// It runs before the action and again after its result, since many guesses may be in flight at once.
func (v *Visit) throttled() error {
	if v.action == nil || v.action.Rate != http_server.RateLogin {
		return nil
	}
	return traffic.Throttled(v.Context())
}

func (v *Visit) turnAway(refusal error) (Response, error) {
	if traffic.WrongGuess.Of(refusal) { // The server must see it, to count it.
		return Response{}, refusal
	}
	if err := v.throttled(); err != nil {
		return Response{}, err
	}
	var next string
	for _, claim := range v.section.OnSignIn {
		// Going back to where the browser came from, as to a link that it must open first, comes before any other step.
		if claimed := claim(v, refusal); next == "" || claimed != "" && claimed == v.ReturnTo {
			next = claimed
		}
	}
	if next == "" {
		return Response{}, refusal
	}
	return v.Redirect(next), nil
}

// welcome returns the response for someone who has just signed in, and whose browser does not have the cookie yet.
func (v *Visit) welcome(p *kit.Principal) (Response, error) {
	if err := v.throttled(); err != nil {
		return Response{}, err
	}
	v.Tenant = p.TenantID
	// A provider may ignore the request to authenticate the person again, as Google does.
	if v.Confirming() && !p.Fresh(v.section.Auth.Now()) {
		return v.Tell(v.Text("pages.stale.title"), Notice{
			Text: v.Text("pages.stale.text"), Failed: true, Next: v.URL(LoginPath, "again", "1"), Button: v.Text("pages.stale.button"),
		})
	}
	return v.as(p).Continue()
}

// Continue implements pagekit.Visit.
func (v *Visit) Continue() (Response, error) {
	if v.Principal == nil {
		return Response{}, errors.New("pagekit: Continue is for a signed-in user")
	}
	for _, step := range v.section.steps {
		if needed, err := step.Needed(v); needed || err != nil {
			return v.Redirect(v.URL(step.Path)), err
		}
	}
	return v.Redirect(v.Destination()), nil
}

// Destination is where a sign-in leads in the end.
func (v *Visit) Destination() string { return cmp.Or(v.ReturnTo, v.URL(AccountPath)) }
