package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	gormsqlite "github.com/libtnb/sqlite"
	"gorm.io/gorm"
	engine "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/database"
)

// synchronous(FULL) makes an acknowledged sign-out survive a loss of power.
// secure_delete keeps an erased user out of the file's free pages.
// Each connection has its own page cache, and a write by another empties it, so it is small.
// Times are compared as text, so they are all written in UTC.
const commonOptions = "_pragma=busy_timeout(10000)&_pragma=synchronous(FULL)" +
	"&_pragma=secure_delete(ON)&_pragma=foreign_keys(ON)&_pragma=cache_size(-512)&_txlock=immediate&_time_format=sqlite&_timezone=UTC"

// The journal mode is written into the file.
const options = commonOptions + "&_pragma=journal_mode(WAL)"

// Driver lets the database module open SQLite.
func Driver() database.Option { return database.WithDriver(driver{}) }

type driver struct{ adopted string }

func (driver) Dialect() string { return string(database.SQLite) }

func (driver) Adopt(pool *sql.DB) (sqldriver.Driver, error) {
	if _, ours := pool.Driver().(*engine.Driver); !ours {
		return nil, nil
	}
	var path string
	err := pool.QueryRow("SELECT file FROM pragma_database_list WHERE name = 'main'").Scan(&path)
	if err == nil && path == "" {
		err = errors.New("it is in memory, and Latchkey needs a file")
	}
	return driver{path}, err
}

func (d driver) pathOf(target sqldriver.Target) string {
	if target.URL == "" {
		return cmp.Or(d.adopted, filepath.Join(target.DataDir, "latchkey.db"))
	}
	return strings.TrimPrefix(strings.TrimPrefix(target.URL, "sqlite:"), "//")
}

func (d driver) Describe(target sqldriver.Target) (string, error) {
	path := d.pathOf(target)
	if target.URL != "" && (path == "" || path == ":memory:" || strings.Contains(path, "?")) {
		return "", errors.New("the path of a file after sqlite:, with no options")
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return "SQLite at " + path, nil
}

func (d driver) Absent(target sqldriver.Target) bool {
	_, err := os.Stat(d.pathOf(target))
	return errors.Is(err, fs.ErrNotExist)
}

func (d driver) Open(target sqldriver.Target) (*sql.DB, error) {
	if target.AsFound {
		return open(d.pathOf(target), commonOptions)
	}
	return open(d.pathOf(target), options)
}

func open(path, options string) (*sql.DB, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	// SQLite would make the file readable by everybody. O_EXCL keeps this from
	// opening one that exists: closing it would drop the process's locks on it.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600) //nolint:gosec // The operator names the file.
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	connector, err := engine.NewConnector("file:" + url.PathEscape(path) + "?" + options)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(keepingConnector{connector}), nil
}

func (driver) Dialector(pool *sql.DB) gorm.Dialector {
	return gormsqlite.New(gormsqlite.Config{Conn: pool})
}

func (driver) WriteOne(ctx context.Context, pool *sql.DB, _, statement string, args []any) (int64, error) {
	result, err := pool.ExecContext(ctx, statement, args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// BulkTuning takes 16 MiB of cache, which holds the upper levels of the indexes. It
// pauses for just over the 100 ms at which waiting writers look for their turn.
func (driver) BulkTuning() sqldriver.BulkTuning {
	return sqldriver.BulkTuning{Prelude: "PRAGMA cache_size = -16384", Pause: 110 * time.Millisecond}
}

// LockSchema uses a transaction on a second, empty database as a file lock
// that works wherever SQLite does.
func (d driver) LockSchema(ctx context.Context, target sqldriver.Target) (func(), error) {
	pool, err := open(d.pathOf(target)+".lock", "_pragma=busy_timeout(250)&_txlock=immediate")
	if err != nil {
		return nil, err
	}
	for {
		tx, err := pool.BeginTx(ctx, nil)
		if err == nil {
			return sqldriver.Holder(tx, pool), nil
		}
		if code(err) != codes.SQLITE_BUSY {
			return nil, errors.Join(err, pool.Close())
		}
	}
}

func (driver) Unavailable(err error) bool {
	if failure, ok := errors.AsType[*engine.Error](err); ok && failure.Code() == codes.SQLITE_CONSTRAINT_FOREIGNKEY {
		return true
	}
	switch code(err) {
	case codes.SQLITE_BUSY, codes.SQLITE_LOCKED, codes.SQLITE_INTERRUPT,
		codes.SQLITE_IOERR, codes.SQLITE_FULL, codes.SQLITE_CANTOPEN:
		return true
	}
	return false
}

// code returns the primary result code, which is the low byte of an extended one.
func code(err error) int {
	if failure, ok := errors.AsType[*engine.Error](err); ok {
		return failure.Code() & 0xFF
	}
	return codes.SQLITE_OK
}
