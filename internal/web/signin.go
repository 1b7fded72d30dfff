package web

import (
	"cmp"
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/auth"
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

// Enter implements pagekit.Visit. It ends every way to sign in.
func (v *Visit) Enter(grant *auth.Grant, refusal error) (Response, error) {
	if refusal != nil {
		next, err := v.nextStep(refusal)
		if err != nil || next == "" {
			return Response{}, cmp.Or(err, refusal)
		}
		return v.Redirect(next), nil
	}
	s := v.section
	if err := v.endSessions(); err != nil {
		s.Logger.Warn("Cannot end the session that a sign-in has replaced", zap.Error(err))
	}
	var life time.Duration
	if grant.Remember {
		life = grant.RefreshExpiresAt.Sub(s.Auth.Now())
	}
	value := s.Auth.CookieOf(grant)
	v.Keep(sessionCookie, value, life)
	p, err := s.Server.Params().Guard.AuthenticateCookie(v.Context(), value)
	if err != nil {
		return Response{}, err
	}
	v.Principal, v.Tenant = p, p.TenantID
	response, err := v.Continue()
	// A provider may ignore the request to authenticate the person again, as Google does.
	if v.Principal = nil; err == nil && v.Get("again") != "" && !p.Fresh(s.Auth.Now()) {
		return v.Tell(v.Text("pages.stale.title"), Notice{
			Text: v.Text("pages.stale.text"), Failed: true, Next: v.URL(LoginPath, "again", "1"), Button: v.Text("pages.stale.button"),
		})
	}
	return response, err
}

// Continue implements pagekit.Visit.
func (v *Visit) Continue() (Response, error) {
	if v.Principal == nil {
		return Response{}, errors.New("pagekit: Continue is for a signed-in user")
	}
	next, err := v.nextStep(nil)
	return v.Redirect(cmp.Or(next, v.Destination())), err
}

func (v *Visit) nextStep(refusal error) (next string, err error) {
	for _, step := range v.section.steps {
		if next, err = step.Next(v, refusal); next != "" || err != nil {
			break
		}
	}
	return next, err
}

// Destination is where a sign-in leads in the end.
func (v *Visit) Destination() string { return cmp.Or(v.ReturnTo, v.URL(AccountPath)) }
