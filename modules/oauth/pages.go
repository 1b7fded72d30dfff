package oauth

import (
	"maps"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const providerPath = "/account/provider"

func (m *OAuth) pages() pagekit.Set {
	leave := func(purpose providerPurpose) func(pagekit.Visit) (pagekit.Response, error) {
		return web.Handler(func(v *web.Visit) (pagekit.Response, error) { return m.leaveForProvider(v, purpose, v.Get("name"), "") })
	}
	const public, fresh = http_server.Public, http_server.Fresh
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{
			{Path: providerPath, Access: public, Show: web.Handler(m.startProvider)},
			{Path: signUpPath, Yields: true, Access: public, Show: web.Showing("provider-sign-up.html", "oauth.page.sign_up.title", m.loadSignUp)},
		},
		Actions: []pagekit.Action{
			{Path: providerPath, Yields: true, Access: public, From: web.LoginPath, Do: leave(toSignIn)},
			{Path: signUpPath, Yields: true, Access: public, From: signUpPath, Do: web.Handler(m.finishSignUp)},
			{Path: providerPath + "/link", Access: fresh, From: web.SecurityPath, Title: "oauth.page.link.button", Done: "oauth.page.link.done", Do: leave(toLink)},
			{Path: providerPath + "/unlink", Access: fresh, From: web.SecurityPath, Title: "oauth.page.unlink.button", Done: "oauth.page.unlink.done", Do: web.Handler(m.unlinkOnPage)},
			web.OnUser("unlink", "user.update", "The provider has been unlinked.",
				pagekit.Question{Title: "Unlink this provider?", Text: "{user} is signed out, and can no longer sign in through it.", Button: "Unlink"}, m.unlinkInConsole),
		},
		Cards: []pagekit.Card{
			{Slot: pagekit.SignIn, Order: -200, Template: "providers", Load: m.loadButtons},
			{Slot: pagekit.SignIn, Order: -1, Template: "provider-terms.html", Load: m.makesAccounts},
			{Slot: web.Registration, Order: -200, Template: "providers", Load: m.loadButtons},
			{Slot: pagekit.Security, Order: -100, Template: "provider-card.html", Load: m.loadLinks},
			{Slot: web.KeptByReset, Order: -100, Template: "provider-kept.html", Load: m.loadLinks},
			{Slot: web.UserCredentials, Order: -100, Template: "provider-row.html"},
		},
	}
}

func (m *OAuth) wire(site *web.Site) {
	m.site, site.Arrive, site.BadgeOf = site, m.backFromProvider, m.badgeOf
}

type shownProvider struct {
	web.Badge
	Name     string
	Linked   bool
	LinkedAt time.Time
	// Start is on the public URL, where the provider will send the browser back, so that the flow's cookie is there too.
	Start string
}

// inBrowser returns the names that belong to connections which a browser can be sent to.
func (m *OAuth) inBrowser(v pagekit.Visit, names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		c := m.listed(v.Context(), v.TenantID(), name)
		return c.Key == "" || !c.Type.InBrowser()
	})
}

// shownProviders lists the configured providers that a browser can use, any other linked provider, and those in more.
func (m *OAuth) shownProviders(v pagekit.Visit, linked map[string]time.Time, more ...string) (list []shownProvider) {
	names := slices.AppendSeq(more, maps.Keys(linked))
	for _, p := range m.Providers() {
		names = append(names, p.Name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		at, has := linked[name]
		list = append(list, shownProvider{Badge: m.badgeIn(v.Context(), v.TenantID(), name), Name: name, Linked: has, LinkedAt: at, Start: m.site.Origin()})
	}
	return list
}

// makesAccounts reports whether a provider's button may create an account, whose user then never sees the registration page.
func (m *OAuth) makesAccounts(v pagekit.Visit, _ string) (any, error) {
	if m.Params().Account == nil || len(m.Providers()) == 0 || v.Get("again") != "" {
		return false, nil
	}
	registration, err := m.site.Rules.Registration(v.Context(), v.TenantID())
	return registration == rules.Open, err
}

// loadButtons offers a user who is re-authenticating only their linked providers. Any other would lead to a different account.
func (m *OAuth) loadButtons(v pagekit.Visit, userID string) (any, error) {
	shown := m.shownProviders(v, nil)
	if userID != "" {
		u, err := m.Params().Users.Get(v.Context(), v.TenantID(), userID)
		if err != nil {
			return nil, err
		}
		shown = slices.DeleteFunc(m.shownProviders(v, nil, m.inBrowser(v, u.OAuthProviders...)...), func(p shownProvider) bool { return !slices.Contains(u.OAuthProviders, p.Name) })
	}
	return struct{ Providers []shownProvider }{shown}, nil
}

func (m *OAuth) loadLinks(v pagekit.Visit, userID string) (any, error) {
	u, err := m.Params().Users.Get(v.Context(), v.TenantID(), userID)
	if err != nil {
		return nil, err
	}
	var offered []string
	if m.connections != nil {
		all, err := m.connections.Linkable(v.Context(), u)
		if err != nil {
			return nil, err
		}
		for _, c := range all {
			offered = append(offered, company.Provider(c.Key))
		}
	}
	linked, err := m.LinkedAt(v.Context(), u)
	return m.shownProviders(v, linked, m.inBrowser(v, offered...)...), err
}

func (m *OAuth) unlinkOnPage(v *web.Visit) (pagekit.Response, error) {
	if !v.Confirmed() {
		return v.Ask(pagekit.Question{Title: "oauth.page.unlink.title", Text: v.Text("oauth.page.unlink.text", "Provider", m.badgeIn(v.Context(), v.Tenant, v.Get("name")).Label), Button: "oauth.page.unlink.button"}, "")
	}
	return v.Done(m.Unlink(v.Context(), v.TenantID(), v.User().UserID, v.Get("name")))
}

func (m *OAuth) unlinkInConsole(v *web.Visit, id string) error {
	if err := authority.NotOwn(v.Principal, id); err != nil {
		return err
	}
	return m.Unlink(v.Context(), v.Tenant, id, v.Get("name"))
}
