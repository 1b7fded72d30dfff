package database

import (
	"context"
	"errors"
	"fmt"

	"gorm.io/gorm"
)

// place is where a URL leads on PostgreSQL.
type place struct {
	// server is the server's start time, because a copy of a cluster keeps every id.
	server, database string
	// tables is the id of a table of versions, or 0 where the role sees none.
	tables int64
}

func placeOf(db *gorm.DB) (p place, err error) {
	err = db.Raw(`SELECT extract(epoch FROM pg_postmaster_start_time())::text, current_database(),
		(SELECT coalesce(min(oid::bigint), 0) FROM pg_class WHERE starts_with(relname, ?) AND pg_table_is_visible(oid))`, versionTable).
		Row().Scan(&p.server, &p.database, &p.tables)
	return p, err
}

// astray is the error for a database.url that leads to a different database than migrations and the change feed use.
type astray struct {
	url, directURL string
	// lacksTables is true where requests would find none.
	lacksTables bool
}

func (a astray) Error() string {
	return fmt.Sprintf("%s leads elsewhere than %s; both must name one database, with the same search_path, and the role needs USAGE on the schema", a.url, a.directURL)
}

// checkSameDatabase takes a connection through database.url.
func (m *Database) checkSameDatabase(ctx context.Context, db *gorm.DB) error {
	if m.direct == m.pooled {
		return nil
	}
	direct, release, err := m.visit(ctx, m.direct)
	if err != nil {
		return fmt.Errorf("cannot connect through %s: %w", m.GetConfigPath("direct_url"), err)
	}
	defer release()
	here, err := placeOf(db)
	there, thereErr := placeOf(direct)
	if err = errors.Join(err, thereErr); err != nil || here == there {
		return err
	}
	return astray{m.GetConfigPath("url"), m.GetConfigPath("direct_url"), here.tables == 0 && there.tables != 0}
}

// settleDirect ignores a database.direct_url that leads to another installation, whose change feed would never report a
// sign-out in this one. Start-up continues, since earlier releases started with such settings.
func (m *Database) settleDirect(ctx context.Context) error {
	err := m.checkSameDatabase(ctx, m.shared.WithContext(ctx))
	if found, ok := errors.AsType[astray](err); ok && !found.lacksTables {
		m.Logger().Warn(found.Error() + ". The change feed goes through " + found.url + ", whose tables get no migrations")
		m.feedIsPooled = true
		return nil
	}
	return err
}
