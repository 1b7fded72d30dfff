package pages

import (
	"crypto/rand"
	"errors"
	"slices"
	"strings"

	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/stranded"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/oauth"
)

const providerPath = "/account/provider"

type provider struct {
	Name, Label string
	Linked      bool
	// Start is on the public URL, where the provider's answer will come, so that the flow's cookie is there too.
	Start string
}

func labelOf(name string) string {
	if name == "github" {
		return "GitHub"
	}
	return strings.ToUpper(name[:1]) + strings.NewReplacer("_", " ", "-", " ").Replace(name[1:])
}

// providers lists those in the settings, and any other that is linked.
func (m *pages) providers(linked []string) (list []provider) {
	if m.Params().OAuth == nil {
		return nil
	}
	names := slices.Clone(linked)
	for _, p := range m.Params().OAuth.Providers() {
		names = append(names, p.Name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		list = append(list, provider{Name: name, Label: labelOf(name), Linked: slices.Contains(linked, name), Start: m.Origin()})
	}
	return list
}

func (m *pages) addProviders() error {
	if m.Params().OAuth == nil {
		return nil
	}
	if page := m.Params().Stranded; page != nil {
		page.Hosted = m.showStranded
	}
	return errors.Join(
		m.AddPages(web.Page{Path: providerPath, Access: public, Show: m.startProvider}),
		m.AddActions(
			web.Action{Path: providerPath, Yields: true, Access: public, From: web.LoginPath, Do: func(v *web.Visit) (web.Response, error) {
				return m.leaveForProvider(v, toSignIn)
			}},
			web.Action{Path: providerPath + "/link", Access: fresh, From: securityPath, Done: "The provider has been linked.", Do: m.linkProvider},
			web.Action{Path: providerPath + "/unlink", Access: fresh, From: securityPath, Done: "The provider has been unlinked.", Do: m.unlinkProvider},
		))
}

// startProvider asks first unless the link was our own. A provider may answer without asking
// the person anything, so another site could otherwise open a fresh session in their browser.
func (m *pages) startProvider(v *web.Visit) (web.Response, error) {
	if fitReturn(v) && v.FromOwnPage() {
		address, err := m.beginProvider(v, toSignIn)
		return v.Redirect(address), err
	}
	for _, p := range m.providers(nil) {
		if p.Name == v.Get("name") {
			return v.Render("provider-start.html", "Sign in with "+p.Label, p)
		}
	}
	return web.Response{}, kit.ErrNotFound.WithMessage("There is no such provider")
}

// beginProvider keeps the flow's verifier in this browser, and returns the provider's URL.
func (m *pages) beginProvider(v *web.Visit, purpose providerPurpose) (string, error) {
	flow := providerFlow{Purpose: purpose, State: rand.Text(), Verifier: oauth2.GenerateVerifier(), Tenant: v.Tenant, ReturnTo: v.ReturnTo, Again: v.Get("again") != ""}
	if purpose != toSignIn {
		flow.SessionID = v.Principal.SessionID
	}
	address, err := m.Params().OAuth.Begin(v.Context(), oauth.Beginning{
		Provider: v.Get("name"), RedirectURI: m.Server.PublicURL() + web.LoginPath, TenantID: v.Tenant,
		Challenge: oauth2.S256ChallengeFromVerifier(flow.Verifier), State: flow.State, Reauth: flow.Again,
	})
	if err == nil {
		keepFlow(v, flow)
	}
	return address, err
}

// showStranded leads back to the sign-in page, and from there to where the latest flow was going.
func (m *pages) showStranded(call *http_server.Call, notice stranded.Notice) (web.Response, error) {
	v := m.VisitOf(call)
	v.Tenant, v.ReturnTo = notice.Tenant, ""
	flows := keptFlows(v)
	if i := slices.IndexFunc(flows, func(f providerFlow) bool { return f.Tenant == v.Tenant }); i >= 0 {
		m.resume(v, flows[i])
	}
	return v.Render("provider-failed.html", notice.Title, notice)
}

// resume puts the visit back where it was when a flow began.
func (m *pages) resume(v *web.Visit, flow providerFlow) {
	v.Tenant, v.ReturnTo = flow.Tenant, m.AllowedReturn(flow.ReturnTo)
	if flow.Again {
		v.Resume("again", "1")
	}
}

// cameBackStale reports whether a sign-in that was to confirm who the person is has opened a session
// that is not fresh. A provider may ignore the request to authenticate them again, as Google does.
func (m *pages) cameBackStale(v *web.Visit, grant *auth.Grant) bool {
	if v.Get("again") == "" {
		return false
	}
	p, err := m.Server.Params().Guard.AuthenticateCookie(v.Context(), m.Params().Auth.CookieOf(grant))
	return err == nil && !p.Fresh(m.Now())
}

func explainStale(v *web.Visit) (web.Response, error) {
	return v.Tell("We could not confirm that it is you", web.Notice{
		Text:   "You are signed in, but the provider did not confirm a recent sign-in. Sign out at the provider first and try again, or use another way to sign in.",
		Failed: true, Next: v.URL(web.LoginPath, "again", "1"), Button: "Try again",
	})
}

var errNoFlow = kit.ErrValidation.WithMessage("That sign-in began in another browser, or too long ago; start it again")

func (m *pages) backFromProvider(v *web.Visit) (web.Response, error) {
	flow, ok := takeFlow(v, v.Get("state"))
	if !ok {
		return web.Response{}, errNoFlow
	}
	m.resume(v, flow)
	switch v.Get("error") {
	case "":
	case "access_denied":
		return web.Response{}, kit.ErrValidation.WithMessage("You did not allow the sign-in at the provider")
	default:
		return web.Response{}, kit.ErrValidation.WithMessage("The provider's answer could not be verified; try again")
	}
	exchange := oauth.Exchange{Code: v.Get("code"), Verifier: flow.Verifier}
	switch flow.Purpose {
	case toSignIn:
		grant, err := m.Params().OAuth.SignIn(v.Context(), v.Tenant, exchange, auth.Device{})
		return m.enter(v, grant, err)
	case toLink:
		return m.finishLink(v, flow, exchange)
	}
	return web.Response{}, errNoFlow
}

func (m *pages) finishLink(v *web.Visit, flow providerFlow, exchange oauth.Exchange) (web.Response, error) {
	ctx, p := m.browsing(v)
	if p == nil || p.SessionID != flow.SessionID {
		return web.Response{}, kit.ErrReauthRequired
	}
	if err := m.Params().OAuth.Link(ctx, p, exchange); err != nil {
		if v.Principal = p; v.Refuse(err) != nil {
			return web.Response{}, err
		}
		return m.showSecurity(v)
	}
	return v.Redirect(v.URL(securityPath, "done", providerPath+"/link")), nil
}

func (m *pages) linkProvider(v *web.Visit) (web.Response, error) {
	return m.leaveForProvider(v, toLink)
}

// leaveForProvider answers a form with a page, since a form may not redirect to where the Content-Security-Policy does not name.
func (m *pages) leaveForProvider(v *web.Visit, purpose providerPurpose) (web.Response, error) {
	fits := fitReturn(v)
	address, err := m.beginProvider(v, purpose)
	if err != nil {
		return web.Response{}, err
	}
	if fits {
		v.Header().Set("Refresh", "0; url="+address)
	}
	return v.Tell("On to "+labelOf(v.Get("name")), web.Notice{Text: "Sign in there, and you will come back here.", Next: address, Button: "Continue"})
}

func (m *pages) unlinkProvider(v *web.Visit) (web.Response, error) {
	if !v.Confirmed() {
		return v.Ask(web.Question{Title: "Unlink this provider?", Text: "You will no longer be able to sign in through " + v.Get("name") + ".", Button: "Unlink"})
	}
	return v.Done(m.Params().OAuth.Unlink(v.Context(), v.Tenant, v.Principal.UserID, v.Get("name")))
}
