package oidc_provider

import (
	"net/url"
	"slices"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	consentPage      = "/account/authorize"
	signOutPage      = "/account/end-session"
	devicePage       = "/account/device"
	applicationsPage = "/account/applications"
)

func (m *provider) pages() pagekit.Set {
	if !m.settings.Enabled {
		return pagekit.Set{}
	}
	const public, signedIn, applications = http_server.Public, http_server.SignedIn, "oidc_provider.applications.title"
	set := m.console()
	set.Files = files
	set.Pages = append(set.Pages,
		pagekit.Page{Path: consentPage, Access: public, Show: web.Handler(func(v *web.Visit) (web.Response, error) { return m.resume(v, unasked) })},
		pagekit.Page{Path: signOutPage, Access: public, Show: web.Handler(func(v *web.Visit) (web.Response, error) { return m.resumeSignOut(v, false) })},
		pagekit.Page{Path: devicePage, Access: signedIn, Show: web.Handler(m.showDevicePage)},
		pagekit.Page{Path: applicationsPage, Access: signedIn, Menu: applications, Order: -150,
			Show: web.Showing("oidc-applications.html", applications, func(v *web.Visit) ([]shownApplication, error) { return m.showApplications(v, v.Principal.UserID) })},
	)
	set.Actions = append(set.Actions,
		pagekit.Action{Path: consentPage, Access: signedIn, From: consentPage, Do: web.Handler(func(v *web.Visit) (web.Response, error) { return m.resume(v, answerOf(v)) })},
		pagekit.Action{Path: signOutPage, Access: signedIn, From: signOutPage, Do: web.Handler(func(v *web.Visit) (web.Response, error) { return m.resumeSignOut(v, true) })},
		pagekit.Action{Path: devicePage, Access: signedIn, Rate: http_server.RateLogin, From: devicePage, Do: web.Handler(m.answerDevice)},
		pagekit.Action{
			Path: applicationsPage + "/revoke", Access: signedIn, From: applicationsPage, Done: "oidc_provider.applications.revoke.done",
			Ask: pagekit.Question{Title: "oidc_provider.applications.revoke.title", Text: "oidc_provider.applications.revoke.text", Button: "oidc_provider.applications.revoke.button"},
			Do: func(v pagekit.Visit) (pagekit.Response, error) {
				return v.Done(m.revokeApplication(v.Context(), v.TenantID(), v.User().UserID, v.Get("client")))
			},
		},
	)
	set.Cards = append(set.Cards, pagekit.Card{Slot: web.AboveSignIn, Order: -100, Template: "oidc-sign-in.html", Load: m.waitingClient})
	// An application may have used any of these paths before the provider was added.
	for i := range set.Pages {
		set.Pages[i].Yields = true
	}
	for i := range set.Actions {
		set.Actions[i].Yields = true
	}
	return set
}

// waitingClient returns the name of the application that has sent the browser to sign in, or "". A self-registered client's name is not shown.
func (m *provider) waitingClient(visit pagekit.Visit, _ string) (any, error) {
	v := web.Of(visit)
	if next, err := url.Parse(v.ReturnTo); err == nil {
		if r, ok := unseal[request](m, forRequest, v.Tenant, next.Query().Get("id")); ok {
			if c, err := m.activeClient(v.Context(), v.Tenant, r.ClientID); err == nil && !c.selfRegistered() {
				return c.Name, nil
			}
		}
	}
	return "", nil
}

// consentForm says where a consent page posts, and what it is about: a request with its redirect, or a device.
type consentForm struct{ Path, ID, RedirectURI, UserCode string }

type consentView struct {
	consentForm
	Name string
	// Destination is the redirect's host, and Publisher is the metadata document's host.
	Destination, Publisher string
	// Local is true where the redirect leads to a program on this device.
	Local, SelfRegistered bool
	Abilities, Resources  []string
	// Choices is Abilities with boxes to untick, or nil where the user can only allow all or nothing.
	Choices []ability
	// Offline is true if the grant would outlast the browser's session. Remembered is true if the consent can be used again.
	Offline, Remembered bool
}

func (m *provider) askConsent(v *web.Visit, c *client, terms delegation.Terms, form consentForm) (web.Response, error) {
	view := consentView{consentForm: form, Name: c.Name, SelfRegistered: c.selfRegistered(), Resources: terms.Resources, Abilities: abilities(v, c.FirstParty, terms.Scopes)}
	view.Offline, view.Remembered = slices.Contains(terms.Scopes, scopeOffline), !m.skipsConsent(c) && !m.alwaysAsks(c)
	if m.settings.StrictClients {
		view.Choices = abilitiesOf(v, c.FirstParty, terms.Scopes)
	}
	if form.RedirectURI != "" {
		view.Destination, view.Local = destinationOf(form.RedirectURI), isLocal(form.RedirectURI)
	}
	if c.Source == fromDocument {
		view.Publisher = destinationOf(c.ID)
	}
	return v.Render("oidc-consent.html", v.Text("oidc_provider.consent.title", "Name", c.Name), view)
}

// ability is a line of a consent page.
type ability struct {
	// Box is the value of its checkbox, or empty where it cannot be declined.
	Box, Text string
}

// boxOf gives one box to the two scopes that mean the same.
func boxOf(scope string) string {
	if scope == scopeGroups {
		return scopeRoles
	}
	return scope
}

// abilitiesOf puts scopes into words. Every access token names its user, so the first is there without openid too.
func abilitiesOf(v *web.Visit, firstParty bool, scopes []string) []ability {
	all := []ability{{Text: v.Text("oidc_provider.scope.openid")}}
	if firstParty {
		all[0].Text = v.Text("oidc_provider.scope.everything")
	}
	for _, scope := range standardScopes {
		if scope != scopeOpenID && slices.Contains(scopes, scope) && (scope == scopeOffline || !firstParty) {
			all = append(all, ability{boxOf(scope), v.Text("oidc_provider.scope." + boxOf(scope))})
		}
	}
	for i, held := 0, permissionsAmong(scopes); i < len(held) && !firstParty; i++ {
		all = append(all, ability{held[i], v.Text("oidc_provider.scope.permission", "Permission", held[i])})
	}
	return slices.Compact(all)
}

func abilities(v *web.Visit, firstParty bool, scopes []string) (said []string) {
	for _, a := range abilitiesOf(v, firstParty, scopes) {
		said = append(said, a.Text)
	}
	return said
}

type shownApplication struct {
	oidcApplication
	Abilities []string
}

func (m *provider) showApplications(v *web.Visit, userID string) (shown []shownApplication, err error) {
	list, err := m.applications(v.Context(), v.Tenant, userID)
	for _, app := range list {
		shown = append(shown, shownApplication{app, abilities(v, app.FirstParty, app.Scopes)})
	}
	return shown, err
}
