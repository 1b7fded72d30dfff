package oidc_provider

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/oidc_provider/internal/outbound"
)

type settings struct {
	Enabled                     bool                        `setting:"enabled"`
	DynamicRegistration         bool                        `setting:"dynamic_registration"`
	MetadataDocuments           bool                        `setting:"metadata_documents"`
	AllowOutbound               []string                    `setting:"allow_outbound"`
	AllowOutboundSelfRegistered []string                    `setting:"allow_outbound_self_registered"`
	Clients                     map[string]clientSettings   `setting:"clients"`
	Resources                   map[string]resourceSettings `setting:"resources"`
}

type clientSettings struct {
	// ClientID is for an id that cannot be a key: one with a dot or a capital, or that two tenants share.
	ClientID               string   `setting:"client_id"`
	TenantID               string   `setting:"tenant_id"`
	Name                   string   `setting:"name"`
	Secret                 string   `setting:"secret,secret"`
	Public                 bool     `setting:"public"`
	FirstParty             bool     `setting:"first_party"`
	RedirectURIs           []string `setting:"redirect_uris"`
	GrantTypes             []string `setting:"grant_types"`
	Scopes                 []string `setting:"scopes"`
	Resources              []string `setting:"resources"`
	Roles                  []string `setting:"roles"`
	PostLogoutRedirectURIs []string `setting:"post_logout_redirect_uris"`
	BackchannelLogoutURI   string   `setting:"backchannel_logout_uri"`
	JWKS                   string   `setting:"jwks"`
	JWKSURI                string   `setting:"jwks_uri"`
}

type resourceSettings struct {
	URL    string   `setting:"url"`
	Scopes []string `setting:"scopes"`
}

type declaredClient struct {
	*client
	secret string
}

// guessable reports whether the operator has chosen a secret that needs a limit on wrong guesses.
func (d declaredClient) guessable() bool { return d.secret != "" && len(d.secret) < 32 }

func (m *provider) readSettings() error {
	s := m.settings
	managed, err := outbound.ParseRanges(s.AllowOutbound)
	if err != nil {
		return m.BadSetting("allow_outbound", "addresses and ranges such as 10.0.0.0/8, %v", err)
	}
	strangers, err := outbound.ParseRanges(s.AllowOutboundSelfRegistered)
	if err != nil {
		return m.BadSetting("allow_outbound_self_registered", "addresses and ranges such as 10.0.0.0/8, %v", err)
	}
	forStrangers := outbound.Guarded(strangers)
	m.outbound = map[string]outbound.Client{
		fromSettings: outbound.Trusted(), fromAdministrator: outbound.Guarded(managed), fromRegistration: forStrangers, fromDocument: forStrangers,
	}
	m.resources, m.declared = map[string]resourceSettings{}, map[bounded.Key]declaredClient{}
	for _, name := range slices.Sorted(maps.Keys(s.Resources)) {
		if err := m.declareResource("resources."+name, s.Resources[name]); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Clients)) {
		if err := m.declareClient(name, s.Clients[name]); err != nil {
			return err
		}
	}
	return nil
}

func (m *provider) declareResource(key string, r resourceSettings) error {
	if err := m.checkResource(r.URL); err != nil {
		return fmt.Errorf("%s %w", m.GetConfigPath(key+".url"), err)
	}
	if err := permission.CheckAll(r.Scopes); err != nil {
		return fmt.Errorf("%s %w", m.GetConfigPath(key+".scopes"), err)
	}
	if _, twice := m.resources[canonicalResource(r.URL)]; twice {
		return m.BadSetting(key+".url", "a URL that no other resource has")
	}
	r.Scopes = slices.DeleteFunc(slices.Clone(r.Scopes), isStandard)
	m.resources[canonicalResource(r.URL)] = r
	return nil
}

func (m *provider) declareClient(name string, s clientSettings) error {
	c := &client{
		TenantID: cmp.Or(s.TenantID, kit.DefaultTenant), ID: cmp.Or(s.ClientID, name), Source: fromSettings, Name: cmp.Or(s.Name, s.ClientID, name),
		Public: s.Public, FirstParty: s.FirstParty, RedirectURIs: s.RedirectURIs, GrantTypes: s.GrantTypes, Scopes: s.Scopes, Resources: s.Resources, Roles: s.Roles,
		PostLogoutRedirectURIs: s.PostLogoutRedirectURIs, BackchannelLogoutURI: s.BackchannelLogoutURI, JWKS: kit.Object(strings.TrimSpace(s.JWKS)), JWKSURI: s.JWKSURI,
	}
	problems := m.clean(c)
	problems.Check("tenant_id", ident.CheckTenantID(c.TenantID))
	problems.Check("client_id", m.checkID(c.ID))
	key := bounded.Key{Group: c.TenantID, Name: c.ID}
	switch _, twice := m.declared[key]; {
	case twice:
		problems.Add("client_id", "is also that of another client of the tenant")
	case c.Public && s.Secret != "":
		problems.Add("secret", "cannot be given to a public client")
	case !c.Public && s.Secret == "" && !c.hasKeys():
		problems.Add("secret", "is required, unless the client has jwks or jwks_uri, or is public: true, as one in a browser or on a user's device is")
	}
	if len(problems) == 0 {
		m.declared[key] = declaredClient{c, s.Secret}
		return nil
	}
	messages := make([]string, len(problems))
	for i, problem := range problems {
		messages[i] = m.GetConfigPath("clients." + name + "." + problem.Message)
	}
	return fmt.Errorf("%s", strings.Join(messages, "; "))
}

func (m *provider) warnOfWeakSecrets() {
	for _, d := range m.declared {
		if d.guessable() {
			m.Logger().Warn("A client's secret is shorter than 32 characters, so its requests are held to rate_limit.login; make one with: openssl rand -hex 32",
				zap.String("client_id", d.ID))
		}
	}
}
