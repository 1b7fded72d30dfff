// Package database opens SQLite or PostgreSQL, applies each module's migrations, and provides transactions that
// are scoped to a tenant.
//
// core.Modules and app.Modules include it. app.Modules has both drivers, and core.Modules takes the ones that
// you want, as in core.Modules(postgres.Driver()). Its settings are under "database". [Use] puts the tables into
// the database of your own GORM handle instead.
//
// The module provides [Database]. Declare a module's tables with [Database.AddMigrations], and access them
// through [Database.Read] and [Database.Write]:
//
//	err := db.Read(ctx, tenantID, func(tx *database.Tx) error {
//		return tx.Table("patients").Find(&patients).Error
//	})
//
// [Tx.Table] adds the tenant to the query. On PostgreSQL the transaction also sets its tenant for row-level
// security, which protects even a query that omits the condition.
//
// [Tx.Context] carries the transaction. Any work that is given that context joins it, so one module's change and
// another's reaction commit together. Inside a transaction, always pass that context on. SQLite has only one
// writer, so a second transaction would wait for the first until it timed out.
//
// On PostgreSQL these transactions run at read committed, commit durably and are refused on a standby, whatever
// the server's defaults are.
//
// A database outage is returned as kit.ErrUnavailable, never as a missing row.
package database
