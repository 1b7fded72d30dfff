package sso

import (
	"cmp"
	"strings"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/kit"
)

// connectionFields are the fields that an administrator sets. A nil field is left unchanged, at every level.
type connectionFields struct {
	Name         *string          `json:"name" doc:"The name that users see when they sign in. The default is the key." example:"Acme SSO"`
	Domains      *[]string        `json:"domains" doc:"The email domains whose users can get an account through this connection. A new connection needs at least one." example:"[\"example.com\"]"`
	Enforce      *bool            `json:"enforce" doc:"Require users at these domains to sign in through this connection. A trial sign-in must pass first. The default is false."`
	DefaultRoles *[]string        `json:"default_roles" doc:"Keys of the roles for users whom the connection creates. The default is the tenant's default roles."`
	RoleMap      *company.RoleMap `json:"role_map" doc:"Maps each group name at the identity provider or directory to the keys of the roles that its members get."`
	OIDC         *oidcFields      `json:"oidc" doc:"The settings of an oidc connection. Omit it for other types." example:"{}"`
	SAML         *samlFields      `json:"saml" doc:"The settings of a saml connection. Omit it for other types."`
	LDAP         *ldapFields      `json:"ldap" doc:"The settings of an ldap connection. Omit it for other types."`
}

type oidcFields struct {
	Issuer       *string                 `json:"issuer" doc:"The identity provider's issuer URL, without /.well-known/openid-configuration. A new connection needs it." example:"https://idp.example.com"`
	ClientID     *string                 `json:"client_id" doc:"The client id that the identity provider gave you. A new connection needs it." example:"latchkey"`
	ClientSecret *string                 `json:"client_secret" doc:"The client secret, which is never returned. Send it again when you change the issuer." example:"CLIENT_SECRET"`
	Scopes       *[]string               `json:"scopes" doc:"The scopes to request. The default is openid, email and profile."`
	Attributes   *company.AttributeNames `json:"attributes" doc:"Which claims hold the user's details. It replaces the whole object."`
}

type samlFields struct {
	MetadataURL *string                 `json:"metadata_url" doc:"The URL of the identity provider's metadata, which is refreshed as users sign in. A new connection needs this or metadata_xml."`
	MetadataXML *string                 `json:"metadata_xml" doc:"The identity provider's metadata document, instead of metadata_url."`
	Attributes  *company.AttributeNames `json:"attributes" doc:"Which SAML attributes hold the user's details. It replaces the whole object."`
}

type ldapFields struct {
	URL          *string                 `json:"url" doc:"The directory's URL: ldaps://host, or ldap://host together with start_tls. A new connection needs it."`
	StartTLS     *bool                   `json:"start_tls" doc:"Encrypt an ldap:// connection with StartTLS. The default is false."`
	CA           *string                 `json:"ca" doc:"The CA certificates to trust, in PEM. The default is the system's certificates."`
	BindDN       *string                 `json:"bind_dn" doc:"The service account that searches the directory. Without one, searches are anonymous."`
	BindPassword *string                 `json:"bind_password" doc:"The service account's password, which is never returned. Send it again when you change url, start_tls or ca."`
	BaseDN       *string                 `json:"base_dn" doc:"The DN under which to search for users. A new connection needs it."`
	Filter       *string                 `json:"filter" doc:"The filter that finds a user, where {username} is what they typed. The default matches uid or sAMAccountName."`
	GroupFilter  *string                 `json:"group_filter" doc:"The filter that finds a user's groups, for directories without memberOf. In it, {dn} is the user's DN and {username} their username."`
	GroupBaseDN  *string                 `json:"group_base_dn" doc:"The DN under which to search for groups. The default is base_dn."`
	Attributes   *company.AttributeNames `json:"attributes" doc:"Which LDAP attributes hold the user's details. It replaces the whole object."`
}

