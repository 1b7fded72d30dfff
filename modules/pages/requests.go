package pages

import (
	"context"
	"errors"
	"net/url"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

const registerPath = "/account/register"

func (m *pages) addMailFlows() error {
	flows := m.Params().Account
	if flows == nil {
		return nil
	}
	err := errors.Join(m.addLinks(),
		m.AddPages(web.Page{Path: registerPath, Access: public, Show: m.inTenant(m.showRegister)}),
		m.AddActions(web.Action{Path: registerPath, Access: public, Rate: http_server.RateRegister, From: registerPath, Do: m.inTenant(m.register)}),
		m.addRequest(linkRequest{"/account/forgot-password", "Reset your password", "We will mail you a link with which to choose a new one."}, flows.RequestReset),
		m.addRequest(linkRequest{"/account/resend", "Verify your address", "We will mail you a new link."}, flows.RequestVerification))
	if flows.OffersMagicLinks() {
		err = errors.Join(err, m.addRequest(linkRequest{"/account/request-link", "Sign in by mail", "We will mail you a link that signs you in."}, flows.RequestMagicLink))
	}
	return err
}

func (m *pages) showRegister(v *web.Visit) (web.Response, error) {
	if !m.Params().Account.RegistrationOpen() {
		return web.Response{}, account.ErrRegistrationDisabled
	}
	return v.Render("register.html", "Create your account", loginPage{Providers: m.providers(nil)})
}

func (m *pages) register(v *web.Visit) (web.Response, error) {
	made, err := m.Params().Account.Register(v.Context(), v.Tenant, account.Registration{
		Email: v.Get("email"), Password: v.Get("password"), PasswordConfirmation: v.Given("password_confirmation"), Profile: user.Profile{DisplayName: v.Given("display_name")},
	})
	if err == nil {
		keepReceipt(v, made.Receipt)
	}
	if err != nil || made.Grant != nil {
		return m.enter(v, made.Grant, err)
	}
	return mailed(v, "Open the link that we have sent to "+v.Get("email")+" to finish signing up.")
}

// linkRequest is a page that asks for an address to mail a link to.
type linkRequest struct{ Path, Title, Text string }

func (m *pages) addRequest(page linkRequest, request func(ctx context.Context, tenantID, address string) error) error {
	show := func(v *web.Visit) (web.Response, error) { return v.Render("request.html", page.Title, page) }
	send := func(v *web.Visit) (web.Response, error) {
		if err := request(v.Context(), v.Tenant, v.Get("email")); err != nil {
			return web.Response{}, err
		}
		return mailed(v, "If "+v.Get("email")+" has an account that needs it, a link is on its way.")
	}
	return errors.Join(m.AddPages(web.Page{Path: page.Path, Access: public, Show: m.inTenant(show)}),
		m.AddActions(web.Action{Path: page.Path, Access: public, Rate: http_server.RateMail, From: page.Path, Do: m.inTenant(send)}))
}

func mailed(v *web.Visit, text string) (web.Response, error) {
	if !fitReturn(v) {
		v.Drop(returnCookie)
	} else if v.ReturnTo != "" {
		v.Keep(returnCookie, url.QueryEscape(packReturn(v.ReturnTo)), 24*time.Hour)
	}
	return v.Tell("Check your mail", web.Notice{Text: text, Next: v.URL(web.LoginPath), Button: "Back to sign-in"})
}
