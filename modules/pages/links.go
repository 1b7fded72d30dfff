package pages

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
)

// linkPage is what a mailed link opens.
type linkPage struct{ Token, Email string }

func (m *pages) addLinks() error {
	flows := m.Params().Account
	err := errors.Join(
		m.addLink("verify-email", "Verify your email address", flows.InspectEmailLink, m.verify),
		m.addLink("reset-password", "Choose a new password", flows.InspectResetLink, m.reset))
	if flows.OffersMagicLinks() {
		err = errors.Join(err, m.addLink("magic-link", "Sign in", flows.InspectMagicLink, m.signInByLink))
	}
	return err
}

func (m *pages) addLink(name, title string, inspect func(context.Context, account.Link) (string, error), use func(*web.Visit, account.Link) (web.Response, error)) error {
	path := web.AccountPath + name
	show := func(v *web.Visit) (web.Response, error) {
		link := m.linkOf(v)
		address, err := inspect(v.Context(), link)
		if err != nil {
			return web.Response{}, err
		}
		return v.Render(name+".html", title, linkPage{Token: link.Token, Email: address})
	}
	return errors.Join(m.AddPages(web.Page{Path: path, Access: public, Show: show}),
		m.AddActions(web.Action{Path: path, Access: public, From: path, Do: func(v *web.Visit) (web.Response, error) { return use(v, m.linkOf(v)) }}))
}

// linkOf also takes the visit back on its way to where it was going.
func (m *pages) linkOf(v *web.Visit) account.Link {
	remembered, _ := url.QueryUnescape(v.Kept(returnCookie))
	v.ReturnTo = cmp.Or(v.ReturnTo, m.AllowedReturn(remembered))
	return account.Link{Token: strings.TrimSpace(v.Get("token"))}
}

func (m *pages) verify(v *web.Visit, link account.Link) (web.Response, error) {
	if err := m.Params().Account.ConfirmEmail(v.Context(), link); err != nil {
		return web.Response{}, err
	}
	return v.Tell("Your address is verified", web.Notice{Text: "You can sign in with it now.", Next: v.URL(web.LoginPath), Button: "Sign in"})
}

func (m *pages) reset(v *web.Visit, link account.Link) (web.Response, error) {
	if err := m.Params().Account.ResetPassword(v.Context(), link, v.Get("new_password"), v.Given("password_confirmation")); err != nil {
		return web.Response{}, err
	}
	return v.Tell("Your password has been changed", web.Notice{
		Text: "Every device has been signed out. Passkeys and linked accounts still work, so look at them under Security.",
		Next: v.URL(web.LoginPath), Button: "Sign in",
	})
}

func (m *pages) signInByLink(v *web.Visit, link account.Link) (web.Response, error) {
	grant, err := m.Params().Account.SignInByLink(v.Context(), link, deviceOf(v))
	return m.enter(v, grant, err)
}
