package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/outbound"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

type settings struct {
	Enabled                     bool                        `setting:"enabled"`
	DynamicRegistration         bool                        `setting:"dynamic_registration"`
	MetadataDocuments           bool                        `setting:"metadata_documents"`
	StrictClients               bool                        `setting:"strict_clients"`
	AllowOutbound               []string                    `setting:"allow_outbound"`
	AllowOutboundSelfRegistered []string                    `setting:"allow_outbound_self_registered"`
	Clients                     map[string]clientSettings   `setting:"clients"`
	Resources                   map[string]resourceSettings `setting:"resources"`
}

// onTokens returns, as text, the settings that decide what an access token is still valid for.
func (s settings) onTokens() string {
	clients := maps.Clone(s.Clients)
	for name, c := range clients {
		c.Secret = ""
		clients[name] = c
	}
	return fmt.Sprintf("%t %t %#v %#v", s.Enabled, s.MetadataDocuments, clients, s.Resources)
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
func (d declaredClient) guessable() bool {
	return d.secret != "" && len(d.secret) < portable.StrongSecret
}

func (m *provider) readSettings() error {
	s := m.settings
	managed, managedErr := outbound.ParseRanges(m.GetConfigPath("allow_outbound"), s.AllowOutbound)
	strangers, strangersErr := outbound.ParseRanges(m.GetConfigPath("allow_outbound_self_registered"), s.AllowOutboundSelfRegistered)
	mistakes := []error{managedErr, strangersErr}
	forStrangers := outbound.Guarded(strangers)
	m.outbound = map[string]outbound.Client{
		fromSettings: outbound.Trusted(), fromAdministrator: outbound.Guarded(managed), fromRegistration: forStrangers, fromDocument: forStrangers,
	}
	m.resources, m.declared = map[string]resourceSettings{}, map[bounded.Key]declaredClient{}
	for _, name := range slices.Sorted(maps.Keys(s.Resources)) {
		mistakes = append(mistakes, m.declareResource("resources."+name, s.Resources[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Clients)) {
		mistakes = append(mistakes, m.declareClient(name, s.Clients[name]))
	}
	return errors.Join(mistakes...)
}

func (m *provider) declareResource(key string, r resourceSettings) error {
	var mistakes []error
	if err := m.checkResource(r.URL); err != nil {
		mistakes = append(mistakes, fmt.Errorf("%s %w", m.GetConfigPath(key+".url"), err))
	} else if _, twice := m.resources[canonicalResource(r.URL)]; twice {
		mistakes = append(mistakes, fmt.Errorf("%s is already the URL of another resource", m.GetConfigPath(key+".url")))
	}
	if err := authority.CheckPermissionsSetting(m.GetConfigPath(key+".scopes"), r.Scopes); err != nil || mistakes != nil {
		return errors.Join(append(mistakes, err)...)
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
		problems.Add("client_id", "is already used by another client of the tenant")
	case c.Public && s.Secret != "":
		problems.Add("secret", "cannot be given to a public client")
	case !c.Public && s.Secret == "" && !c.hasKeys():
		problems.Add("secret", "is required, unless the client has jwks or jwks_uri, or is public: true because it runs in a browser or on a user's device")
	}
	if len(problems) == 0 {
		m.declared[key] = declaredClient{c, s.Secret}
		return nil
	}
	// A misspelt key is the likelier cause of a field that is missing, so it comes first.
	var messages []string
	if unknown := m.Params().Config.CheckUnknown(); unknown != nil {
		for line := range strings.SplitSeq(unknown.Error(), "\n") {
			if strings.Contains(line, m.GetConfigPath("clients."+name+".")) {
				messages = append(messages, line)
			}
		}
	}
	for _, problem := range problems {
		messages = append(messages, m.GetConfigPath("clients."+name+"."+problem.Message))
	}
	return errors.New(strings.Join(messages, "\n"))
}

// reviewDeclared warns about problems that must not stop start-up, because the
// tenant or role may be created later. A database error only skips a warning.
func (m *provider) reviewDeclared(ctx context.Context) {
	p := m.Params()
	for _, d := range m.declared {
		warn := func(message string) {
			m.Logger().Warn(message, zap.String("client_id", d.ID), zap.String("tenant_id", d.TenantID))
		}
		if d.guessable() {
			warn("A client's secret is shorter than 32 characters, so its requests are held to rate_limit.login; make one with: openssl rand -hex 32")
		}
		if _, err := p.Tenants.Get(ctx, d.TenantID); errors.Is(err, tenant.ErrNotFound) {
			warn("A client in the settings belongs to a tenant that does not exist")
			continue
		}
		roles, err := p.RBAC.Roles(ctx, d.TenantID)
		for _, key := range d.Roles {
			if err == nil && !slices.ContainsFunc(roles, func(r rbac.Role) bool { return r.Key == key }) {
				warn("A client in the settings names the role " + key + ", which does not exist")
			}
		}
		if p.Database.Read(ctx, d.TenantID, func(tx *database.Tx) error { _, err := findClient(tx, d.ID); return err }) == nil {
			warn("A client in the settings hides a stored client of the same id, whose secret would work again without it; remove that with: client delete " + d.ID + " --tenant " + d.TenantID)
		}
	}
}
