package account

import (
	"context"
	"slices"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

func (m *Account) showRegister(v pagekit.Visit) (web.Response, error) {
	switch mode, err := m.Params().Rules.Registration(v.Context(), v.TenantID()); {
	case err != nil:
		return web.Response{}, err
	case mode == rules.Invite:
		return web.Response{}, ErrRegistrationDisabled.Saying("user.error.by_invitation")
	case mode != rules.Open:
		return web.Response{}, ErrRegistrationDisabled
	}
	return v.Render("register.html", v.Text("account.page.register.title"), nil)
}

func (m *Account) loadOpen(v pagekit.Visit, _ string) (any, error) {
	mode, err := m.Params().Rules.Registration(v.Context(), v.TenantID())
	return mode == rules.Open, err
}

// loadRequired leaves out the name, which the form always has.
func (m *Account) loadRequired(v pagekit.Visit, _ string) (any, error) {
	r, err := m.Params().Rules.Of(v.Context(), v.TenantID())
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(r.RequiredFields), func(name string) bool { return name == "display_name" }), nil
}

func (m *Account) registerOnPage(v *web.Visit) (web.Response, error) {
	r, err := m.Params().Rules.Of(v.Context(), v.Tenant)
	if err != nil {
		return web.Response{}, err
	}
	made, err := m.Register(v.Context(), v.Tenant, Registration{
		Email: v.Get("email"), Password: v.Get("password"), PasswordConfirmation: v.Given("password_confirmation"), Profile: v.Profile(r.RequiredFields),
	})
	if err == nil {
		keepReceipt(v, made.Receipt)
	}
	if err != nil || made.Grant != nil {
		return v.Enter(made.Grant, err)
	}
	return m.mailed(v, registerPath)
}

// linkRequest is a page that asks for an email address to send a link to.
type linkRequest struct{ Path, Title, Text string }

// requestPage is the data of that page's template.
type requestPage struct {
	linkRequest
	Email string
}

func (m *Account) addRequest(set *pagekit.Set, page linkRequest, request func(ctx context.Context, tenantID, address string) error) {
	show := web.Showing("request.html", page.Title, func(v *web.Visit) (requestPage, error) {
		return requestPage{linkRequest{page.Path, v.Text(page.Title), v.Text(page.Text)}, likelyAddress(v)}, nil
	})
	send := func(v *web.Visit) (web.Response, error) {
		if err := request(v.Context(), v.Tenant, v.Get("email")); err != nil {
			return web.Response{}, err
		}
		return m.mailed(v, page.Path)
	}
	addForm(set, page.Path, http_server.RateMail, m.orMailed(page.Path, show), m.behindCaptcha(send))
}

// likelyAddress returns the email address that was typed last, or else that of the signed-in user.
func likelyAddress(v *web.Visit) string {
	if address := v.CarriedAddress(); address != "" {
		return address
	}
	if _, p := v.Browsing(); p != nil && p.TenantID == v.Tenant {
		return p.Email
	}
	return ""
}
