package pages

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/oauth"
)

const (
	providerPath              = "/account/provider"
	providerCookie web.Cookie = "provider"
)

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
	return errors.Join(
		m.AddPages(web.Page{Path: providerPath, Access: public, Show: func(v *web.Visit) (web.Response, error) {
			address, err := m.beginProvider(v, "")
			return v.Redirect(address), err
		}}),
		m.AddActions(
			web.Action{Path: providerPath + "/link", Access: fresh, From: securityPath, Done: "The provider has been linked.", Do: m.linkProvider},
			web.Action{Path: providerPath + "/unlink", Access: fresh, From: securityPath, Done: "The provider has been unlinked.", Do: m.unlinkProvider},
		))
}

// beginProvider keeps the flow's verifier in this browser. linkingSession is empty for a sign-in.
func (m *pages) beginProvider(v *web.Visit, linkingSession string) (string, error) {
	flow := url.Values{"verifier": {oauth2.GenerateVerifier()}, "state": {rand.Text()}, "tenant": {v.Tenant}, "return": {v.ReturnTo}, "link": {linkingSession}}
	address, err := m.Params().OAuth.Begin(v.Context(), oauth.Beginning{
		Provider: v.Get("name"), RedirectURI: m.Server.PublicURL() + web.LoginPath, TenantID: v.Tenant,
		Challenge: oauth2.S256ChallengeFromVerifier(flow.Get("verifier")), State: flow.Get("state"),
	})
	if err == nil {
		v.Keep(providerCookie, flow.Encode(), 15*time.Minute)
	}
	return address, err
}

func (m *pages) backFromProvider(v *web.Visit) (web.Response, error) {
	flow, _ := url.ParseQuery(v.Kept(providerCookie)) // A damaged one has no state.
	if subtle.ConstantTimeCompare([]byte(flow.Get("state")), []byte(v.Get("state"))) != 1 || ident.CheckTenantID(flow.Get("tenant")) != nil {
		return web.Response{}, kit.ErrValidation.WithMessage("That sign-in began in another browser, or too long ago; start it again")
	}
	v.Drop(providerCookie)
	v.Tenant, v.ReturnTo = flow.Get("tenant"), m.AllowedReturn(flow.Get("return"))
	switch v.Get("error") {
	case "":
	case "access_denied":
		return web.Response{}, kit.ErrValidation.WithMessage("You did not allow the sign-in at the provider")
	default:
		return web.Response{}, kit.ErrValidation.WithMessage("The provider's answer could not be verified; try again")
	}
	exchange := oauth.Exchange{Code: v.Get("code"), Verifier: flow.Get("verifier")}
	if flow.Get("link") == "" {
		grant, err := m.Params().OAuth.SignIn(v.Context(), v.Tenant, exchange, auth.Device{})
		return m.enter(v, grant, err)
	}
	ctx, p := m.browsing(v)
	if p == nil || p.SessionID != flow.Get("link") {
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

// linkProvider leaves by a page, since a form may not redirect to where the Content-Security-Policy does not name.
func (m *pages) linkProvider(v *web.Visit) (web.Response, error) {
	address, err := m.beginProvider(v, v.Principal.SessionID)
	if err != nil {
		return web.Response{}, err
	}
	v.Header().Set("Refresh", "0; url="+address)
	return v.Tell("On to "+labelOf(v.Get("name")), web.Notice{Text: "Sign in there, and you will come back here.", Next: address, Button: "Continue"})
}

func (m *pages) unlinkProvider(v *web.Visit) (web.Response, error) {
	if !v.Confirmed() {
		return v.Ask(web.Question{Title: "Unlink this provider?", Text: "You will no longer be able to sign in through " + v.Get("name") + ".", Button: "Unlink"})
	}
	return v.Done(m.Params().OAuth.Unlink(v.Context(), v.Tenant, v.Principal.UserID, v.Get("name")))
}
