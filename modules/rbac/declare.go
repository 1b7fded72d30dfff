package rbac

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/database"
)

type declaredRole struct {
	Name           string   `setting:"name"`
	Description    string   `setting:"description"`
	Permissions    []string `setting:"permissions"`
	IsDefault      bool     `setting:"is_default"`
	SelfAssignable bool     `setting:"self_assignable"`
	MaxUsers       int      `setting:"max_users" min:"0"`
}

func builtIn() []Role {
	return []Role{
		{Key: AdminRole, Name: "Administrator", Description: "May do everything", Permissions: []string{"*"}, IsSystem: true},
		{Key: UserRole, Name: "User", Description: "Given to new users", Permissions: []string{}, IsDefault: true},
	}
}

// DeclareRoles gives every tenant these roles. One in the settings with the same key wins.
func DeclareRoles(roles ...Role) fx.Option {
	return fx.Provide(fx.Annotated{Group: "rbac.roles,flatten", Target: func() []Role { return roles }})
}

func (m *RBACManager) readDeclarations() error {
	m.declared = map[string]Role{}
	for _, role := range m.Params().DeclaredRoles {
		// fx supplies them in no fixed order, so neither of two declarations could reliably win.
		if _, twice := m.declared[role.Key]; twice {
			return fmt.Errorf("the role %s is declared twice", role.Key)
		}
		if err := m.declare("the role "+role.Key, role); err != nil {
			return err
		}
	}
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(m.settings.Roles)) {
		d := m.settings.Roles[key]
		mistakes = append(mistakes, m.declare(m.GetConfigPath("roles."+key), Role{
			Key: key, Name: d.Name, Description: d.Description, Permissions: d.Permissions,
			IsDefault: d.IsDefault, SelfAssignable: d.SelfAssignable, MaxUsers: d.MaxUsers,
		}))
	}
	return errors.Join(append(mistakes, m.readCatalogue())...)
}

func (m *RBACManager) declare(where string, role Role) error {
	if role.Key == AdminRole {
		return fmt.Errorf("%s is built in and cannot be declared; choose another key", where)
	}
	// Giving permissions to "user" must not leave new users with no role.
	role.IsSystem, role.IsDefault = true, role.IsDefault || role.Key == UserRole
	role, problems := role.clean()
	if err := problems.Err(); err != nil {
		return fmt.Errorf("%s: %w", where, err)
	}
	m.declared[role.Key] = role
	return nil
}

// plan returns the roles to write into a tenant, given those that it has stored.
type plan func(stored map[string]Role) []Role

func (m *RBACManager) missing(stored map[string]Role) []Role {
	var roles []Role
	// admin cannot be deleted, so a tenant without it is new.
	if _, started := stored[AdminRole]; !started {
		roles = builtIn()
	}
	for _, role := range m.declared {
		if _, exists := stored[role.Key]; !exists {
			roles = append(roles, role)
		}
	}
	return roles
}

func (m *RBACManager) outdated(stored map[string]Role) []Role {
	var roles []Role
	for _, role := range m.declared {
		if !reflect.DeepEqual(stored[role.Key], role) {
			roles = append(roles, role)
		}
	}
	// A role that was removed from the settings keeps its users and becomes an ordinary role, so that starting once with the wrong file loses nothing.
	for key, role := range stored {
		if _, declared := m.declared[key]; role.IsSystem && !declared && key != AdminRole {
			role.IsSystem = false
			roles = append(roles, role)
		}
	}
	return roles
}

func (m *RBACManager) declareEverywhere(ctx context.Context, changes plan) error {
	ids, err := m.Params().Tenants.IDs(ctx)
	if err != nil {
		return err
	}
	for _, id := range ids {
		stored, err := m.cache.Get(ctx, id, cacheKey)
		if err == nil && len(changes(stored)) > 0 {
			err = m.declareIn(ctx, id, changes)
		}
		if err != nil {
			return fmt.Errorf("cannot declare the roles of tenant %s: %w", id, err)
		}
	}
	return nil
}

func (m *RBACManager) declareIn(ctx context.Context, tenantID string, changes plan) error {
	return m.change(ctx, tenantID, func(tx *database.Tx, stored map[string]Role) error {
		for _, role := range changes(stored) {
			before, exists := stored[role.Key]
			if before.IsSystem && !role.IsSystem {
				m.Logger().Warn("A role is no longer in the settings; it keeps its permissions and holders until it is deleted",
					zap.String("tenant_id", tenantID), zap.String("role", role.Key))
			}
			// A new role has no users, and is written before subscribers have started, so it needs no event.
			err := putRole(tx, role)
			if err == nil && exists {
				err = m.publishUpdate(tx, before, role)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}
