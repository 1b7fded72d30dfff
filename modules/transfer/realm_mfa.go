package transfer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// The role for users who need a second factor for a reason that no other role represents.
const markerKey, markerName = "mfa_required", "Second factor required"

// requirement is a realm's demand for second factors, while it is being converted to require_mfa.
type requirement struct {
	// keys are the keys of the flow's roles, or only *.
	keys []string
	// tenants has the tenants of the file's users. The value is true if the tenant needs the marker role.
	tenants map[string]bool
	// markers holds the marker's key by tenant.
	markers map[string]string
}

// namedIn reports whether a condition of the flow names the role. Keycloak writes a client's as CLIENT.ROLE.
func (role realmRole) namedIn(names []string) bool {
	if role.client == "" {
		return slices.Contains(names, role.name)
	}
	return slices.Contains(names, role.client+"."+role.name)
}

// comesAs returns the name under which a role reaches assignRoles, or "" if it is not imported.
func (r *realm) comesAs(role realmRole, choices []string) string {
	name := role.name
	if role.client != "" {
		name = role.client + "/" + role.name
	}
	chosen := slices.ContainsFunc(choices, func(choice string) bool { return strings.HasPrefix(choice, name+"=") })
	if r.isBuiltIn(role) || role.client != "" && !chosen || slices.Contains(choices, name+"=") {
		return ""
	}
	return name
}

func (q *requirement) note(u *portable.User) {
	if u.Refusal == nil && u.TenantID != "" {
		q.tenants[u.TenantID] = q.tenants[u.TenantID] || u.NeedsFactor
	}
}

// nameRequiredRoles gives the flow's roles the keys that their holders get.
func (r *run) nameRequiredRoles(ctx context.Context) error {
	realm, q := r.source.realm, &r.required
	if realm == nil {
		return nil
	}
	if len(q.tenants) == 0 {
		q.tenants[cmp.Or(r.tenant, kit.DefaultTenant)] = false
	}
	if realm.demand.everybody || slices.Contains(realm.demand.roles, realm.defaultRole) {
		q.keys = []string{rules.Everybody}
		return nil
	}
	d := &draft{User: &portable.User{TenantID: slices.Min(slices.Collect(maps.Keys(q.tenants)))}}
	for _, named := range realm.demand.roles {
		role := realmRole{name: named}
		for defined := range realm.composites {
			if defined.client != "" && defined.namedIn([]string{named}) {
				role = defined
			}
		}
		if name := realm.comesAs(role, r.roles); name != "" {
			d.roleNames = append(d.roleNames, name)
		}
	}
	err := r.assignRoles(ctx, d)
	for _, a := range d.Roles {
		q.keys = append(q.keys, a.Role)
	}
	return err
}

// requireFactors runs before users are stored, so that an interrupted import leaves none of them unprotected.
func (r *run) requireFactors(ctx context.Context) error {
	for _, id := range slices.Sorted(maps.Keys(r.required.tenants)) {
		if len(r.required.keys) == 0 && !r.required.tenants[id] || checkShape(&portable.User{TenantID: id}) != nil {
			continue
		}
		var said string
		err := r.alone(ctx, id, func(tx *database.Tx) (err error) {
			said, err = r.requireFactorsIn(tx)
			return err
		})
		if err != nil {
			return fmt.Errorf("no user was imported, because the tenant %s cannot require the realm's second factors: %s", id, sentence(err))
		}
		if said != "" {
			r.ruled = append(r.ruled, said)
		}
	}
	return nil
}

func (r *run) requireFactorsIn(tx *database.Tx) (said string, err error) {
	q, id := &r.required, tx.TenantID()
	stored, err := r.rolesOf(tx.Context(), id)
	if err != nil || len(stored) == 0 { // There is no such tenant, and its users will be refused.
		return "", err
	}
	keys := slices.Clone(q.keys)
	if q.tenants[id] {
		q.markers[id] = r.markerAmong(stored)
		keys = append(keys, q.markers[id])
	}
	for _, key := range keys {
		if _, exists := stored[key]; exists || key == rules.Everybody {
			continue
		}
		fields := rbac.Changes{Name: new(markerName)}
		if key != q.markers[id] {
			fields.Name = r.naming.nameOf(key)
		}
		if err := r.makeRole(tx, key, fields); err != nil {
			return "", err
		}
	}
	added, err := r.m.Params().Policies.RequireMFA(tx, keys, r.dryRun)
	if len(added) == 0 {
		return fmt.Sprintf("The tenant %s already requires a second factor of %s, and its policy stays as it is", id, whom(keys)), err
	}
	return fmt.Sprintf("The tenant %s %s %s in its require_mfa, which requires a second factor of %s. That covers its existing users too, who must sign in again if they did so without one",
		id, r.gets(), strings.Join(added, ", "), whom(added)), err
}

func whom(keys []string) string {
	if slices.Contains(keys, rules.Everybody) {
		return "everybody"
	}
	return "those who hold " + strings.Join(keys, " or ")
}

// markerAmong returns a key for the marker role. It skips a role that has another purpose, since assigning it could grant something.
func (r *run) markerAmong(stored map[string]rbac.Role) string {
	for key, n := markerKey, 2; ; key, n = fmt.Sprint(markerKey, "_", n), n+1 {
		role, exists := stored[key]
		ours := role.Name == markerName && len(role.Permissions) == 0 && !role.IsDefault && role.MaxUsers == 0
		if (!exists || ours) && r.naming.written[key] == "" && !slices.Contains(slices.Collect(maps.Values(r.naming.chosen)), key) {
			return key
		}
	}
}

// mark runs after the default roles are assigned, since those go only to a user who has no other role.
func (r *run) mark(u *portable.User) {
	if key := r.required.markers[u.TenantID]; u.NeedsFactor && key != "" {
		u.Roles = append(u.Roles, portable.Assignment{Role: key, AssignedAt: r.began})
	}
}

func (r *run) summarisePolicies() {
	for _, text := range r.ruled {
		r.say("%s", text)
	}
	if r.needFactor > 0 {
		r.say("Required to have a second factor through the role %s, which has no permissions: %s",
			strings.Join(sorted(slices.Collect(maps.Values(r.required.markers))), " or "), program.Count(r.needFactor, "user"))
	}
}
