package user

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// AssignedRole is a role that a user holds.
type AssignedRole struct {
	rbac.Role
	AssignedAt time.Time `json:"assigned_at"`
	AssignedBy string    `json:"assigned_by" doc:"The id of the user who assigned the role. Empty if no user did."`
}

// Roles returns the roles that a user holds.
func (m *UserManager) Roles(ctx context.Context, tenantID, id string) ([]AssignedRole, error) {
	held := []AssignedRole{}
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		if _, err := m.Get(tx.Context(), tenantID, id); err != nil {
			return err
		}
		roles, err := m.Params().RBAC.Roles(tx.Context(), tenantID)
		if err != nil {
			return err
		}
		rows, err := listAssignments(tx, id)
		for _, row := range rows {
			if i := slices.IndexFunc(roles, hasKey(row.RoleKey)); i >= 0 {
				held = append(held, AssignedRole{Role: roles[i], AssignedAt: row.AssignedAt, AssignedBy: row.AssignedBy})
			}
		}
		return err
	})
	return held, err
}

func hasKey(key string) func(rbac.Role) bool { return func(r rbac.Role) bool { return r.Key == key } }

// AssignRole gives a user a role.
func (m *UserManager) AssignRole(ctx context.Context, tenantID, id, key string) error {
	return m.administerUser(ctx, tenantID, id, func(tx *database.Tx, actor *kit.Principal, u User) error {
		if slices.Contains(u.Roles, key) {
			return ErrRoleAssigned.About("role", kit.ReasonTaken)
		}
		role, err := m.Params().RBAC.Role(tx.Context(), tenantID, key)
		if errors.Is(err, rbac.ErrNotFound) {
			return rbac.ErrNotFound.About("role", kit.ReasonUnknown)
		} else if err != nil {
			return err
		}
		return blameFullRole(m.assign(tx, actor, u, role), "role")
	})
}

// RemoveRole takes a role from a user.
func (m *UserManager) RemoveRole(ctx context.Context, tenantID, id, key string) error {
	return m.administerUser(ctx, tenantID, id, func(tx *database.Tx, _ *kit.Principal, u User) error {
		if !slices.Contains(u.Roles, key) {
			return kit.ErrNotFound.WithMessage("The user does not hold this role")
		}
		if key == rbac.AdminRole {
			if err := keepAnAdmin(tx, u, User{}); err != nil {
				return err
			}
		}
		return m.remove(tx, id, key)
	})
}

// setRoles makes keys the user's roles, and returns them in order.
func (m *UserManager) setRoles(tx *database.Tx, actor *kit.Principal, u User, keys *[]string) ([]string, error) {
	roles, err := m.chooseRoles(tx, actor, keys)
	if err != nil {
		return nil, err
	}
	for _, key := range u.Roles {
		if !slices.Contains(*keys, key) {
			if err := m.remove(tx, u.ID, key); err != nil {
				return nil, err
			}
		}
	}
	held := []string{}
	for _, role := range roles {
		if held = append(held, role.Key); !slices.Contains(u.Roles, role.Key) {
			if err := m.assign(tx, actor, u, role); err != nil {
				return nil, blameFullRole(err, "roles")
			}
		}
	}
	return held, nil
}

// chooseRoles returns the roles with these keys, or with nil the default ones.
func (m *UserManager) chooseRoles(tx *database.Tx, actor *kit.Principal, keys *[]string) ([]rbac.Role, error) {
	all, err := m.Params().RBAC.Roles(tx.Context(), tx.TenantID())
	if err != nil {
		return nil, err
	}
	if keys == nil {
		return slices.DeleteFunc(all, func(r rbac.Role) bool { return !r.IsDefault }), nil
	}
	if actor != nil {
		if err := actor.Require("role.assign"); err != nil {
			return nil, err
		}
	}
	for _, key := range *keys {
		if !slices.ContainsFunc(all, hasKey(key)) {
			return nil, bind.Invalid("roles", kit.Because(kit.ReasonUnknown, fmt.Errorf("names %.70q, which is not a role", key)))
		}
	}
	return slices.DeleteFunc(all, func(r rbac.Role) bool { return !slices.Contains(*keys, r.Key) }), nil
}

func (m *UserManager) assign(tx *database.Tx, actor *kit.Principal, u User, role rbac.Role) error {
	if err := cmp.Or(checkGrant(tx, actor, role), m.checkEmpower(tx, actor, append([]string{role.Key}, u.Roles...))); err != nil {
		return err
	}
	if err := insertAssignment(tx, u.ID, role.Key, m.Now(), actor); err != nil {
		return err
	}
	return m.changed(tx, u.ID, RoleAssigned{UserID: u.ID, Role: role.Key})
}

func (m *UserManager) remove(tx *database.Tx, userID, key string) error {
	if err := deleteAssignment(tx, userID, key); err != nil {
		return err
	}
	return m.changed(tx, userID, RoleRemoved{UserID: userID, Role: key})
}

// blameFullRole attributes ErrRoleFull to the field that named the role. A default role has no such field.
func blameFullRole(err error, field string) error {
	if full, ok := errors.AsType[*kit.Error](err); ok && full.Is(ErrRoleFull) && field != "" {
		return full.About(field, kit.ReasonNotAllowed)
	}
	return err
}

// checkGrant runs before every assignment. A default role is checked like any other, because whoever creates a user chooses the password.
func checkGrant(tx *database.Tx, actor *kit.Principal, role rbac.Role) error {
	if err := actor.RequireAll(role.Permissions); err != nil {
		return err
	}
	if role.MaxUsers > 0 {
		holders, err := countHolders(tx, role.Key)
		if err != nil {
			return err
		}
		if holders >= int64(role.MaxUsers) {
			return ErrRoleFull.WithMessage(fmt.Sprintf("The role %s has reached its limit of %d", role.Key, role.MaxUsers)).
				Saying("user.error.role_limit", "Role", role.Key, "Limit", role.MaxUsers)
		}
	}
	return nil
}
