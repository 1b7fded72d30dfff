package rbac

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// A tenant's roles are cached and listed whole.
const maxRoles = 1000

// Changes holds the fields of a role. In an update a nil one is left alone.
type Changes struct {
	Name           *string   `json:"name" doc:"The role's display name. The default is the key." example:"Editor"`
	Description    *string   `json:"description" doc:"A description of what the role is for."`
	Permissions    *[]string `json:"permissions" doc:"All the permission codes that the role grants, which replace the current ones. A code may end in a wildcard, as in user.*." example:"[\"article:read\",\"article:write\"]"`
	IsDefault      *bool     `json:"is_default" doc:"Whether new users get this role when no role is specified for them. The default is false."`
	SelfAssignable *bool     `json:"self_assignable" doc:"Whether users may choose this role when they register. The default is false."`
	MaxUsers       *int      `json:"max_users" doc:"The maximum number of users who can have the role. The default is 0, which means no limit."`
}

func (c Changes) applyTo(r *Role) {
	r.Name = *cmp.Or(c.Name, &r.Name)
	r.Description = *cmp.Or(c.Description, &r.Description)
	r.Permissions = *cmp.Or(c.Permissions, &r.Permissions)
	r.IsDefault = *cmp.Or(c.IsDefault, &r.IsDefault)
	r.SelfAssignable = *cmp.Or(c.SelfAssignable, &r.SelfAssignable)
	r.MaxUsers = *cmp.Or(c.MaxUsers, &r.MaxUsers)
}

// Check returns what is wrong with the given fields.
func (c Changes) Check() kit.FieldErrors { return c.checkAs(UserRole) }

func (c Changes) checkAs(key string) kit.FieldErrors {
	role := Role{Key: key}
	c.applyTo(&role)
	_, problems := role.clean()
	return problems
}

// CheckNew returns every field for which Create would refuse a role.
func (m *RBACManager) CheckNew(ctx context.Context, tenantID, key string, fields Changes) kit.FieldErrors {
	problems := fields.checkAs(key)
	if _, err := m.Role(ctx, tenantID, key); err == nil {
		problems.Check("key", kit.Because(kit.ReasonTaken, ErrExists))
	}
	return problems
}

// Create adds a role to the tenant.
func (m *RBACManager) Create(ctx context.Context, tenantID, key string, fields Changes) (Role, error) {
	role := Role{Key: key}
	fields.applyTo(&role)
	role, err := role.checked(ctx)
	if err != nil {
		return Role{}, kit.Complete(err, func() kit.FieldErrors { return m.CheckNew(ctx, tenantID, key, fields) })
	}
	return role, m.change(ctx, tenantID, func(tx *database.Tx, stored map[string]Role) error {
		if err := authority.Empower(kit.CallerFrom(ctx).Principal, m.Now(), role.Permissions); err != nil {
			return err
		}
		if _, exists := stored[key]; exists {
			return ErrExists.About("key", kit.ReasonTaken)
		}
		if len(stored) >= maxRoles {
			return kit.ErrValidation.WithMessage("A tenant can have at most 1000 roles")
		}
		if err := putRole(tx, role); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Created{Role: role})
	})
}

// checked returns the role as it is stored, if it is valid and the caller may grant it.
func (r Role) checked(ctx context.Context) (Role, error) {
	r, problems := r.clean()
	if err := problems.Err(); err != nil {
		return r, err
	}
	return r, kit.CallerFrom(ctx).Principal.RequireAll(r.Permissions)
}

// Update changes the given fields of a role.
func (m *RBACManager) Update(ctx context.Context, tenantID, key string, changes Changes) (Role, error) {
	return m.edit(ctx, tenantID, key, changes.applyTo)
}

// AddPermissions gives a role more permissions.
func (m *RBACManager) AddPermissions(ctx context.Context, tenantID, key string, codes []string) (Role, error) {
	return m.edit(ctx, tenantID, key, func(r *Role) { r.Permissions = slices.Concat(r.Permissions, codes) })
}

