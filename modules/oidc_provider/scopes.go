package oidc_provider

import (
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/kit"
)

// The standard scopes. Any other is a permission.
const (
	scopeOpenID  = "openid"
	scopeProfile = "profile"
	scopeEmail   = "email"
	scopeOffline = "offline_access"
	scopeRoles   = "roles"
	scopeGroups  = "groups"
)

var standardScopes = []string{scopeOpenID, scopeProfile, scopeEmail, scopeOffline, scopeRoles, scopeGroups}

func isStandard(scope string) bool { return slices.Contains(standardScopes, scope) }

const (
	maxScopeBytes = 2000
	maxResources  = 5
)

// scopeText holds the characters that RFC 6749 allows.
var scopeText = regexp.MustCompile(`^[ !#-\[\]-~]*$`)

func parseScope(text string) ([]string, error) {
	if len(text) > maxScopeBytes || !scopeText.MatchString(text) {
		return nil, because(errInvalidScope, "scope must be at most %d characters: names in ASCII, with spaces between", maxScopeBytes)
	}
	if parts := strings.Split(text, ","); len(parts) > 1 && slices.ContainsFunc(parts, isStandard) {
		return nil, because(errInvalidScope, "scope must have spaces between its names, and not commas")
	}
	return tidy(strings.Fields(text)), nil
}

func filter(list []string, keep func(string) bool) []string {
	kept := []string{}
	for _, item := range list {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func containsAll(list, items []string) bool {
	return !slices.ContainsFunc(items, func(item string) bool { return !slices.Contains(list, item) })
}

// ownResource returns a resource as the client lists it, or "".
func (c *client) ownResource(resource string) string {
	wanted := canonicalResource(resource)
	if i := slices.IndexFunc(c.Resources, func(own string) bool { return canonicalResource(own) == wanted }); i >= 0 {
		return c.Resources[i]
	}
	return ""
}

// resourcesFor returns resources as they were registered, so that a service always sees the same aud.
func (m *provider) resourcesFor(c *client, asked []string) (resources []string, err error) {
	if asked = tidy(asked); len(asked) > maxResources {
		return nil, because(errInvalidTarget, "A request can name at most %d resources", maxResources)
	}
	for _, resource := range asked {
		known := m.resources[canonicalResource(resource)].URL
		if known == "" {
			known = c.ownResource(resource)
		}
		if known == "" || m.checkResource(known) != nil {
			return nil, because(errInvalidTarget, "The resource '%.200s' is neither in oidc_provider.resources nor among the client's resources", resource)
		}
		resources = append(resources, known)
	}
	return tidy(resources), nil
}

// scopesOrDefault gives a request that names no scope those of its resources.
func (m *provider) scopesOrDefault(asked, resources []string) []string {
	if len(asked) > 0 {
		return asked
	}
	for _, resource := range resources {
		asked = append(asked, m.resources[canonicalResource(resource)].Scopes...)
	}
	return tidy(asked)
}

// mayAsk reports whether a client may have a scope from its users, for any of these resources or for none.
func (m *provider) mayAsk(c *client, scope string, resources []string) bool {
	switch {
	case scope == scopeOffline && !c.uses(byRefresh), c.selfRegistered() && (scope == scopeRoles || scope == scopeGroups):
		return false
	case isStandard(scope):
		return slices.Contains(c.Scopes, scope) || !slices.ContainsFunc(c.Scopes, isStandard)
	case permission.Check(scope) != nil:
		return false
	}
	listed := permission.Granted(c.Scopes, scope)
	if len(resources) == 0 {
		for _, r := range m.resources {
			listed = listed || c.selfRegistered() && permission.Granted(r.Scopes, scope)
		}
		return listed
	}
	return slices.ContainsFunc(resources, func(resource string) bool {
		if r, shared := m.resources[canonicalResource(resource)]; shared {
			return permission.Granted(r.Scopes, scope) && (listed || len(c.Scopes) == 0)
		}
		return listed
	})
}

// grantable returns those of scopes that the client may ask for and the user holds.
func (m *provider) grantable(c *client, who *kit.Principal, scopes, resources []string) []string {
	return filter(scopes, func(scope string) bool { return m.mayAsk(c, scope, resources) && (isStandard(scope) || who.Can(scope)) })
}

func (m *provider) termsFor(c *client, who *kit.Principal, asked, resources []string) delegation.Terms {
	granted := m.grantable(c, who, asked, resources)
	return delegation.Terms{
		ClientName: c.Name, Scopes: granted, Resources: resources, FirstParty: c.FirstParty, Public: c.Public,
		Dropped: filter(asked, func(scope string) bool { return !slices.Contains(granted, scope) }),
	}
}

func holderOf(s delegation.Standing) *kit.Principal {
	return &kit.Principal{TenantID: s.TenantID, UserID: s.UserID, Permissions: s.Permissions}
}

func permissionsAmong(scopes []string) []string {
	return filter(scopes, func(scope string) bool { return !isStandard(scope) })
}
