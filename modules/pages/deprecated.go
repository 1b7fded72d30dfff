package pages

import (
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/access_key"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/oauth"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/passkey"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// This is the only file that names a feature. It keeps the fields and template data that were promised to
// programs and replaced templates when the features' pages were in this package. Do not add a feature to it.

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks
	Database   *database.Database
	Tenants    *tenant.TenantManager `name:"tenant"`
	Users      *user.UserManager     `name:"user"`
	Auth       *auth.AuthManager     `name:"auth"`
	Catalogue  *catalogue.Catalogue
	Grants     delegation.Browsers                                 `from:"auth"`
	Rules      *rules.Book                                         `from:"tenant"`
	Strays     *traffic.Strays[*http_server.Call, http_server.Raw] `from:"http_server"`

	// Deprecated: The pages do not need it. Ask for it in your own module's Params.
	Account *account.Account `optional:"true"`
	// Deprecated: The pages do not need it. Ask for it in your own module's Params.
	MFA *mfa.MFA `optional:"true"`
	// Deprecated: The pages do not need it. Ask for it in your own module's Params.
	OAuth *oauth.OAuth `optional:"true"`
	// Deprecated: The pages do not need it. Ask for it in your own module's Params.
	Passkeys *passkey.Passkeys `optional:"true"`
	// Deprecated: The pages do not need it. Ask for it in your own module's Params.
	AccessKeys *access_key.AccessKeys `optional:"true"`

	// Composed comes last, because fx builds the modules behind it in no fixed order.
	Composed *web.Composed
}

// releasedScript is what templates see as .Script.
const releasedScript = "passkeys.js"

// keepReleasedTemplates lets replaced templates load and work whichever features the binary has.
func (m *pages) keepReleasedTemplates(texts map[string]string) {
	for name := range strings.FieldsSeq(`authenticator backup-code backup-codes second-factor keys
		magic-link register request reset-password verify-email`) {
		if _, composed := texts[name+".html"]; !composed {
			texts[name+".html"] = ""
		}
	}
	if m.Params().OAuth == nil {
		texts["providers.html"] = `{{define "providers"}}{{end}}`
		m.Sets = append(m.Sets, pagekit.Set{Cards: []pagekit.Card{{Slot: pagekit.SignIn, Template: "providers"}}})
	}
	m.Extend = m.addFeatures
}

type provider struct {
	web.Badge
	Name, Start string
	Linked      bool
}

// features is what a replaced template finds in .Data beside its page's own. The built-in ones have slots instead.
type features struct {
	Mail, Register, MagicLink, Unverified, Authenticator bool
	Providers                                            []provider
	PasskeyDomain                                        string
	Passkeys                                             []passkey.Passkey
}

func (m *pages) addFeatures(v *web.Visit, template string, view *web.View) (err error) {
	switch template {
	case "providers":
		view.Data = view.Page
	case "login.html", "register.html":
		login, _ := view.Data.(loginPage)
		view.Data = struct {
			loginPage
			features
		}{login, m.featuresOf(v, nil)}
	case "profile.html", "security.html":
		me, _ := view.Data.(self)
		f := m.featuresOf(v, me.OAuthProviders)
		if f.PasskeyDomain != "" && template == "security.html" {
			f.Passkeys, err = m.Params().Passkeys.List(v.Context(), v.Tenant, me.ID)
		}
		view.Data = struct {
			self
			features
		}{me, f}
	}
	return err
}

func (m *pages) featuresOf(v *web.Visit, linked []string) features {
	p := m.Params()
	f := features{Mail: p.Account != nil, Authenticator: p.MFA != nil, Providers: m.providers(linked)}
	if p.Account != nil {
		f.Register, f.MagicLink, f.Unverified = p.Account.RegistrationOpen(), p.Account.OffersMagicLinks(), v.RefusedWith(auth.ErrEmailNotVerified)
	}
	if p.Passkeys != nil {
		f.PasskeyDomain = p.Passkeys.Domain()
	}
	return f
}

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
		list = append(list, provider{Badge: m.BadgeOf(name), Name: name, Start: m.Origin(), Linked: slices.Contains(linked, name)})
	}
	return list
}
