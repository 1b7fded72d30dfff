package database

import (
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/kit"
)

// One runs a query for at most one row, and reports whether there was one.
func One[Row any](query *gorm.DB) (row Row, found bool, err error) {
	result := query.Limit(1).Find(&row)
	return row, result.RowsAffected == 1, result.Error
}

// Paged counts the rows of a query and returns one page of them. order is SQL,
// so it never comes from a client, and it must leave no ties.
func Paged[Row any](query *gorm.DB, order string, page kit.Page) (rows []Row, info kit.PageInfo, err error) {
	query = query.Session(&gorm.Session{})
	var total int64
	if err := query.Count(&total).Error; err != nil {
		return nil, info, err
	}
	rows, info = []Row{}, page.Of(total)
	if total == 0 {
		return rows, info, nil
	}
	err = query.Order(order).Limit(info.PageSize).Offset((info.Page - 1) * info.PageSize).Find(&rows).Error
	return rows, info, err
}

// OrMissing returns a statement's error, or missing if it found or changed no row.
func OrMissing(result *gorm.DB, missing error) error {
	if result.Error == nil && result.RowsAffected == 0 {
		return missing
	}
	return result.Error
}