func set[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

func setText(field, given *string) {
	if given != nil {
		*field = strings.TrimSpace(*given)
	}
}

// newConnection returns an empty connection of a type.
func newConnection(tenantID, key string, kind company.Type) *company.Connection {
	c := &company.Connection{TenantID: tenantID, Key: key, Type: kind}
	switch kind {
	case company.TypeSAML:
		c.SAML = &company.SAMLSettings{}
	case company.TypeLDAP:
		c.LDAP = &company.LDAPSettings{}
	default:
		c.OIDC = &company.OIDCSettings{}
	}
	return c
}

// appliedTo returns a copy of a connection with the fields in it, unchecked.
func (f connectionFields) appliedTo(before *company.Connection) (*company.Connection, kit.FieldErrors) {
	var problems kit.FieldErrors
	c := *before
	setText(&c.Name, f.Name)
	set(&c.Domains, f.Domains)
	set(&c.Enforce, f.Enforce)
	set(&c.DefaultRoles, f.DefaultRoles)
	set(&c.RoleMap, f.RoleMap)
	for kind, given := range map[company.Type]bool{company.TypeOIDC: f.OIDC != nil, company.TypeSAML: f.SAML != nil, company.TypeLDAP: f.LDAP != nil} {
		if given && kind != c.Type {
			problems.AddReason(string(kind), kit.ReasonNotAllowed, "must be left out for a connection of the type "+string(c.Type))
		}
	}
	// A secret is sent only to the server that it was entered for. Otherwise an
	// administrator could read it by pointing the connection at their own server.
	keepSecret := func(field string, given *string, moved bool) {
		if set(&c.Secret, given); moved && given == nil && before.Secret != "" {
			problems.Add(field, "is required again, because the server that receives it has changed")
		}
	}
	switch {
	case c.OIDC != nil:
		given := cmp.Or(f.OIDC, &oidcFields{})
		c.OIDC = given.appliedTo(*c.OIDC)
		keepSecret("oidc.client_secret", given.ClientSecret, c.OIDC.Issuer != before.OIDC.Issuer)
	case c.SAML != nil:
		c.SAML = cmp.Or(f.SAML, &samlFields{}).appliedTo(*c.SAML, &problems)
	default:
		given, was := cmp.Or(f.LDAP, &ldapFields{}), before.LDAP
		if c.LDAP = given.appliedTo(*was); c.LDAP.BindDN == "" && given.BindPassword == nil {
			given = &ldapFields{BindPassword: new("")}
		}
		keepSecret("ldap.bind_password", given.BindPassword, c.LDAP.URL != was.URL || c.LDAP.StartTLS != was.StartTLS || c.LDAP.CA != was.CA)
	}
	return &c, problems
}

func (f *oidcFields) appliedTo(s company.OIDCSettings) *company.OIDCSettings {
	setText(&s.Issuer, f.Issuer)
	setText(&s.ClientID, f.ClientID)
	set(&s.Scopes, f.Scopes)
	set(&s.Attributes, f.Attributes)
	return &s
}

func (f *samlFields) appliedTo(s company.SAMLSettings, problems *kit.FieldErrors) *company.SAMLSettings {
	was := s.MetadataURL
	setText(&s.MetadataURL, f.MetadataURL)
	setText(&s.MetadataXML, f.MetadataXML)
	set(&s.Attributes, f.Attributes)
	switch {
	case s.MetadataXML != "" && f.MetadataURL != nil && s.MetadataURL != "":
		problems.AddReason("saml.metadata_xml", kit.ReasonNotAllowed, "must be left out where there is a metadata URL")
	case s.MetadataXML != "":
		s.MetadataURL = ""
	case s.MetadataURL != "" && s.MetadataURL != was:
		s.SAMLProvider = company.SAMLProvider{} // It is fetched anew.
	}
	return &s
}

func (f *ldapFields) appliedTo(s company.LDAPSettings) *company.LDAPSettings {
	setText(&s.URL, f.URL)
	set(&s.StartTLS, f.StartTLS)
	if f.CA != nil { // A form sends its lines with CRLF.
		s.CA = strings.TrimSpace(strings.ReplaceAll(*f.CA, "\r\n", "\n"))
	}
	setText(&s.BindDN, f.BindDN)
	setText(&s.BaseDN, f.BaseDN)
	setText(&s.Filter, f.Filter)
	setText(&s.GroupFilter, f.GroupFilter)
	setText(&s.GroupBaseDN, f.GroupBaseDN)
	set(&s.Attributes, f.Attributes)
	return &s
}
