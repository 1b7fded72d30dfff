package sso

import (
	"cmp"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	linkPath = web.CompanyPath + "/link"
	// required is the page's outcome for a browser that was refused because it must use single sign-on.
	required = "required"
	// again is the outcome for a browser that is sent to its own tenant's sign-in page, to type its password there.
	again = "work-password"
)

func (m *sso) pages() pagekit.Set {
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{{Path: web.CompanyPath, Yields: true, Access: http_server.Public, Show: web.Showing("sso-address.html", "sso.page.title", func(v *web.Visit) (bool, error) {
			return v.Outcome() == required, nil
		})}},
		Actions: []pagekit.Action{
			{Path: web.CompanyPath, Yields: true, Access: http_server.Public, From: web.CompanyPath, Do: web.Handler(m.followAddress)},
			{
				Path: linkPath, Yields: true, Access: http_server.Fresh, Rate: web.RateLogin, From: web.SecurityPath,
				Title: "oauth.page.link.button", Done: "oauth.page.link.done", Do: web.Handler(m.linkOnPage),
			},
		},
		Cards: []pagekit.Card{
			{Slot: pagekit.SignIn, Order: -250, Template: "sso-way.html", Load: func(v pagekit.Visit, userID string) (any, error) {
				return userID == "" && web.Of(v).TakesAddressAlone(), nil
			}},
			{Slot: web.AboveSignIn, Template: "sso-again.html", Load: func(v pagekit.Visit, _ string) (any, error) { return web.Of(v).Outcome() == again, nil }},
			{Slot: web.AboveSignIn, Template: "sso-suggestion.html", Load: m.loadSuggestion},
			{Slot: pagekit.Security, Order: -90, Template: "sso-directories.html", Load: m.loadDirectories},
		},
	}
}

func (m *sso) wire(site *web.Site) {
	m.site = site
	site.Realm = web.Realm{Offered: m.offered, Send: m.send, Withhold: m.withhold, HasDirectory: m.hasDirectory}
	site.OnSignIn = append(site.OnSignIn, m.onSignIn)
}

func (m *sso) offered(v *web.Visit) bool {
	all, _ := m.List(v.Context(), v.Tenant) // The form will report an outage.
	return slices.ContainsFunc(all, func(c company.Listed) bool { return c.Type.InBrowser() })
}

// inBrowser returns the OpenID Connect or SAML connection for an email address, or the zero value.
func (m *sso) inBrowser(v *web.Visit, address string) (company.Listed, error) {
	c, err := m.forAddress(v.Context(), v.Tenant, address)
	if !c.Type.InBrowser() {
		return company.Listed{}, err
	}
	return c, err
}

func (m *sso) send(v *web.Visit, address string) (web.Response, bool, error) {
	c, err := m.inBrowser(v, address)
	if err != nil || c.Key == "" {
		return web.Response{}, false, err
	}
	response, err := m.Params().Broker.Leave(v, c.Key, ident.Clean(address))
	return response, true, err
}

// withhold stops a password that was typed on another tenant's page from reaching
// this tenant's directory. It may belong to an account in that other tenant.
func (m *sso) withhold(v *web.Visit, address string) (web.Response, bool, error) {
	if all, err := m.directories(v.Context(), v.Tenant); err != nil || len(all) == 0 {
		return web.Response{}, false, err
	}
	v.CarryAddress(address)
	return v.Redirect(v.URL(web.LoginPath, "outcome", again)), true, nil
}

func (m *sso) followAddress(v *web.Visit) (web.Response, error) {
	address, err := ident.Email(v.Get("email"))
	if err != nil {
		return web.Response{}, bind.Invalid("email", err)
	}
	moved, err := v.FollowAddress(address)
	if err != nil {
		return web.Response{}, err
	}
	if response, sent, err := m.send(v, address); sent || err != nil {
		return response, err
	}
	// A directory takes its passwords at the ordinary form.
	if c, err := m.forAddress(v.Context(), v.Tenant, address); err != nil || c.Key == "" && !moved {
		return web.Response{}, cmp.Or(err, error(errNoneForAddress))
	}
	v.CarryAddress(address)
	return v.Redirect(v.URL(web.LoginPath)), nil
}

// onSignIn sends a user who must use single sign-on, and tried another method, to the page that starts it.
func (m *sso) onSignIn(v *web.Visit, refusal error) string {
	if !errors.Is(refusal, rules.ErrCompanyOnly) || v.Confirming() || !m.offered(v) {
		return ""
	}
	if identifier := v.Get("identifier"); ident.IsEmail(identifier) {
		if c, err := m.inBrowser(v, identifier); err != nil || c.Key == "" {
			return ""
		}
		v.CarryAddress(identifier)
	}
	return v.URL(web.CompanyPath, "outcome", required)
}

// loadSuggestion suggests the connection to someone who has typed their work password into our form.
func (m *sso) loadSuggestion(visit pagekit.Visit, _ string) (any, error) {
	v := web.Of(visit)
	if !v.RefusedWith(auth.ErrInvalidCredentials) && !v.RefusedWith(auth.ErrAccountLocked) {
		return nil, nil
	}
	c, err := m.inBrowser(v, v.Get("identifier"))
	return c.Name, err
}

func (m *sso) loadDirectories(v pagekit.Visit, userID string) (any, error) {
	u, err := m.Params().Users.Get(v.Context(), v.TenantID(), userID)
	if err != nil {
		return nil, err
	}
	all, err := m.Linkable(v.Context(), u)
	return slices.DeleteFunc(all, func(c company.Listed) bool { return c.Type.InBrowser() }), err
}

func (m *sso) linkOnPage(v *web.Visit) (web.Response, error) {
	return v.Done(m.linkDirectory(v.Context(), v.Principal, v.Get("key"), directoryLogin{Username: v.Get("username"), Password: v.Get("password")}))
}
