package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/kit"
)

// unready is why a database cannot be inspected. The database's own checks report it.
type unready string

func (u unready) Error() string { return string(u) }

const (
	errNoConnection unready = "there is no connection to the database"
	errNotMigrated  unready = "the database has no tables yet, or those of another release"
)

// Inspect is Read for a [kit.Diagnoser]. It works without OnStart, and neither creates nor migrates the database.
func (m *Database) Inspect(ctx context.Context, tenantID string, work func(*Tx) error) error {
	if m.driver.Absent(m.pooled) {
		return unready("there is no database yet")
	}
	db, release, err := m.visit(ctx, m.pooled)
	if err != nil {
		return errNoConnection
	}
	defer release()
	if err = m.run(ctx, db, false, tenantID, work); err != nil {
		if pending, stateErr := m.pendingOwners(ctx); stateErr != nil || len(pending) > 0 {
			return errNotMigrated
		}
	}
	return err
}

// NotInspected returns the finding for an error from [Database.Inspect]. The check is skipped if the
// database's own checks already report the cause, and fails otherwise.
func NotInspected(check kit.Check, err error) kit.Finding {
	if _, reported := errors.AsType[unready](err); reported {
		return check.Skip("Not checked, because %v", err)
	}
	return check.Fail("Cannot read the database: %v", causeOf(err))
}

// causeOf removes the client-facing message that a transaction wraps around an outage.
func causeOf(err error) error {
	if refusal, ok := errors.AsType[*kit.Error](err); ok && refusal.Unwrap() != nil {
		return refusal.Unwrap()
	}
	return err
}

// visit opens a connection of its own, guarded as those of requests are.
func (m *Database) visit(ctx context.Context, target sqldriver.Target) (db *gorm.DB, release func(), err error) {
	if err := m.checkAccess(); err != nil { // SQLite would open it for reading, and leave files behind.
		return nil, nil, err
	}
	target.AsFound = true
	pool, err := m.driver.Open(target)
	if err != nil {
		return nil, nil, err
	}
	if server, ok := m.driver.(sqldriver.Server); ok {
		pool = server.Guard(pool)
	}
	release = func() { _ = pool.Close() }
	if err = pool.PingContext(ctx); err == nil {
		db, err = m.openGORM(pool)
	}
	if err != nil {
		release()
		return nil, nil, err
	}
	return db.WithContext(ctx), release, nil
}

func (m *Database) checkAccess() error {
	if file, ok := m.driver.(sqldriver.Embedded); ok {
		return file.CheckAccess(m.pooled)
	}
	return nil
}

func poolOf(db *gorm.DB) *sql.DB {
	pool, _ := db.DB() // Ours are all opened on one.
	return pool
}

// pendingOwners returns the modules that have migrations to apply.
func (m *Database) pendingOwners(ctx context.Context) (owners []string, err error) {
	db, release, err := m.visit(ctx, m.direct)
	if err != nil {
		return nil, fmt.Errorf("cannot connect through %s: %w", m.GetConfigPath("direct_url"), err)
	}
	defer release()
	for _, s := range m.schemas {
		// Asking goose for a version would make its table.
		if s.table != "" && !db.Migrator().HasTable(s.table) {
			owners = append(owners, s.owner)
		} else if state, err := m.checkedProvider(ctx, poolOf(db), s); err != nil {
			return nil, err
		} else if state.stored < state.known {
			owners = append(owners, s.owner)
		}
	}
	return owners, nil
}
