package tenant

import (
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const table = "lk_tenants"

type tenantRow struct {
	Tenant
	HasPolicy   bool
	EnforcesSSO bool `gorm:"column:enforces_sso"`
	DomainList  string
}

const selectTenant = `SELECT name, status, created_at, updated_at, has_policy, enforces_sso,
	(SELECT coalesce(string_agg(domain, ' '), '') FROM ` + domainTable + ` WHERE owner_id = $1) FROM ` + table + ` WHERE id = $1`

func queryTenant(id, _ string) (pipeline.Statement, func() (tenantRow, error)) {
	t, found := tenantRow{Tenant: Tenant{ID: id}}, false
	scan := func(row pipeline.Row) error {
		err := row.Scan(&t.Name, (*string)(&t.Status), &t.CreatedAt, &t.UpdatedAt, &t.HasPolicy, &t.EnforcesSSO, &t.DomainList)
		found = err == nil
		return err
	}
	return pipeline.Statement{SQL: selectTenant, Args: []any{id}, Each: scan}, func() (tenantRow, error) {
		if !found {
			return tenantRow{}, ErrNotFound
		}
		return t.whole(), nil
	}
}

func findTenant(tx *database.Tx) (tenantRow, error) {
	return cache.Query[tenantRow](queryTenant).In(tx, cacheKey)
}

func listIDs(tx *database.Tx) (ids []string, err error) {
	err = tx.DB().Table(table).Order("id").Pluck("id", &ids).Error
	return ids, err
}

func insertTenant(tx *database.Tx, t Tenant) error {
	result := tx.DB().Table(table).Clauses(clause.OnConflict{DoNothing: true}).Create(&t)
	if result.Error == nil && result.RowsAffected == 0 {
		return ErrExists.About("id", kit.ReasonTaken)
	}
	return result.Error
}

func listTenants(tx *database.Tx, page kit.Page) ([]Tenant, kit.PageInfo, error) {
	rows, info, err := database.Paged[tenantRow](withDomains(tx), "id", page)
	tenants := make([]Tenant, len(rows))
	for i, row := range rows {
		tenants[i] = row.whole().Tenant
	}
	return tenants, info, err
}

func updateTenant(tx *database.Tx, t Tenant) error {
	return tx.DB().Exec("UPDATE "+table+" SET name = ?, status = ?, updated_at = ? WHERE id = ?", t.Name, string(t.Status), t.UpdatedAt, t.ID).Error
}

// deleteTenant also deletes every module's rows for the tenant, through their foreign keys.
func deleteTenant(tx *database.Tx) error {
	return tx.DB().Exec("DELETE FROM "+table+" WHERE id = ?", tx.TenantID()).Error
}

// mark is the column of a rule that not every binary can enforce.
type mark string

const (
	hasPolicy   mark = "has_policy"
	enforcesSSO mark = "enforces_sso"
)

func setMark(tx *database.Tx, which mark, on bool) error {
	return tx.DB().Exec("UPDATE "+table+" SET "+string(which)+" = ? WHERE id = ?", on, tx.TenantID()).Error
}

func someMarked(tx *database.Tx, which mark) (ids []string, err error) {
	err = tx.DB().Table(table).Where(string(which)).Order("id").Limit(5).Pluck("id", &ids).Error
	return ids, err
}
