package transfer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/rbac"
)

func (r *run) rolesOf(ctx context.Context, tenantID string) (map[string]rbac.Role, error) {
	roles, err := r.m.Params().RBAC.Roles(ctx, tenantID)
	byKey := make(map[string]rbac.Role, len(roles))
	for _, role := range roles {
		byKey[role.Key] = role
	}
	return byKey, err
}

// giveRoles assigns roles, and refuses users whose tenant or roles cannot take them. A user from another system
// who has no roles gets the default ones, and a role from another system is created with no permissions.
func (r *run) giveRoles(tx *database.Tx, batch portable.Batch) error {
	roles, err := r.rolesOf(tx.Context(), tx.TenantID())
	if err != nil {
		return err
	}
	for _, t := range r.native.tenants {
		for i := 0; r.dryRun && t.ID == tx.TenantID() && i < len(t.Roles); i++ {
			if _, exists := roles[t.Roles[i].Key]; !exists {
				roles[t.Roles[i].Key] = t.Roles[i]
			}
		}
	}
	holders := map[string]int64{}
	for key, role := range roles {
		if role.MaxUsers > 0 && err == nil {
			holders[key], err = r.m.Params().Users.Holders(tx, key)
			holders[key] += r.planned[[2]string{tx.TenantID(), key}]
		}
	}
	for i := 0; i < len(batch) && err == nil; i++ {
		u := batch[i]
		if len(u.Roles) == 0 && !r.isNative() {
			for key, role := range roles {
				if !role.IsDefault {
					continue
				}
				if u.Roles = append(u.Roles, portable.Assignment{Role: key, AssignedAt: r.began}); r.naming.written[key] != "" {
					r.widened[key]++
				}
			}
		}
		r.mark(u)
		if u.Refusal = r.checkRoles(u, roles, holders); u.Refusal == nil {
			err = r.seat(tx, u, roles, holders)
		}
	}
	return err
}

func (r *run) checkRoles(u *portable.User, roles map[string]rbac.Role, holders map[string]int64) error {
	if len(roles) == 0 { // Every tenant has admin.
		return fmt.Errorf("there is no tenant %q; create it, or give --tenant or --map tenant_id=", u.TenantID)
	}
	for _, a := range u.Roles {
		switch role, exists := roles[a.Role]; {
		case !exists && r.isNative():
			return fmt.Errorf("the export lacks the role %.70q", a.Role)
		case !exists && len(roles)+len(u.Roles) > 1000:
			return errors.New("a tenant can have at most 1000 roles; ignore the column with --map roles=")
		// An export restores who held a role, even where its limit was lowered since.
		case role.MaxUsers > 0 && holders[a.Role] >= int64(role.MaxUsers) && !r.isNative():
			return fmt.Errorf("the role %s has reached its limit of %d", a.Role, role.MaxUsers)
		}
	}
	return nil
}

func (r *run) seat(tx *database.Tx, u *portable.User, roles map[string]rbac.Role, holders map[string]int64) error {
	for _, a := range u.Roles {
		if holders[a.Role]++; r.dryRun {
			r.planned[[2]string{u.TenantID, a.Role}]++
		}
		if _, exists := roles[a.Role]; exists {
			continue
		}
		roles[a.Role] = rbac.Role{}
		if err := r.makeRole(tx, a.Role, rbac.Changes{Name: r.naming.nameOf(a.Role)}); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) makeRole(tx *database.Tx, key string, fields rbac.Changes) (err error) {
	if !slices.Contains(r.madeRoles, key) {
		r.madeRoles = append(r.madeRoles, key)
	}
	if !r.dryRun {
		_, err = r.m.Params().RBAC.Create(tx.Context(), tx.TenantID(), key, fields)
	}
	return err
}

func holds(key string) func(portable.Assignment) bool {
	return func(a portable.Assignment) bool { return a.Role == key }
}
