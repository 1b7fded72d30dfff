// Package postgres is the database module's driver for PostgreSQL 13 and later.
package postgres

import (
	"cmp"
	"context"
	"database/sql"
	sqlapi "database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
	gormpostgres "gorm.io/driver/postgres"
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/database"
)

const (
	connectTimeout = 5 * time.Second
	lockRetry      = 100 * time.Millisecond
)

// Driver lets the database module open PostgreSQL.
func Driver() database.Option { return database.WithDriver(driver{}) }

type driver struct{ adopted *pgx.ConnConfig }

func (driver) Dialect() string { return string(database.Postgres) }

func (driver) Adopt(pool *sql.DB) (sqldriver.Driver, error) {
	if _, ours := pool.Driver().(*stdlib.Driver); !ours {
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), connectTimeout)
	defer cancel()
	conn, err := pool.Conn(ctx)
	if err != nil {
		return nil, brief(err)
	}
	defer conn.Close()
	var config *pgx.ConnConfig
	err = conn.Raw(func(inner any) error {
		config = inner.(*stdlib.Conn).Conn().Config()
		// A tracer would see parameters, and the handler belongs to the application's connection.
		config.Tracer, config.OnNotification = nil, nil
		config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
		return nil
	})
	return driver{config}, err
}

func (d driver) parse(target sqldriver.Target) (*pgx.ConnConfig, error) {
	if target.URL == "" {
		return d.adopted.Copy(), nil
	}
	config, err := pgx.ParseConfig(target.URL)
	// An unescaped / or @ in a password spills part of it into the host or the
	// name, which messages show. The parser's own error may quote it too.
	if err != nil || strings.Contains(config.Host+config.Database, "@") {
		return nil, errors.New("a URL such as postgres://user:password@host:5432/name?sslmode=require, " +
			"with special characters in the password percent-encoded and any certificate files readable")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	if config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = "latchkey"
	}
	return config, nil
}

func (d driver) Describe(target sqldriver.Target) (string, error) {
	config, err := d.parse(target)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("PostgreSQL at %s/%s", net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))), config.Database), nil
}

func (driver) Absent(sqldriver.Target) bool { return false }

func (d driver) Open(target sqldriver.Target) (*sql.DB, error) {
	config, err := d.parse(target)
	if err != nil {
		return nil, err
	}
	options := []stdlib.OptionOpenDB{stdlib.OptionAfterConnect(readTimesInUTC)}
	if !strings.Contains(config.ConnString(), execModeOption) {
		options = append(options, stdlib.OptionBeforeConnect(prepareIfDirect()))
	}
	pool := stdlib.OpenDB(*config, options...)
	pool.SetConnMaxIdleTime(5 * time.Minute)
	return pool, nil
}

func readTimesInUTC(_ context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{
		Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
	})
	return nil
}

func (driver) Dialector(pool *sql.DB) gorm.Dialector {
	return gormpostgres.New(gormpostgres.Config{Conn: pool})
}

// WriteOne sends a pipeline, which PostgreSQL runs as one transaction. The tenant
// is therefore set for the statement, and for nothing after it.
func (driver) WriteOne(ctx context.Context, pool *sql.DB, tenantID, statement string, args []any) (changed int64, err error) {
	conn, err := pool.Conn(ctx)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	var batch pgx.Batch
	batch.Queue("SELECT set_config('latchkey.tenant', $1, true)", tenantID)
	batch.Queue(statement, args...).Exec(func(tag pgconn.CommandTag) error {
		changed = tag.RowsAffected()
		return nil
	})
	err = conn.Raw(func(inner any) error { return inner.(*stdlib.Conn).Conn().SendBatch(ctx, &batch).Close() })
	return changed, err
}

// LockSchema takes a transaction's advisory lock, which a pooler cannot strand
// as it can a session's. Waiters poll, so that they hold neither one of the
// pooler's connections nor a snapshot that an index build would wait for.
func (d driver) LockSchema(ctx context.Context, target sqldriver.Target) (func(), error) {
	pool, err := d.Open(target)
	if err != nil {
		return nil, err
	}
	for {
		tx, err := tryLock(ctx, pool)
		if err != nil {
			return nil, errors.Join(brief(err), pool.Close())
		}
		if tx != nil {
			return sqldriver.Holder(tx, pool), nil
		}
		time.Sleep(lockRetry)
	}
}

// tryLock returns no transaction while another process has the lock.
func tryLock(ctx context.Context, pool *sql.DB) (*sql.Tx, error) {
	tx, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	var locked bool
	var timeout string
	err = tx.QueryRowContext(ctx, `SELECT
		pg_try_advisory_xact_lock(hashtextextended(concat(current_schema(), '/latchkey/migrations'), 0)),
		set_config('idle_in_transaction_session_timeout', '0', true)`).Scan(&locked, &timeout)
	if err != nil || !locked {
		return nil, errors.Join(err, tx.Rollback())
	}
	return tx, nil
}

// brief picks one cause out of pgx's list of every attempt to connect.
func brief(err error) error {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return failure
	}
	return err
}

// The SQLSTATE classes of outages: connection, rollback by the server,
// resources, operator and system.
var outageClasses = []string{"08", "40", "53", "57", "58"}

// A former primary refuses writes with this code.
const readOnlyTransaction = "25006"

const foreignKeyViolation = "23503"

// This refuses a prepared statement, once, after a newer replica has added a column to what it returns.
const stalePlan = "RevalidateCachedQuery"

func (driver) Unavailable(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code == readOnlyTransaction || refusal.Code == foreignKeyViolation || refusal.Routine == stalePlan ||
			slices.ContainsFunc(outageClasses, func(class string) bool { return strings.HasPrefix(refusal.Code, class) })
	}
	_, network := errors.AsType[net.Error](err)
	return network || pgconn.SafeToRetry(err) || errors.Is(err, sqlapi.ErrBadConn) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
