package database

import (
	"fmt"

	"go.uber.org/fx"
	"gorm.io/gorm"
)

type ownDB struct{ db *gorm.DB }

// Use puts Latchkey's tables into the database of an application's own GORM handle, instead of the one at database.url.
//
// Latchkey opens its own connections to that database, since it depends on their settings and must keep hashes out of the application's query log.
// db must use pgx, as gorm.io/driver/postgres does, or modernc.org/sqlite, as github.com/libtnb/sqlite does.
func Use(db *gorm.DB) fx.Option { return fx.Supply(&ownDB{db}) }

func (m *Database) adopt(db *gorm.DB) error {
	if m.pooled.URL != "" {
		return fmt.Errorf("%s is set, and database.Use names a database too; keep one", m.GetConfigPath("url"))
	}
	pool, err := db.DB()
	for i := 0; i < len(m.drivers) && m.driver == nil && err == nil; i++ {
		m.driver, err = m.drivers[i].Adopt(pool)
	}
	if err == nil && m.driver == nil {
		// Two SQLite libraries in one process do not see each other's locks, and would corrupt the file.
		err = fmt.Errorf("its driver is %T; open it with gorm.io/driver/postgres or github.com/libtnb/sqlite, "+
			"and give that database's Driver() to database.Module", pool.Driver())
	}
	if err != nil {
		return fmt.Errorf("database.Use cannot use this database: %w", err)
	}
	return nil
}
