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

var _ sqldriver.Server = driver{}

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
	config.ValidateConnect = requireWritable(config.ValidateConnect)
	// This decides how a statement is read, so it cannot wait for a transaction. Poolers pass it on.
	config.RuntimeParams["standard_conforming_strings"] = "on"
	pool := stdlib.OpenDB(*config, stdlib.OptionBeforeConnect(fitToRoute()), stdlib.OptionAfterConnect(afterConnect))
	pool.SetConnMaxIdleTime(5 * time.Minute)
	pool.SetConnMaxLifetime(target.Lifetime)
	return pool, nil
}

func afterConnect(ctx context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{
		Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
	})
	err := noteOverrides(ctx, conn)
	if err != nil {
		_ = conn.Close(ctx)
	}
	return err
}

func (driver) Dialector(pool *sql.DB) gorm.Dialector {
	return gormpostgres.New(gormpostgres.Config{Conn: pool})
}

// LockSchema takes a transaction's advisory lock, which a pooler cannot strand
// as it can a session's. Waiters poll, so that they hold neither one of the
// pooler's connections nor a snapshot that an index build would wait for.
func (d driver) LockSchema(ctx context.Context, target sqldriver.Target) (func(), error) {
	pool, err := d.Open(target)
	if err != nil {
		return nil, err
	}
	pool = d.Guard(pool)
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
	err = tx.QueryRowContext(ctx, "SELECT pg_try_advisory_xact_lock(hashtextextended(concat(current_schema(), '/latchkey/migrations'), 0))").Scan(&locked)
	if err == nil && locked {
		// Being a statement of its own, this also frees the query's snapshot.
		_, err = tx.ExecContext(ctx, "SET LOCAL "+idleTimeout+" = 0")
	}
	if err != nil || !locked {
		return nil, errors.Join(err, tx.Rollback())
	}
	return tx, nil
}

// The SQLSTATEs of outages, or their classes.
var outageCodes = []string{
	"08", "40", "53", "57", "58", // connection, rollback by the server, resources, operator, system
	"25006",                   // a former primary refuses a write
	"25P03", "25P04", "55P03", // an idle transaction, a whole one or the wait for a lock timed out
	"23503", // a foreign key
}

const activeTransaction = "25001"

// This refuses a prepared statement, once, after a newer replica has added a column to what it returns.
const stalePlan = "RevalidateCachedQuery"

func (driver) Unavailable(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Routine == stalePlan ||
			slices.ContainsFunc(outageCodes, func(code string) bool { return strings.HasPrefix(refusal.Code, code) })
	}
	_, network := errors.AsType[net.Error](err)
	return network || pgconn.SafeToRetry(err) || errors.Is(err, sqlapi.ErrBadConn) || errors.Is(err, errReadOnly) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
