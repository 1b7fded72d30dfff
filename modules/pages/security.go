package pages

import (
	"errors"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/passkey"
)

const securityPath = "/account/security"

func (m *pages) addSecurity() error {
	return errors.Join(
		m.AddPages(web.Page{Path: securityPath, Access: signedIn, Show: m.showSecurity}),
		m.AddActions(web.Action{
			Path: "/account/password", Access: signedIn, Rate: http_server.RateLogin, From: securityPath, Done: "Your password has been changed.", Do: m.changePassword,
		}))
}

type securityPage struct {
	self
	Authenticator bool
	PasskeyDomain string
	Passkeys      []passkey.Passkey
	Providers     []provider
}

func (m *pages) showSecurity(v *web.Visit) (web.Response, error) {
	me, err := m.selfOf(v)
	page := securityPage{self: me, Authenticator: m.Params().MFA != nil, PasskeyDomain: m.passkeyDomain(), Providers: m.providers(me.OAuthProviders)}
	if err == nil && page.PasskeyDomain != "" {
		page.Passkeys, err = m.Params().Passkeys.List(v.Context(), v.Tenant, me.ID)
	}
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("security.html", "Security", page)
}

func (m *pages) changePassword(v *web.Visit) (web.Response, error) {
	return v.Done(m.Params().Auth.ChangePassword(v.Context(), v.Principal, auth.PasswordChange{
		Current: v.Get("current_password"), New: v.Get("new_password"), LogoutAllDevices: v.Checked("logout_all_devices"),
	}))
}
