package oauth

import (
	"crypto/rand"

	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

// startProvider asks for confirmation unless the link came from our own page. A provider may respond without
// asking the user anything, so another site could otherwise open a freshly authenticated session in their browser.
func (m *OAuth) startProvider(v *web.Visit) (web.Response, error) {
	if packed, fits := v.PackReturn(); fits && v.FromOwnPage() {
		address, err := m.beginProvider(v, toSignIn, v.Get("name"), "", packed)
		return v.Redirect(address), err
	}
	for _, p := range m.shownProviders(v, nil, m.inBrowser(v, v.Get("name"))...) {
		if p.Name == v.Get("name") {
			return v.Render("provider-start.html", v.Text("oauth.page.start.title", "Provider", p.Label), p)
		}
	}
	return web.Response{}, errNoProvider
}

// beginProvider keeps the flow's verifier in this browser, and returns the provider's URL.
func (m *OAuth) beginProvider(v *web.Visit, purpose providerPurpose, name, loginHint, packedReturn string) (string, error) {
	flow := providerFlow{Purpose: purpose, State: rand.Text(), Verifier: oauth2.GenerateVerifier(), Tenant: v.Tenant, Return: packedReturn, Again: v.Get("again") != ""}
	if purpose != toSignIn {
		flow.SessionID = v.Principal.SessionID
	}
	address, err := m.begin(v.Context(), Beginning{
		Provider: name, RedirectURI: m.Params().HTTPServer.PublicURL() + web.LoginPath, TenantID: v.Tenant,
		Challenge: oauth2.S256ChallengeFromVerifier(flow.Verifier), State: flow.State, Reauth: flow.Again,
	}, loginHint)
	if err == nil {
		keepFlow(v, flow)
	}
	return address, err
}

// resume puts the visit back where it was when a flow began.
func resume(v *web.Visit, flow providerFlow) {
	v.Tenant, v.ReturnTo = flow.Tenant, v.UnpackReturn(flow.Return)
	if flow.Again {
		v.Resume("again", "1")
	}
}

var (
	errNoFlow    = kit.ErrValidation.Saying("oauth.page.no_flow")
	errDenied    = kit.ErrValidation.Saying("oauth.page.denied")
	errBadAnswer = kit.ErrValidation.Saying("oauth.page.bad_answer")
)

func (m *OAuth) backFromProvider(v *web.Visit) (web.Response, error) {
	flow, ok := findFlow(v, v.Get("state"))
	if !ok {
		return web.Response{}, errNoFlow
	}
	v.Drop(flow.cookie)
	resume(v, flow)
	switch v.Get("error") {
	case "":
	case "access_denied":
		return web.Response{}, errDenied
	case errorOfOutage:
		return web.Response{}, kit.ErrUnavailable
	default:
		return web.Response{}, errBadAnswer
	}
	exchange := Exchange{Code: v.Get("code"), Verifier: flow.Verifier}
	switch flow.Purpose {
	case toSignIn:
		return m.enter(v, m.byCode(v.Tenant, exchange))
	case toLink:
		return m.finishLink(v, flow, exchange)
	}
	return web.Response{}, errNoFlow
}

func (m *OAuth) finishLink(v *web.Visit, flow providerFlow, exchange Exchange) (web.Response, error) {
	ctx, p := v.Browsing()
	if p == nil || p.SessionID != flow.SessionID {
		return web.Response{}, kit.ErrReauthRequired
	}
	if err := m.Link(ctx, p, exchange); err != nil {
		if v.Principal = p; v.Refuse(err) != nil {
			return web.Response{}, err
		}
		return v.Show(web.SecurityPath)
	}
	return v.Redirect(v.URL(web.SecurityPath, "done", providerPath+"/link")), nil
}

// leaveForProvider responds to a form with a page, since a form cannot redirect to a host that the Content-Security-Policy does not name.
func (m *OAuth) leaveForProvider(v *web.Visit, purpose providerPurpose, name, loginHint string) (web.Response, error) {
	packed, fits := v.PackReturn()
	address, err := m.beginProvider(v, purpose, name, loginHint, packed)
	if err != nil {
		return web.Response{}, err
	}
	if fits {
		v.Header().Set("Refresh", "0; url="+address)
	}
	return v.Tell(v.Text("oauth.page.leave.title", "Provider", m.badgeIn(v.Context(), v.Tenant, name).Label),
		web.Notice{Text: v.Text("oauth.page.leave.text"), Next: address, Button: v.Text("common.continue")})
}
