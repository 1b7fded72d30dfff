package rbac

import (
	"gorm.io/gorm/clause"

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

func loadRoles(tx *database.Tx) (map[string]Role, error) {
	var rows []roleRow
	err := tx.Table(table).Find(&rows).Error
	roles := make(map[string]Role, len(rows))
	for _, r := range rows {
		roles[r.Key] = Role{
			Key: r.Key, Name: r.Name, Description: r.Description, Permissions: r.Permissions,
			IsSystem: r.IsSystem, IsDefault: r.IsDefault, SelfAssignable: r.SelfAssignable, MaxUsers: r.MaxUsers,
		}
	}
	return roles, err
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
