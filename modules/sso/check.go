package sso

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

const (
	maxConnections = 200
	maxGroups      = 500
	maxRoles       = 50
	maxGroupName   = 512
	maxSecret      = 4096
)

var keyPattern = lazy.Regexp(`^[a-z0-9][a-z0-9_-]{0,63}$`)

// checkIdentity returns what is wrong with the two fields that never change.
func (m *sso) checkIdentity(key string, kind company.Type) (problems kit.FieldErrors) {
	if key == "" {
		problems.Check("key", bind.ErrRequired)
	} else if !keyPattern().MatchString(key) || key == "discover" {
		problems.Add("key", `must be at most 64 lower-case letters, digits, _ and -, and not "discover"`)
	}
	if _, has := m.protocols[kind]; kind.Label() == "" {
		problems.Add("type", "must be one of oidc, saml, ldap")
	} else if !has {
		problems.AddReason("type", kit.ReasonNotAllowed, fmt.Sprintf("needs the module %s, which this server is built without", kind))
	}
	return problems
}

// check normalizes a connection, and returns the problems that can be found without the database.
func (m *sso) check(c *company.Connection) (problems kit.FieldErrors) {
	name, err := ident.Name(c.Name)
	problems.Check("name", err)
	c.Name = cmp.Or(ident.OneLine(name), c.Key)
	if c.Domains, err = ident.Domains(c.Domains); err == nil && len(c.Domains) == 0 {
		err = bind.ErrRequired
	}
	problems.Check("domains", err)
	c.DefaultRoles, err = cleanRoles(c.DefaultRoles)
	problems.Check("default_roles", err)
	c.RoleMap, err = cleanRoleMap(c.RoleMap)
	problems.Check("role_map", err)

	if len(c.Secret) > maxSecret {
		problems.AddReason(secretField[c.Type], kit.ReasonTooLong, "must be at most 4096 bytes")
	}
	names := c.Names()
	for _, field := range attributeFields(names) {
		*field.Value, err = ident.Name(*field.Value)
		problems.Check(string(c.Type)+".attributes."+field.Name, err)
	}
	// A binary that lacks the protocol can still change the other fields, and so turn enforce off.
	if protocol, has := m.protocols[c.Type]; has {
		problems = append(problems, protocol.Check(c)...)
	}
	return problems
}

var secretField = map[company.Type]string{company.TypeOIDC: "oidc.client_secret", company.TypeLDAP: "ldap.bind_password", company.TypeSAML: "secret"}

// attributeField is one member of company.AttributeNames.
type attributeField struct {
	Name, Label string
	Value       *string
}

// Text is for the template.
func (f attributeField) Text() string { return *f.Value }

func attributeFields(n *company.AttributeNames) []attributeField {
	return []attributeField{
		{"subject", "User ID", &n.Subject}, {"email", "Email address", &n.Email}, {"groups", "Groups", &n.Groups}, {"username", "Username", &n.Username},
		{"first_name", "First name", &n.FirstName}, {"last_name", "Last name", &n.LastName}, {"display_name", "Display name", &n.DisplayName},
	}
}

func cleanRoles(keys []string) ([]string, error) {
	keys = append([]string{}, keys...)
	slices.Sort(keys)
	if keys = slices.Compact(keys); len(keys) > maxRoles {
		return nil, kit.Because(kit.ReasonTooLong, fmt.Errorf("must name at most %d roles at a time", maxRoles))
	}
	return keys, nil
}

func cleanRoleMap(given company.RoleMap) (company.RoleMap, error) {
	clean := company.RoleMap{}
	if len(given) > maxGroups {
		return clean, kit.Because(kit.ReasonTooLong, fmt.Errorf("must have at most %d groups", maxGroups))
	}
	for group, keys := range given {
		if group = strings.TrimSpace(group); group == "" || len(group) > maxGroupName || strings.ContainsFunc(group, unicode.IsControl) {
			return clean, fmt.Errorf("must name each group in one line of at most %d bytes", maxGroupName)
		}
		roles, err := cleanRoles(slices.Concat(clean[group], keys))
		if err != nil {
			return clean, err
		}
		if len(roles) > 0 {
			clean[group] = roles
		}
	}
	return clean, nil
}

var errDomainTaken = kit.NewError(409, "ALREADY_EXISTS", "Another connection has that domain").Beside("domains")

// checkDomainsFree ensures that each email domain belongs to only one connection.
func checkDomainsFree(c *company.Connection, all []company.Listed) error {
	for _, other := range all {
		for _, domain := range c.Domains {
			if other.Key != c.Key && slices.Contains(other.Domains, domain) {
				return errDomainTaken.WithMessage(fmt.Sprintf("The domain %s belongs to the connection %s", domain, other.Key)).About("domains", kit.ReasonTaken)
			}
		}
	}
	return nil
}

// checkRolesExist returns the fields that name a role which the tenant lacks.
func (m *sso) checkRolesExist(tx *database.Tx, c *company.Connection) error {
	roles, err := m.Params().RBAC.Roles(tx.Context(), tx.TenantID())
	if err != nil {
		return err
	}
	var problems kit.FieldErrors
	check := func(field string, keys []string) {
		for _, key := range keys {
			if !slices.ContainsFunc(roles, func(r rbac.Role) bool { return r.Key == key }) && !problems.Has(field) {
				problems.AddReason(field, kit.ReasonUnknown, fmt.Sprintf("names %.70q, which is not a role", key))
			}
		}
	}
	check("default_roles", c.DefaultRoles)
	check("role_map", c.RolesOf(slices.Collect(maps.Keys(c.RoleMap))))
	return problems.Err()
}
