package oidc_provider

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const maxListed = 100

// An id has no colon, so it is never a resource, nor the URL of a metadata document.
var idPattern = lazy.Regexp(`^[A-Za-z0-9][A-Za-z0-9._~-]{0,127}$`)

func (m *provider) checkID(id string) error {
	malformed := errors.New("must be 1 to 128 letters, digits and the marks . _ ~ -, and start with a letter or a digit")
	switch {
	case utf8.RuneCountInString(id) > 128:
		return kit.Because(kit.ReasonTooLong, malformed)
	case !idPattern().MatchString(id):
		return malformed
	case id == m.audience:
		return kit.Because(kit.ReasonNotAllowed, errors.New("must differ from auth.audience, or services would take this client's tokens for Latchkey's own"))
	}
	return nil
}

// unknownClient returns the error for an unknown client, with a hint for the usual mistakes.
func (m *provider) unknownClient(tenantID, id string) error {
	if _, found := m.declared[bounded.Key{Group: tenantID, Name: strings.ToLower(id)}]; found {
		return because(errInvalidClient, "There is no client '%.200s'. Keys in the settings are read in lower case; to keep capitals, set the client's client_id", id)
	}
	if isDocumentURL(id) {
		return because(errInvalidClient, "This server does not take a URL as client_id, because oidc_provider.metadata_documents is off")
	}
	return because(errInvalidClient, "There is no client '%.200s' at the issuer %s", id, m.issuer(tenantID))
}

// tidy returns a list without blanks and repeats, in its order.
func tidy(list []string) database.List[string] {
	kept, seen := database.List[string]{}, map[string]bool{"": true}
	for _, item := range list {
		if item = strings.TrimSpace(item); !seen[item] {
			kept, seen[item] = append(kept, item), true
		}
	}
	return kept
}

func checkEach(list []string, check func(string) error) error {
	if len(list) > maxListed {
		return kit.Because(kit.ReasonTooLong, fmt.Errorf("must be at most %d", maxListed))
	}
	for _, item := range list {
		if err := check(item); err != nil {
			return fmt.Errorf("cannot hold '%.200s': each %w", ident.OneLine(item), err)
		}
	}
	return nil
}

// clean puts a client's fields into their stored form, and returns what is wrong with them.
func (m *provider) clean(c *client) (problems kit.FieldErrors) {
	for _, list := range []*database.List[string]{&c.RedirectURIs, &c.PostLogoutRedirectURIs, &c.GrantTypes, &c.Roles, &c.Resources} {
		*list = tidy(*list)
	}
	c.Scopes = tidy(strings.Fields(strings.Join(c.Scopes, " ")))
	c.BackchannelLogoutURI, c.JWKSURI = strings.TrimSpace(c.BackchannelLogoutURI), strings.TrimSpace(c.JWKSURI)

	name, err := ident.Name(c.Name)
	if c.Name = ident.OneLine(name); err == nil && c.Name == "" {
		err = bind.ErrRequired
	}
	problems.Check("name", err)
	problems.Check("grant_types", cleanGrantTypes(c))
	redirect := func(uri string) error { return checkRedirect(uri, m.allowsPlainHTTP(c)) }
	problems.Check("redirect_uris", checkEach(c.RedirectURIs, redirect))
	if c.uses(byCode) && len(c.RedirectURIs) == 0 {
		problems.Add("redirect_uris", "is required, unless grant_types leaves out authorization_code")
	}
	problems.Check("post_logout_redirect_uris", checkEach(c.PostLogoutRedirectURIs, redirect))
	problems.Check("scopes", checkEach(c.Scopes, permission.Check))
	problems.Check("resources", checkEach(c.Resources, m.checkResource))
	problems.Check("roles", checkEach(c.Roles, checkRoleKey))
	if c.BackchannelLogoutURI != "" {
		if problems.Check("backchannel_logout_uri", checkEndpoint(c.BackchannelLogoutURI, !c.selfRegistered())); m.Params().Jobs == nil {
			problems.Add("backchannel_logout_uri", "needs the module jobs, which this binary lacks")
		}
	}
	m.checkKeys(c, &problems)
	return problems
}

// allowsPlainHTTP follows RFC 9700, which allows http redirects only to loopback, unless the server itself has no TLS to undermine.
func (m *provider) allowsPlainHTTP(c *client) bool {
	return !c.selfRegistered() && m.Params().HTTPServer.ParsedPublicURL().Scheme == "http"
}

var roleKey = lazy.Regexp(`^[a-z0-9_-]{1,64}$`)

func checkRoleKey(key string) error {
	if !roleKey().MatchString(key) {
		return errors.New("must be the key of a role")
	}
	return nil
}

func cleanGrantTypes(c *client) error {
	if len(c.GrantTypes) == 0 {
		c.GrantTypes = []string{byCode, byRefresh}
	}
	if i := slices.Index(c.GrantTypes, "device_code"); i >= 0 {
		c.GrantTypes[i] = byDevice
		c.GrantTypes = tidy(c.GrantTypes)
	}
	switch {
	case c.Public && c.uses(byCredentials):
		return errors.New("cannot hold client_credentials for a public client, which has no credentials")
	case len(c.GrantTypes) == 1 && c.uses(byRefresh):
		return errors.New("must hold more than refresh_token, which only renews another grant")
	}
	return checkEach(c.GrantTypes, func(grantType string) error {
		if !slices.Contains(grantTypes, grantType) {
			return errors.New("must be one of " + strings.Join(grantTypes, ", "))
		}
		return nil
	})
}

func (m *provider) checkKeys(c *client, problems *kit.FieldErrors) {
	switch {
	case c.JWKS != "" && c.JWKSURI != "":
		problems.Add("jwks", "cannot be given together with jwks_uri")
	case c.Public && c.hasKeys():
		problems.Add("public", "cannot be true for a client that authenticates with jwks or jwks_uri")
	case c.JWKSURI != "":
		problems.Check("jwks_uri", checkEndpoint(c.JWKSURI, c.Source == fromSettings || m.allowsPlainHTTP(c)))
	case c.JWKS != "":
		_, err := parseKeySet([]byte(c.JWKS))
		problems.Check("jwks", err)
	}
}

// powerOf returns the permissions that a user must hold to manage a client. A first-party client acts with all
// of its users' permissions, and a client that lists a resource can get and introspect tokens for any service.
func (m *provider) powerOf(c *client) (power []string) {
	switch {
	case c.FirstParty || len(c.Resources) > 0:
		return []string{"*"}
	case len(c.Scopes) > 0 || !c.uses(byCode) && !c.uses(byDevice):
		return permissionsAmong(c.Scopes)
	}
	for _, r := range m.resources {
		power = append(power, r.Scopes...)
	}
	slices.Sort(power)
	return power
}