// RemovePermissions removes permissions from a role. It fails if a wildcard would still grant one of them, so success means that they are gone.
func (m *RBACManager) RemovePermissions(ctx context.Context, tenantID, key string, codes []string) (role Role, err error) {
	if err := authority.CheckPermissions(codes); err != nil {
		return Role{}, bind.Invalid("permissions", err)
	}
	err = m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		role, err = m.edit(tx.Context(), tenantID, key, func(r *Role) { r.Permissions = without(r.Permissions, codes) })
		for _, code := range codes {
			if err == nil && permission.Granted(role.Permissions, code) {
				err = bind.Invalid("permissions", kit.Because(kit.ReasonNotAllowed, errors.New("names "+code+", which a wildcard of this role grants; remove the wildcard too")))
			}
		}
		return err
	})
	return role, err
}

func without(items, unwanted []string) []string {
	return slices.DeleteFunc(append([]string{}, items...), func(item string) bool { return slices.Contains(unwanted, item) })
}

// Delete removes a role from the tenant and from its holders, and returns it.
func (m *RBACManager) Delete(ctx context.Context, tenantID, key string) (role Role, err error) {
	err = m.change(ctx, tenantID, func(tx *database.Tx, stored map[string]Role) error {
		if role, err = editable(ctx, stored, key); err != nil {
			return err
		}
		if err := deleteRole(tx, key); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Deleted{Role: role})
	})
	return role, err
}

func (m *RBACManager) edit(ctx context.Context, tenantID, key string, apply func(*Role)) (role Role, err error) {
	err = m.change(ctx, tenantID, func(tx *database.Tx, stored map[string]Role) error {
		if role, err = editable(ctx, stored, key); err != nil {
			return err
		}
		apply(&role)
		if role, err = role.checked(ctx); err != nil {
			return err
		}
		if gained, wider := widening(stored[key], role); wider {
			if err := authority.Empower(kit.CallerFrom(ctx).Principal, m.Now(), gained); err != nil {
				return err
			}
		}
		if err := putRole(tx, role); err != nil {
			return err
		}
		return m.publishUpdate(tx, stored[key], role)
	})
	return role, err
}

// widening reports whether an edit makes a role grant more or reach more users, and returns the permissions that someone gains by it.
func widening(before, after Role) (gained []string, wider bool) {
	roomier := before.MaxUsers != 0 && (after.MaxUsers == 0 || after.MaxUsers > before.MaxUsers)
	if roomier || after.IsDefault && !before.IsDefault || after.SelfAssignable && !before.SelfAssignable {
		return after.Permissions, true
	}
	gained = slices.DeleteFunc(slices.Clone(after.Permissions), func(code string) bool { return permission.Granted(before.Permissions, code) })
	return gained, len(gained) > 0
}

func editable(ctx context.Context, stored map[string]Role, key string) (Role, error) {
	role, found := stored[key]
	if !found {
		return Role{}, ErrNotFound
	}
	err := kit.CallerFrom(ctx).Principal.RequireAll(role.Permissions)
	if err == nil && role.IsSystem {
		err = ErrSystemRole
	}
	return role, err
}

func (m *RBACManager) publishUpdate(tx *database.Tx, before, after Role) error {
	bus := m.Params().Events
	if !slices.Equal(before.Permissions, after.Permissions) {
		err := bus.Publish(tx, PermissionsUpdated{
			Key: after.Key, Added: without(after.Permissions, before.Permissions), Removed: without(before.Permissions, after.Permissions),
		})
		if err != nil {
			return err
		}
	}
	if before.Permissions = after.Permissions; reflect.DeepEqual(before, after) {
		return nil
	}
	return bus.Publish(tx, Updated{Role: after})
}

// change runs work on the tenant's roles under the lock, and invalidates their cache.
func (m *RBACManager) change(ctx context.Context, tenantID string, work func(*database.Tx, map[string]Role) error) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.Lock(tx); err != nil {
			return err
		}
		stored, err := loadRoles(tx)
		if err != nil {
			return err
		}
		if err := work(tx, stored); err != nil {
			return err
		}
		return m.cache.Invalidate(tx, cacheKey)
	})
}
