package company

import (
	"encoding/json"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
)

// Type is the protocol of a connection.
type Type string

// The types. Each but the first is also the name of its module.
const (
	TypeOIDC Type = "oidc"
	TypeSAML Type = "saml"
	TypeLDAP Type = "ldap"
)

// InBrowser reports whether people are sent to the identity provider, and do not give their password here.
func (t Type) InBrowser() bool { return t != TypeLDAP }

// Label is the type in words.
func (t Type) Label() string {
	return map[Type]string{TypeOIDC: "OpenID Connect", TypeSAML: "SAML", TypeLDAP: "LDAP"}[t]
}

// Connection is a tenant's link to a company's identity provider or directory. One from
// the [Hub] is shared, and must not be changed. Its JSON is stored, exported and shown, and holds no secret.
type Connection struct {
	Key          string        `json:"key"`
	Type         Type          `json:"type" binding:"oneof=oidc saml ldap"`
	Name         string        `json:"name"`
	Domains      []string      `json:"domains" doc:"The email domains whose users can get an account through this connection."`
	Enforce      bool          `json:"enforce" doc:"True if users at these domains must sign in through this connection."`
	DefaultRoles []string      `json:"default_roles" doc:"Keys of the roles for users whom the connection creates. Empty means the tenant's default roles."`
	RoleMap      RoleMap       `json:"role_map" doc:"Maps each group name to the keys of the roles that its members get."`
	OIDC         *OIDCSettings `json:"oidc,omitempty"`
	SAML         *SAMLSettings `json:"saml,omitempty"`
	LDAP         *LDAPSettings `json:"ldap,omitempty"`
	TestedAt     *time.Time    `json:"tested_at" doc:"When a trial sign-in last passed with the current settings, or null if none has."`
	CreatedAt    time.Time     `json:"created_at"`
	UpdatedAt    time.Time     `json:"updated_at"`

	TenantID string `json:"-"`
	// Secret is the client secret, or the service account's password.
	Secret string `json:"-"`
	// Revision changes with the protocol's settings, which invalidates sign-ins that were verified under the earlier ones.
	Revision string `json:"-"`
	// Editors are the ids of the users who have created or changed it.
	Editors []string `json:"-"`
}

// OIDCSettings are those of an OpenID Connect connection.
type OIDCSettings struct {
	Issuer     string         `json:"issuer"`
	ClientID   string         `json:"client_id"`
	Scopes     []string       `json:"scopes"`
	Attributes AttributeNames `json:"attributes"`
}

// SAMLSettings are those of a SAML connection.
type SAMLSettings struct {
	MetadataURL string         `json:"metadata_url"`
	Attributes  AttributeNames `json:"attributes"`
	SAMLProvider
	// MetadataXML is set only while it is being saved, and is not stored.
	MetadataXML string `json:"-"`
}

// SAMLProvider is what is kept of an identity provider's metadata.
type SAMLProvider struct {
	EntityID     string    `json:"idp_entity_id" doc:"The identity provider's entity ID, from its metadata."`
	SSOURL       string    `json:"idp_sso_url" doc:"The identity provider's sign-in URL, from its metadata."`
	Certificates [][]byte  `json:"idp_certificates" doc:"The identity provider's signing certificates, each as DER in base64."`
	ReadAt       time.Time `json:"metadata_read_at" doc:"When the metadata was last read."`
}

// LDAPSettings are those of an LDAP connection.
type LDAPSettings struct {
	URL         string         `json:"url"`
	StartTLS    bool           `json:"start_tls"`
	CA          string         `json:"ca"`
	BindDN      string         `json:"bind_dn"`
	BaseDN      string         `json:"base_dn"`
	Filter      string         `json:"filter"`
	GroupFilter string         `json:"group_filter"`
	GroupBaseDN string         `json:"group_base_dn"`
	Attributes  AttributeNames `json:"attributes"`
}

