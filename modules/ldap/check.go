package ldap

import (
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/kit"
)

const maxText = 2048

var attributeName = lazy.Regexp(`^([A-Za-z][A-Za-z0-9-]{0,63})?$`)

func check(c *company.Connection) (problems kit.FieldErrors) {
	s := c.LDAP
	problems.Check("ldap.url", checkURL(s))
	if s.CA != "" && (len(s.CA) > 64<<10 || !x509.NewCertPool().AppendCertsFromPEM([]byte(s.CA)) || strings.Contains(s.CA, "PRIVATE KEY")) {
		problems.Add("ldap.ca", "must be certificates in PEM, of at most 64 KiB, and no private key")
	}
	switch { // Active Directory also takes user@domain, so it need not be a DN.
	case len(s.BindDN) > maxText:
		problems.AddReason("ldap.bind_dn", kit.ReasonTooLong, "must be at most 2048 bytes")
	case s.BindDN != "" && c.Secret == "":
		problems.Add("ldap.bind_password", "is required with a bind DN")
	case s.BindDN == "" && c.Secret != "":
		problems.Add("ldap.bind_dn", "is required with a bind password")
	}
	if s.BaseDN == "" {
		problems.Check("ldap.base_dn", bind.ErrRequired)
	}
	problems.Check("ldap.base_dn", checkDN(s.BaseDN))
	problems.Check("ldap.group_base_dn", checkDN(s.GroupBaseDN))
	problems.Check("ldap.filter", checkFilter(s.Filter, func() []string { return []string{userFilter(s, "a"), userFilter(s, "*")} }))
	problems.Check("ldap.group_filter", checkFilter(s.GroupFilter, func() []string { return []string{groupFilter(s, "cn=a", "a")} }))
	if s.GroupFilter != "" && !problems.Has("ldap.group_filter") && groupFilter(s, "", "") == groupFilter(s, "a", "a") {
		problems.Add("ldap.group_filter", "must have {dn} or {username} in it, or everybody would be in the same groups")
	}
	if slices.ContainsFunc(wanted(s), func(name string) bool { return !attributeName().MatchString(name) }) {
		problems.Add("ldap.attributes", "must each be one attribute's name, such as mail")
	}
	return problems
}

func checkURL(s *company.LDAPSettings) error {
	u, err := url.Parse(s.URL)
	switch {
	case s.URL == "":
		return bind.ErrRequired
	case err != nil, len(s.URL) > maxText, u.Scheme != "ldap" && u.Scheme != "ldaps", u.Hostname() == "", u.User != nil, strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "":
		return errors.New("must be ldaps:// or ldap:// with a host, an optional port and nothing more")
	case u.Scheme == "ldaps" && s.StartTLS:
		return errors.New("must start with ldap:// for StartTLS, since ldaps:// is encrypted already")
	case u.Scheme == "ldap" && !s.StartTLS && !ident.IsLoopback(u.Hostname()):
		return errors.New("would carry passwords unencrypted; use ldaps://, or turn StartTLS on")
	}
	return nil
}

func checkDN(text string) error {
	if len(text) <= maxText {
		if _, err := goldap.ParseDN(text); err == nil {
			return nil
		}
	}
	return errors.New("must be a DN such as ou=people,dc=example,dc=com, of at most 2048 bytes")
}

// checkFilter bounds a filter, and then compiles each form in which it will be used.
func checkFilter(text string, forms func() []string) error {
	if text == "" {
		return nil
	}
	if len(text) > maxText || strings.Count(text, "(") > 50 {
		return kit.Because(kit.ReasonTooLong, errors.New("must be at most 2048 bytes and 50 terms"))
	}
	if unknown := placeholder.FindString(strings.Join(forms(), "")); unknown != "" {
		return fmt.Errorf("has the placeholder %.40s, which stands for nothing here", unknown)
	}
	for _, form := range forms() {
		if _, err := goldap.CompileFilter(form); err != nil {
			return errors.New("must be an LDAP filter such as (&(objectClass=person)(uid={username})), with balanced parentheses")
		}
	}
	return nil
}

var placeholder = regexp.MustCompile(`\{+\.?\w+\}+`)
