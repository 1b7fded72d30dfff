package pages

import (
	"cmp"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/passkey"
)

// linkPage is what a mailed link opens.
type linkPage struct{ Token, Email string }

func (m *pages) addLinks() error {
	err := errors.Join(
		m.addLink(web.Action{Path: verifyPath, Guesses: true}, m.showVerify, m.verify),
		m.addLink(web.Action{Path: "/account/reset-password"}, m.showReset, m.reset))
	if m.Params().Account.OffersMagicLinks() {
		err = errors.Join(err, m.addLink(web.Action{Path: "/account/magic-link"}, m.showMagicLink, m.signInByLink))
	}
	return err
}

type linkHandler func(*web.Visit, account.Link) (web.Response, error)

func (m *pages) addLink(action web.Action, show, use linkHandler) error {
	with := func(handle linkHandler) func(*web.Visit) (web.Response, error) {
		return func(v *web.Visit) (web.Response, error) { return handle(v, m.linkOf(v)) }
	}
	action.Access, action.From, action.Do = public, action.Path, with(use)
	return errors.Join(m.AddPages(web.Page{Path: action.Path, Access: public, Show: with(show)}), m.AddActions(action))
}

// linkOf also takes the visit back on its way to where it was going.
func (m *pages) linkOf(v *web.Visit) account.Link {
	remembered, _ := url.QueryUnescape(v.Kept(returnCookie))
	v.ReturnTo = cmp.Or(v.ReturnTo, m.AllowedReturn(unpackReturn(remembered)))
	return account.Link{Token: strings.TrimSpace(v.Get("token"))}
}

// resetPage lists the ways in that a new password leaves, since one may be a thief's.
type resetPage struct {
	linkPage
	Passkeys  []passkey.Passkey
	Providers map[string]time.Time
	// Doubtful is true where a stranger may have made the account, so that these go in any case.
	Doubtful bool
}

func (m *pages) showReset(v *web.Visit, link account.Link) (web.Response, error) {
	ctx, p := v.Context(), m.Params()
	address, err := p.Account.InspectResetLink(ctx, link)
	if err != nil {
		return web.Response{}, err
	}
	u, err := p.Users.Find(ctx, v.Tenant, address)
	page := resetPage{linkPage: linkPage{Token: link.Token, Email: address}, Providers: map[string]time.Time{}, Doubtful: u.Unclaimed || u.Unvouched}
	if err == nil && p.Passkeys != nil {
		page.Passkeys, err = p.Passkeys.List(ctx, u.TenantID, u.ID)
	}
	if err == nil && p.OAuth != nil {
		var linked map[string]time.Time
		linked, err = p.OAuth.LinkedAt(ctx, u)
		for name, at := range linked {
			page.Providers[labelOf(name)] = at
		}
	}
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("reset-password.html", "Choose a new password", page)
}

func (m *pages) reset(v *web.Visit, link account.Link) (web.Response, error) {
	in := account.PasswordReset{
		NewPassword: v.Get("new_password"), PasswordConfirmation: v.Given("password_confirmation"), RemoveOtherCredentials: v.Checked("remove_other_credentials"),
	}
	if err := m.Params().Account.Reset(v.Context(), link, in); err != nil {
		return web.Response{}, err
	}
	text := "Every device has been signed out. After you sign in, you can review your passkeys and linked accounts under Security."
	if in.RemoveOtherCredentials {
		text = "Every device has been signed out, and your passkeys and linked accounts have been removed."
	}
	return v.Tell("Your password has been changed", web.Notice{Text: text, Next: v.URL(web.LoginPath), Button: "Sign in"})
}

func (m *pages) showMagicLink(v *web.Visit, link account.Link) (web.Response, error) {
	address, err := m.Params().Account.InspectMagicLink(v.Context(), link)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("magic-link.html", "Sign in", linkPage{Token: link.Token, Email: address})
}

func (m *pages) signInByLink(v *web.Visit, link account.Link) (web.Response, error) {
	grant, err := m.Params().Account.SignInByLink(v.Context(), link, deviceOf(v))
	return m.enter(v, grant, err)
}
