package mfa

import (
	"cmp"

	"github.com/latchkey/latchkey/internal/web"
)

// requiredPath sets up an authenticator for a browser that has a set-up token, and no session yet.
const requiredPath = web.SetUpPath + "/authenticator"

// noSession stands in for the session id when a set-up succeeded but its sign-in was then refused.
const noSession = "no session"

func (m *MFA) beginRequired(v *web.Visit) (web.Response, error) {
	token := v.Kept(web.SetUpCookie)
	ctx, p, err := m.Params().Steps.SetUpBy(v.Context(), token)
	if err != nil {
		return web.Response{}, err
	}
	enrolment, err := m.Begin(ctx, p, "")
	if err != nil {
		return web.Response{}, err
	}
	return v.Redirect(v.URL(requiredPath)), m.carrySecret(v, token, enrolment.Secret)
}

// confirmRequired turns the factor on, and shows the backup codes before the sign-in continues to its destination.
func (m *MFA) confirmRequired(v *web.Visit) (web.Response, error) {
	if len(v.Get("code")) > 64 {
		return web.Response{}, errNoCode
	}
	ctx, p, err := m.Params().Steps.SetUpBy(v.Context(), v.Kept(web.SetUpCookie))
	if err != nil {
		return web.Response{}, err
	}
	codes, waiting, err := m.confirm(ctx, p, v.Get("code"))
	if err != nil {
		return web.Response{}, err
	}
	// The factor stays on even if the sign-in is refused. The next sign-in will report that refusal again.
	holder := noSession
	grant, refusal := m.signIn(v.Context(), *waiting, v.Get("code"))
	onward, err := v.Enter(grant, refusal)
	if refusal == nil && err == nil {
		holder = grant.SessionID
	}
	next := cmp.Or(onward.Header.Get("Location"), v.URL(web.LoginPath))
	return v.Redirect(v.URL(requiredPath, "return_to", next, "outcome", "on")), m.carryCodes(v, holder, codes)
}

// showRequired is showSetUp for a browser that has only a set-up token.
func (m *MFA) showRequired(v *web.Visit) (web.Response, error) {
	switch v.Outcome() {
	case "on":
		return m.showRequiredCodes(v)
	case "saved":
		v.Drop(m.newCodes.Cookie)
		return v.Redirect(v.Destination()), nil
	}
	token := v.Kept(web.SetUpCookie)
	secret := m.secretOnPage(v, token)
	if secret == "" {
		return v.Redirect(v.URL(web.SetUpPath)), nil
	}
	_, p, err := m.Params().Steps.SetUpBy(v.Context(), token)
	if err != nil {
		return web.Response{}, err
	}
	return m.showEnrolment(v, "mfa-required.html", p.Email, secret)
}

type requiredCodesPage struct {
	Codes []string
	// Download is empty if the codes can be shown only once.
	Next, Download string
}

func (m *MFA) showRequiredCodes(v *web.Visit) (web.Response, error) {
	p, err := v.ByCookie()
	if err != nil {
		return web.Response{}, err
	}
	page := requiredCodesPage{Next: v.URL(requiredPath, "outcome", "saved")}
	if p != nil {
		page.Codes = m.newCodes.Get(v, p.SessionID)
	}
	switch {
	case page.Codes == nil: // With no session, nothing tells this person from the browser's next user.
		page.Codes = m.newCodes.Take(v, noSession)
	case v.Get("download") != "":
		return codesFile(v, p.Email, page.Codes), nil
	default:
		page.Download = v.URL(requiredPath, "outcome", "on", "download", "1")
	}
	if page.Codes == nil {
		return v.Redirect(v.Destination()), nil
	}
	return v.Render("mfa-required-codes.html", v.Text("mfa.page.codes.title"), page)
}
