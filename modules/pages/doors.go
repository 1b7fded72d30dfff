package pages

import (
	"errors"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// doors are the pages for choosing a tenant and for leaving.
func (m *pages) doors() pagekit.Set {
	const public = http_server.Public
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: web.OrganizationPath, Yields: true, Access: public, Show: web.Showing("choose-organization.html", "pages.organization.title", wayToDefault)},
			{Path: web.LogoutPath, Yields: true, Access: public, Show: web.Handler(confirmSignOut)},
		},
		Actions: []pagekit.Action{{Path: web.OrganizationPath, Yields: true, Access: public, From: web.OrganizationPath, Do: web.Handler(m.chooseTenant)}},
	}
}

func wayToDefault(v *web.Visit) (string, error) {
	if v.Tenant == kit.DefaultTenant {
		return "", nil
	}
	return v.SignInTo(kit.DefaultTenant), nil
}

var errNoOrganization = tenant.ErrNotFound.Saying("pages.organization.unknown").Beside("organization")

// chooseTenant reveals no more about a tenant than its sign-in page does.
func (m *pages) chooseTenant(v *web.Visit) (web.Response, error) {
	id, err := strings.ToLower(ident.Clean(v.Get("organization"))), error(errNoOrganization)
	if ident.CheckTenantID(id) == nil {
		err = m.Tenants.CheckActive(v.Context(), id)
	}
	switch {
	case errors.Is(err, tenant.ErrNotFound):
		err = errNoOrganization
	case errors.Is(err, tenant.ErrDisabled):
		err = tenant.ErrDisabled.Beside("organization")
	default:
		return v.Redirect(v.SignInTo(id)), err
	}
	// This error is about the tenant that was typed. If it were returned, it would be mistaken for an error about the page's own tenant.
	if err := v.Refuse(err); err != nil {
		return web.Response{}, err
	}
	return v.Show(web.OrganizationPath)
}

// confirmSignOut ends no session, since any site can link here. It is public, or people would have to sign in only to sign out.
func confirmSignOut(v *web.Visit) (web.Response, error) {
	if v.Recognize(); v.Principal == nil {
		return v.Redirect(v.URL(web.LoginPath)), nil
	}
	v.Passing = true
	return v.Render("confirm-sign-out.html", v.Text("pages.logout.title"), v.Destination())
}
