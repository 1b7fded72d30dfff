package rbac

import (
	"cmp"
	"context"
	"slices"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// The keys of the roles that every tenant starts with.
const (
	AdminRole = "admin"
	UserRole  = "user"
)

// Role is a named set of permissions within a tenant.
type Role struct {
	Key            string   `json:"key" doc:"The role's unique key, such as editor."`
	Name           string   `json:"name"`
	Description    string   `json:"description"`
	Permissions    []string `json:"permissions" doc:"The permission codes that the role grants. They may include wildcards, such as user.*."`
	IsSystem       bool     `json:"is_system" doc:"Whether the role is built in or declared in the settings. The API cannot change such a role."`
	IsDefault      bool     `json:"is_default" doc:"Whether new users get this role when no role is specified for them."`
	SelfAssignable bool     `json:"self_assignable" doc:"Whether users may choose this role when they register."`
	MaxUsers       int      `json:"max_users" doc:"The maximum number of users who can have the role, or 0 for no limit."`
}

var keyPattern = lazy.Regexp(`^[a-z0-9_-]{1,64}$`)

// clean returns the role as it is stored, and what is wrong with it.
func (r Role) clean() (Role, kit.FieldErrors) {
	var problems kit.FieldErrors
	const keyRule = "must be 1 to 64 lower-case letters, digits, underscores and dashes"
	switch {
	case r.Key == "":
		problems.AddReason("key", kit.ReasonRequired, keyRule)
	case utf8.RuneCountInString(r.Key) > 64:
		problems.AddReason("key", kit.ReasonTooLong, keyRule)
	case !keyPattern().MatchString(r.Key):
		problems.Add("key", keyRule)
	}
	name, err := ident.Name(r.Name)
	problems.Check("name", err)
	r.Name = cmp.Or(name, r.Key)
	r.Description, err = ident.Name(r.Description)
	problems.Check("description", err)
	r.Permissions = sortedSet(r.Permissions)
	problems.Check("permissions", authority.CheckPermissions(r.Permissions))
	const limits = "must be from 0, for no limit, to 1000000000"
	if r.MaxUsers < 0 {
		problems.AddReason("max_users", kit.ReasonTooSmall, limits)
	} else if r.MaxUsers > 1_000_000_000 {
		problems.AddReason("max_users", kit.ReasonTooLarge, limits)
	}
	return r, problems
}

// sortedSet never returns nil, so that an empty set is [] in JSON.
func sortedSet(items []string) []string {
	set := append([]string{}, items...)
	slices.Sort(set)
	return slices.Compact(set)
}

// A tenant's cache holds one entry: all of its roles.
var cacheKey = cache.Roles.Key

// Roles returns the tenant's roles in the order of their keys.
func (m *RBACManager) Roles(ctx context.Context, tenantID string) ([]Role, error) {
	byKey, err := m.cache.Get(ctx, tenantID, cacheKey)
	roles := make([]Role, 0, len(byKey))
	for _, r := range byKey {
		r.Permissions = slices.Clone(r.Permissions)
		roles = append(roles, r)
	}
	slices.SortFunc(roles, func(a, b Role) int { return cmp.Compare(a.Key, b.Key) })
	return roles, err
}

// Role returns one of the tenant's roles, or ErrNotFound.
func (m *RBACManager) Role(ctx context.Context, tenantID, key string) (Role, error) {
	byKey, err := m.cache.Get(ctx, tenantID, cacheKey)
	role, found := byKey[key]
	if err == nil && !found {
		err = ErrNotFound
	}
	role.Permissions = slices.Clone(role.Permissions)
	return role, err
}

// Grants returns what the roles with these keys grant together, sorted, with
// wildcards as they were written.
func (m *RBACManager) Grants(ctx context.Context, tenantID string, keys []string) ([]string, error) {
	byKey, err := m.cache.Get(ctx, tenantID, cacheKey)
	grants := []string{}
	for _, key := range keys {
		grants = append(grants, byKey[key].Permissions...)
	}
	slices.Sort(grants)
	return slices.Compact(grants), err
}

// Lock makes the transaction the only one in its tenant that can change roles or users. Rules that
// span rows, such as max_users, are checked under this lock.
//
// It fails if the signed-in caller lost their session or a permission while waiting for it.
func (m *RBACManager) Lock(tx *database.Tx) error {
	if err := tx.Lock(authority.Lock); err != nil {
		return err
	}
	return m.Params().Actors.Confirm(tx)
}
