package tenant

import (
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/modules/database"
)

const table = "lk_tenants"

func findTenant(tx *database.Tx) (Tenant, error) {
	t, found, err := database.One[Tenant](tx.DB().Table(table).Where("id = ?", tx.TenantID()))
	if err == nil && !found {
		err = ErrNotFound
	}
	return t, err
}

func listIDs(tx *database.Tx) (ids []string, err error) {
	err = tx.DB().Table(table).Order("id").Pluck("id", &ids).Error
	return ids, err
}

func insertTenant(tx *database.Tx, t Tenant) error {
	result := tx.DB().Table(table).Clauses(clause.OnConflict{DoNothing: true}).Create(&t)
	if result.Error == nil && result.RowsAffected == 0 {
		return ErrExists
	}
	return result.Error
}
