package rbac

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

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

func (m *RBACManager) readDeclarations() error {
	if err := checkPermissions(m.settings.Permissions); err != nil {
		return fmt.Errorf("%s %w", m.GetConfigPath("permissions"), err)
	}
	for _, key := range slices.Sorted(maps.Keys(m.settings.Roles)) {
		d := m.settings.Roles[key]
		role, problems := Role{
			Key: key, Name: d.Name, Description: d.Description, Permissions: d.Permissions, IsSystem: true,
			// Giving permissions to "user" must not leave new users with no role.
			IsDefault: d.IsDefault || key == UserRole, SelfAssignable: d.SelfAssignable, MaxUsers: d.MaxUsers,
		}.clean()
		if key == AdminRole {
			return fmt.Errorf("%s is built in and cannot be declared; choose another key", m.GetConfigPath("roles."+key))
		}
		if err := problems.Err(); err != nil {
			return fmt.Errorf("%s: %w", m.GetConfigPath("roles."+key), err)
		}
		m.declared = append(m.declared, role)
	}
	return nil
}

// plan returns the roles to write into a tenant that has stored.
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
	// A role that left the settings keeps its holders and becomes an ordinary
	// one, so that one start with the wrong file loses nothing.
	for key, role := range stored {
		if _, declared := m.settings.Roles[key]; role.IsSystem && !declared && key != AdminRole {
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
			err = m.Params().Database.Write(ctx, id, func(tx *database.Tx) error { return m.declareIn(tx, changes) })
		}
		if err != nil {
			return fmt.Errorf("cannot declare the roles of tenant %s: %w", id, err)
		}
	}
	return nil
}

func (m *RBACManager) declareIn(tx *database.Tx, changes plan) error {
	if err := m.Lock(tx); err != nil {
		return err
	}
	stored, err := loadRoles(tx)
	if err != nil {
		return err
	}
	for _, role := range changes(stored) {
		if stored[role.Key].IsSystem && !role.IsSystem {
			m.Logger().Warn("A role is no longer in the settings; it keeps its permissions and holders until it is deleted",
				zap.String("tenant_id", tx.TenantID()), zap.String("role", role.Key))
		}
		if err := putRole(tx, role); err != nil {
			return err
		}
	}
	return m.cache.Invalidate(tx, cacheKey)
}
