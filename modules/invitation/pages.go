package invitation

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

const acceptPath = "/account/invitation"

func (m *invitations) pages() pagekit.Set {
	set := m.console()
	set.Files = files
	set.Pages = append(set.Pages, pagekit.Page{Path: acceptPath, Access: http_server.Public, Yields: true, Show: web.Handler(m.showOffer)})
	set.Actions = append(set.Actions, pagekit.Action{
		Path: acceptPath, Access: http_server.Public, Rate: web.RateLogin, From: acceptPath, Yields: true, Do: web.Handler(m.acceptOnPage),
	})
	return set
}

// offerPage is the data for the page that the emailed link opens.
type offerPage struct {
	Token, Email string
	// Place is the tenant's name, or the application's name for the default tenant.
	Place string
	// Roles has the display names of the invitation's roles.
	Roles []string
	// HasAccount is true if accepting needs a sign-in. TakesOver is true if a new password replaces an unverified account's credentials.
	HasAccount, TakesOver bool
	// Own is true if the browser is signed in as the invitee. Otherwise Current is the email address of the user it is signed in as.
	Own     bool
	Current string
	// Unverified is true if the sign-in page would refuse the account, so this page asks for its password instead.
	Unverified bool
	// Required, unless it is empty, says that the invitee must sign in through their company.
	Required string
	// SignIn is the URL of the sign-in page, which then returns here.
	SignIn string
}

func (m *invitations) showOffer(v *web.Visit) (web.Response, error) {
	if v.Outcome() != "" {
		return v.Tell(v.Text("invitation.page.done.title"), web.Notice{Text: v.Text("invitation.page.done.text"), Next: v.Destination(), Button: v.Text("common.continue")})
	}
	token := strings.TrimSpace(v.Get("token"))
	o, err := m.inspect(v.Context(), "", token)
	if err != nil {
		return deadEnd(v, err)
	}
	browser, err := v.ByCookie()
	t, tenantErr := m.Params().Tenants.Get(v.Context(), o.Target)
	if err = cmp.Or(err, tenantErr); err != nil {
		return web.Response{}, err
	}
	page := offerPage{
		Token: token, Email: o.Email, Place: t.Name, HasAccount: o.needsSignIn() || o.isFor(browser), TakesOver: doubtful(o.holder), Own: o.isFor(browser), Unverified: m.awaitsVerification(o),
		SignIn: v.URL(web.LoginPath, "return_to", v.URL(acceptPath, "token", token), "login_hint", o.Email),
	}
	if errors.Is(m.checkCompany(v.Context(), o), rules.ErrCompanyOnly) { // The form will report an outage.
		page.Required, page.HasAccount, page.Unverified = web.Sentence(v.Words(), rules.ErrCompanyOnly), true, false
	}
	if t.ID == kit.DefaultTenant {
		page.Place = v.Site().AppName
	}
	if browser != nil {
		page.Current = browser.Email
	}
	for _, role := range o.offered {
		if len(o.Roles) > 0 {
			page.Roles = append(page.Roles, role.Name)
		}
	}
	return v.Render("invitation-accept.html", v.Text("invitation.page.title"), page)
}

func (m *invitations) acceptOnPage(v *web.Visit) (web.Response, error) {
	in := acceptance{
		tokenField: tokenField{v.Get("token")}, Password: v.Get("password"), WithoutPassword: v.Checked("without_password"),
		Remember: v.Device().Remember, Profile: user.Profile{DisplayName: v.Given("display_name")},
	}
	if in.WithoutPassword {
		in.Password = "" // A password manager may have filled the field.
	}
	var browser *kit.Principal
	if in.Password == "" { // A password signs in afresh, in place of whoever the browser was.
		var err error
		if browser, err = v.ByCookie(); err != nil {
			return web.Response{}, err
		}
	}
	grant, err := m.accept(v.Context(), "", in, browser)
	switch {
	case isDeadEnd(err):
		return deadEnd(v, err)
	case err == nil && grant == nil:
		return v.Conclude("accepted"), nil
	case err == nil && in.WithoutPassword && v.ReturnTo == "":
		v.ReturnTo = v.URL(web.SecurityPath) // It offers the other ways to sign in.
	}
	return v.Enter(grant, err)
}

func isDeadEnd(err error) bool {
	return slices.ContainsFunc([]error{errInvalid, errExpired, errUsed, errVoid, errClosed}, func(end error) bool { return errors.Is(err, end) })
}

// deadEnd shows why an invitation cannot be accepted. The usual text for a bad link would tell people to request another one themselves.
func deadEnd(v *web.Visit, err error) (web.Response, error) {
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok || !isDeadEnd(err) {
		return web.Response{}, err
	}
	response, err := v.Tell(v.Text("invitation.page.failed.title"), web.Notice{
		Text: web.Sentence(v.Words(), refusal), Failed: true, Next: v.URL(web.LoginPath), Button: v.Text("common.go_to_sign_in"),
	})
	response.Status = cmp.Or(response.Status, refusal.Status)
	return response, err
}
