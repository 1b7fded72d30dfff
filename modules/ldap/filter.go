package ldap

import (
	"cmp"
	"slices"
	"strings"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
)

const usualFilter = "(|(uid={username})(sAMAccountName={username}))"

var usualNames = company.AttributeNames{
	Subject: "objectGUID nsUniqueId entryUUID", Email: "mail userPrincipalName", Username: "sAMAccountName uid",
	DisplayName: "displayName cn", FirstName: "givenName", LastName: "sn", Groups: "memberOf",
}

// wanted lists the attributes to ask for. Asking for all would bring photographs, and whatever else the service account may read.
func wanted(s *company.LDAPSettings) []string {
	n := s.Attributes.Or(usualNames)
	return slices.Concat(n.Subject, n.Email, n.Username, n.DisplayName, n.FirstName, n.LastName, n.Groups)
}

func parenthesized(filter string) string {
	if strings.HasPrefix(filter, "(") {
		return filter
	}
	return "(" + filter + ")"
}

// userFilter returns the connection's filter for a value that is already escaped. A filter with no placeholder only narrows the default one.
func userFilter(s *company.LDAPSettings, escaped string) string {
	filter := parenthesized(cmp.Or(s.Filter, usualFilter))
	if !strings.Contains(filter, "{username}") && !strings.Contains(filter, "%s") {
		filter = "(&" + filter + usualFilter + ")"
	}
	return strings.NewReplacer("{username}", escaped, "%s", escaped).Replace(filter)
}

// filterFor finds a person by email address or subject even if the filter searches another
// attribute. The filter's other conditions, such as membership of a group, still apply.
func filterFor(s *company.LDAPSettings, q company.Query) string {
	names := s.Attributes.Or(usualNames)
	having := func(attributes []string, valueIn func(attribute string) string) string {
		var either strings.Builder
		for _, attribute := range attributes {
			either.WriteString("(" + attribute + "=" + goldap.EscapeFilter(valueIn(attribute)) + ")")
		}
		return "(&(|" + either.String() + ")" + userFilter(s, "*") + ")"
	}
	if q.Subject != "" {
		return having(names.Subject, func(attribute string) string { return valueOf(attribute, q.Subject) })
	}
	typed := userFilter(s, goldap.EscapeFilter(q.Typed))
	if !ident.IsEmail(q.Typed) {
		return typed
	}
	return "(|" + typed + having(names.Email, func(string) string { return q.Typed }) + ")"
}

func groupFilter(s *company.LDAPSettings, dn, username string) string {
	return strings.NewReplacer("{dn}", goldap.EscapeFilter(dn), "{username}", goldap.EscapeFilter(username)).Replace(parenthesized(s.GroupFilter))
}
