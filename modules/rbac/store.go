package rbac

import (
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

const table = "lk_roles"

type roleRow struct {
	TenantID       string `gorm:"primaryKey"`
	Key            string `gorm:"primaryKey"`
	Name           string
	Description    string
	Permissions    database.List[string]
	IsSystem       bool
	IsDefault      bool
	SelfAssignable bool
	MaxUsers       int
}

const selectRoles = "SELECT key, name, description, permissions, is_system, is_default, self_assignable, max_users FROM " + table + " WHERE tenant_id = $1"

func queryRoles(tenantID, _ string) (pipeline.Statement, func() (map[string]Role, error)) {
	roles := map[string]Role{}
	scan := func(row pipeline.Row) error {
		var r Role
		err := row.Scan(&r.Key, &r.Name, &r.Description, (*database.List[string])(&r.Permissions), &r.IsSystem, &r.IsDefault, &r.SelfAssignable, &r.MaxUsers)
		if err == nil {
			roles[r.Key] = r
		}
		return err
	}
	return pipeline.Statement{SQL: selectRoles, Args: []any{tenantID}, Each: scan}, func() (map[string]Role, error) { return roles, nil }
}

func loadRoles(tx *database.Tx) (map[string]Role, error) {
	return cache.Query[map[string]Role](queryRoles).In(tx, cacheKey)
}

func putRole(tx *database.Tx, r Role) error {
	return tx.DB().Table(table).Clauses(clause.OnConflict{UpdateAll: true}).Create(&roleRow{
		TenantID: tx.TenantID(), Key: r.Key, Name: r.Name, Description: r.Description, Permissions: r.Permissions,
		IsSystem: r.IsSystem, IsDefault: r.IsDefault, SelfAssignable: r.SelfAssignable, MaxUsers: r.MaxUsers,
	}).Error
}

func deleteRole(tx *database.Tx, key string) error {
	return tx.Table(table).Where("key = ?", key).Delete(nil).Error
}
