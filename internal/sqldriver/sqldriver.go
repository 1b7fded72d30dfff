// Package sqldriver is the contract between the database module and its
// drivers, which live apart so that a binary links only those it names.
package sqldriver

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/pipeline"
)

// Target is a database as the settings name it.
type Target struct {
	URL     string
	DataDir string
	// Lifetime is how long a connection to a server is used.
	Lifetime time.Duration
	// AsFound opens a file without changing how it is stored, for a command that only reads.
	AsFound bool
}

// Driver opens one kind of database. None of its errors quotes a password.
type Driver interface {
	// Dialect is "sqlite" or "postgres".
	Dialect() string
	// Describe checks the target without connecting, and names it for people.
	// Its error completes "database.url takes ...".
	Describe(Target) (string, error)
	// Adopt returns a driver for which a Target with no URL is the database of an
	// application's own pool, or nil if the pool is not of this driver's library.
	Adopt(*sql.DB) (Driver, error)
	// Absent reports whether Open would have to create the database.
	Absent(Target) bool
	// Open returns a pool that has not connected yet.
	Open(Target) (*sql.DB, error)
	// Dialector adapts a pool from Open to GORM.
	Dialector(*sql.DB) gorm.Dialector
	// WriteOne runs one statement as a whole transaction of a tenant, in one round
	// trip, and returns how many rows it changed. Parameters are written $1, $2.
	WriteOne(ctx context.Context, pool *sql.DB, tenantID, statement string, args []any) (int64, error)
	// LockSchema waits until no other process is migrating. The lock dies with
	// the process that holds it.
	LockSchema(context.Context, Target) (release func(), err error)
	// Unavailable reports whether err means an outage and not a wrong statement. A foreign key violation counts,
	// because it means that a tenant or a user was deleted during a request, and a retry will report that.
	Unavailable(err error) bool
}

// Server is a Driver whose database is a server. A server has standbys, other roles
// and defaults of its own, whereas an embedded database has only what Open sets.
type Server interface {
	// Guard returns a view of a pool from Open, and closing it closes the pool. Every
	// statement sent through it runs on a server that takes writes, at read committed
	// and with a durable commit, whatever the server's defaults are.
	Guard(*sql.DB) *sql.DB
	// OpenForMigrations returns a guarded pool whose transactions make Latchkey's
	// tables without the grants that default privileges give to other roles.
	OpenForMigrations(context.Context, Migration) (*sql.DB, error)
	// Review returns what is unsafe in the set-up that a target's guarded pool leads to.
	Review(context.Context, *sql.DB, Target) ([]Flaw, error)
	// ThroughPooler connects, and reports whether the connection goes through a pooler. It also returns an error for a URL that cannot work through one.
	ThroughPooler(context.Context, Target) (bool, error)
}

// ErrNoSchema is returned when a Server has no schema in which to create tables.
var ErrNoSchema = errors.New("search_path names no schema that exists and that the role may use")

// Embedded is a Driver whose database is a file.
type Embedded interface {
	// CheckAccess returns why this process could not make the database, or write to it. It opens nothing.
	CheckAccess(Target) error
	// FindDamage reads the whole database, and describes the first fault in it. It returns "" for none.
	FindDamage(context.Context, *sql.DB) (string, error)
}

// Tuned is a Driver that needs care during an import.
type Tuned interface{ BulkTuning() BulkTuning }

// BulkTuning is how to run many large transactions in a row. The zero value asks for nothing.
type BulkTuning struct {
	// Prelude is a statement with which each transaction starts.
	Prelude string
	// Pause is the least time between two transactions that write, so that other writers get a turn.
	Pause time.Duration
}

// Migration says where migrations run.
type Migration struct {
	// Direct is where they run, and Pooled where requests do.
	Direct, Pooled Target
}

// Flaw is a warning for the operator, with the SQL that fixes it if there is any.
type Flaw struct {
	Subject      Subject
	Message, SQL string
}

// Subject is what a flaw is in. It names a check of the doctor command.
type Subject string

// The subjects.
const (
	Role        Subject = "role"
	Grants      Subject = "grants"
	RowSecurity Subject = "row_security"
	Settings    Subject = "settings"
	Pooler      Subject = "pooler"
)

// Holder returns the release function of a lock that lasts as long as tx does.
func Holder(tx *sql.Tx, pool *sql.DB) func() {
	return func() {
		_ = tx.Rollback()
		_ = pool.Close()
	}
}

// Migrator migrates tables that a library keeps in its own way.
type Migrator interface {
	// GetVersions returns the version that is stored and the highest that is known.
	GetVersions(context.Context) (stored, known int64, err error)
	// Up applies what is pending, and returns its names.
	Up(context.Context) ([]string, error)
}

// Plumbing is what the database module does for Latchkey's other infrastructure.
type Plumbing struct {
	// Writer returns the pool that Write uses, from OnStart on. On SQLite it is one connection.
	Writer func() (*sql.DB, error)
	// OpenDirect opens a pool on database.direct_url, for work that must not queue
	// behind requests or pass through a pooler. It is not guarded. The caller closes it.
	OpenDirect func() (*sql.DB, error)
	// WriteOne is [Driver.WriteOne] on that pool. It is for a statement that changes
	// one row, and so cannot deadlock, and never joins a transaction.
	WriteOne func(ctx context.Context, tenantID, statement string, args ...any) (int64, error)
	// LookUp runs short queries of a tenant in one round trip, or in the context's transaction.
	// A statement's Each may be called twice for a row, and after an error even once LookUp has returned.
	LookUp func(ctx context.Context, tenantID string, statements ...pipeline.Statement) error
	// DropIdle closes the connections that are not in use.
	DropIdle func()
	// AddMigrator is AddMigrations for a library's tables. open is called under the lock.
	AddMigrator func(owner string, open func(*sql.DB) (Migrator, error)) error
	// Sweep deletes the expired rows of these tenants.
	Sweep func(ctx context.Context, tenantIDs []string) error
	// Bulk is the driver's tuning for imports.
	Bulk BulkTuning
}