// AttributeNames says which attribute or claim holds each fact. An empty one stands for the usual names.
type AttributeNames struct {
	Subject     string `json:"subject" doc:"The attribute with the user's permanent id. The default is SAML's NameID, or LDAP's usual id attributes. OpenID Connect always uses sub."`
	Email       string `json:"email" doc:"The attribute or claim with the email address. By default, the protocol's usual names are tried."`
	Username    string `json:"username" doc:"The attribute or claim with the username. Only LDAP has a default, which is sAMAccountName or uid."`
	DisplayName string `json:"display_name" doc:"The attribute or claim with the display name. By default, the protocol's usual names are tried."`
	FirstName   string `json:"first_name" doc:"The attribute or claim with the first name. By default, the protocol's usual names are tried."`
	LastName    string `json:"last_name" doc:"The attribute or claim with the last name. By default, the protocol's usual names are tried."`
	Groups      string `json:"groups" doc:"The attribute or claim with the user's groups. By default, the protocol's usual names are tried."`
}

// Names returns the attribute names of the connection's protocol.
func (c *Connection) Names() *AttributeNames {
	switch {
	case c.OIDC != nil:
		return &c.OIDC.Attributes
	case c.SAML != nil:
		return &c.SAML.Attributes
	}
	return &c.LDAP.Attributes
}

// Issuer identifies who issues the connection's subjects. Under another issuer, the same subject may be a different person.
func (c *Connection) Issuer() [2]string {
	switch {
	case c.OIDC != nil: // Some providers, as Entra does, give each client its own subjects.
		return [2]string{strings.TrimSuffix(c.OIDC.Issuer, "/"), c.OIDC.ClientID}
	case c.SAML != nil:
		return [2]string{c.SAML.EntityID, c.SAML.Attributes.Subject}
	}
	u, _ := url.Parse(c.LDAP.URL) // A stored one has been checked.
	return [2]string{strings.ToLower(u.Hostname()), strings.ToLower(c.LDAP.Attributes.Subject)}
}

// Covers reports whether an email address is at one of the connection's domains.
func (c *Connection) Covers(address string) bool {
	return slices.Contains(c.Domains, ident.MailDomain(address))
}

// RoleMap has, by the name of a directory's group, the keys of the roles that its members hold.
type RoleMap map[string]RoleKeys

// RoleKeys is a list, for which JSON may have a single string.
type RoleKeys []string

// UnmarshalJSON implements json.Unmarshaler.
func (k *RoleKeys) UnmarshalJSON(data []byte) error {
	var one string
	if json.Unmarshal(data, &one) == nil {
		*k = strings.Fields(one)
		return nil
	}
	return json.Unmarshal(data, (*[]string)(k))
}

// Mapped returns the entries of the connection's RoleMap that name one of these groups. Only LDAP's names ignore case.
func (c *Connection) Mapped(groups []string) (entries []string) {
	held := map[string]bool{}
	for _, group := range groups {
		held[c.groupKey(group)] = true
	}
	for name := range c.RoleMap {
		if held[c.groupKey(name)] {
			entries = append(entries, name)
		}
	}
	slices.Sort(entries)
	return entries
}

// groupKey also ignores the space that people put after each comma of a DN.
func (c *Connection) groupKey(name string) string {
	if c.Type != TypeLDAP {
		return name
	}
	return ident.LowerASCII(strings.ReplaceAll(name, ", ", ","))
}

// RolesOf returns the keys of the roles that members of these groups hold, in order.
func (c *Connection) RolesOf(groups []string) []string {
	keys := []string{}
	for _, name := range c.Mapped(groups) {
		keys = append(keys, c.RoleMap[name]...)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Provider returns the name under which users list a connection among their providers.
func Provider(key string) string { return portable.ConnectionPrefix + key }

// KeyOf undoes [Provider], and reports whether the name is a connection's.
func KeyOf(provider string) (key string, is bool) {
	return strings.CutPrefix(provider, portable.ConnectionPrefix)
}

// Credential is how a session records the connection that opened it.
func Credential(key string) string { return rules.CompanyCredential + key }

var errWebURL = errors.New("must be an https URL of at most 2048 characters, with no user name and no fragment")

// CheckURL returns an error if a browser or a secret must not be sent to a URL. Plain http is allowed only if it cannot leave the machine.
func CheckURL(text string) error {
	u, err := url.Parse(text)
	if err != nil || len(text) > 2048 || u.Hostname() == "" || u.User != nil || strings.ContainsAny(text, "# ") ||
		u.Scheme != "https" && (u.Scheme != "http" || !ident.IsLoopback(u.Hostname())) {
		return errWebURL
	}
	return nil
}
