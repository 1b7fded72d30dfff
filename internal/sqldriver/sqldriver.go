// Package sqldriver is the contract between the database module and its
// drivers, which live apart so that a binary links only those it names.
package sqldriver

import (
	"context"
	"database/sql"

	"gorm.io/gorm"
)

// Target is a database as the settings name it.
type Target struct {
	URL     string
	DataDir string
}

// Driver opens one kind of database. None of its errors quotes a password.
type Driver interface {
	// Dialect is "sqlite" or "postgres".
	Dialect() string
	// Describe checks the target without connecting, and names it for people.
	// Its error completes "database.url takes ...".
	Describe(Target) (string, error)
	// Absent reports whether Open would have to create the database.
	Absent(Target) bool
	// Open returns a pool that has not connected yet.
	Open(Target) (*sql.DB, error)
	// Dialector adapts a pool from Open to GORM.
	Dialector(*sql.DB) gorm.Dialector
	// LockSchema waits until no other process is migrating. The lock dies with
	// the process that holds it.
	LockSchema(context.Context, Target) (release func(), err error)
	// Unavailable reports whether err means an outage and not a wrong statement.
	// A broken foreign key counts: it is a tenant or a user deleted under a
	// request, whose retry will be told so.
	Unavailable(err error) bool
}

// Holder returns the release function of a lock that lasts as long as tx does.
func Holder(tx *sql.Tx, pool *sql.DB) func() {
	return func() {
		_ = tx.Rollback()
		_ = pool.Close()
	}
}
