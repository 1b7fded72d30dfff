package postgres

import (
	"context"
	"database/sql"
	sqlapi "database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// Rules that span rows take a lock and then read. At a higher level that read
// would come from a snapshot taken before the lock was won.
const beginReadCommitted = "BEGIN ISOLATION LEVEL READ COMMITTED"

// guard lends out the connections of a pool, and begins their transactions in
// its own way. It sits below database/sql so that River and goose are covered too.
type guard struct {
	pool *sql.DB
	// grants is set for migrations.
	grants *grantPolicy
}

func (driver) Guard(pool *sql.DB) *sql.DB { return guard{pool: pool}.open() }

func (g guard) open() *sql.DB {
	guarded := sql.OpenDB(g)
	guarded.SetMaxIdleConns(0)
	return guarded
}

func (g guard) Driver() sqlapi.Driver { return g.pool.Driver() }

func (g guard) Close() error { return g.pool.Close() }

func (g guard) Connect(ctx context.Context) (sqlapi.Conn, error) { return g.borrow(ctx) }

func (g guard) borrow(ctx context.Context) (*lease, error) {
	held, err := g.pool.Conn(ctx)
	if err != nil {
		return nil, err
	}
	l := &lease{held: held, grants: g.grants}
	// The pool leaves a connection alone while it is held, so it may be used after Raw returns.
	return l, held.Raw(func(inner any) error {
		l.Conn = inner.(*stdlib.Conn)
		return nil
	})
}

// lease is one borrowed connection.
type lease struct {
	*stdlib.Conn
	held   *sql.Conn
	grants *grantPolicy
}

func (l *lease) pgx() *pgx.Conn { return l.Conn.Conn() }

func (l *lease) idle() bool { return l.pgx().PgConn().TxStatus() == 'I' }

// Close gives the connection back, or hangs up if it is inside a transaction.
func (l *lease) Close() error {
	if l.idle() && !l.pgx().IsClosed() {
		return l.held.Close()
	}
	_ = l.held.Raw(func(any) error { return sqlapi.ErrBadConn }) // This is how a pool is told to drop one.
	return nil
}

// BeginTx ignores the level that is asked for: no caller asks for one.
func (l *lease) BeginTx(ctx context.Context, options sqlapi.TxOptions) (sqlapi.Tx, error) {
	return l.begin(ctx, options.ReadOnly)
}

// begin takes one round trip. It checks the server every time, since a pooler
// may lead each transaction to another one, and a server may be fenced at any moment.
func (l *lease) begin(ctx context.Context, readOnly bool) (*transaction, error) {
	tx := &transaction{ctx: ctx, conn: l.pgx()}
	if l.grants != nil {
		var err error
		if tx.beforeCommit, err = l.grants.watch(ctx, l.pgx()); err != nil {
			return nil, err
		}
	}
	first := "SHOW synchronous_commit;"
	if readOnly {
		first = "SET TRANSACTION READ ONLY;"
	}
	results, err := beginWritable(ctx, l.pgx().PgConn(), beginReadCommitted, first+strings.Join(setLocal(l.pgx()), ";"))
	if err != nil && ctx.Err() == nil {
		// Nothing has been done, so database/sql may try another connection.
		return nil, fmt.Errorf("%w: %w", sqlapi.ErrBadConn, err)
	} else if err != nil {
		return nil, err
	}
	tx.unflushed = shown(results[0]) == "off"
	return tx, nil
}

// ExecContext gives a lone statement a transaction. A migration that has none has asked for none.
func (l *lease) ExecContext(ctx context.Context, query string, args []sqlapi.NamedValue) (sqlapi.Result, error) {
	if !l.idle() || l.grants != nil {
		return l.Conn.ExecContext(ctx, query, args)
	}
	tx, err := l.begin(ctx, false)
	if err != nil {
		return nil, err
	}
	result, err := l.Conn.ExecContext(ctx, query, args)
	if err = tx.end(err); hasCode(err, activeTransaction) { // Such as River's REINDEX CONCURRENTLY.
		return l.Conn.ExecContext(ctx, query, args)
	}
	return result, err
}

// QueryContext gives a lone statement a transaction, which ends with its rows.
func (l *lease) QueryContext(ctx context.Context, query string, args []sqlapi.NamedValue) (sqlapi.Rows, error) {
	if !l.idle() {
		return l.Conn.QueryContext(ctx, query, args)
	}
	tx, err := (&lease{Conn: l.Conn}).begin(ctx, false) // A query makes no table, so there are no grants to watch.
	if err != nil {
		return nil, err
	}
	rows, err := l.Conn.QueryContext(ctx, query, args)
	if err != nil {
		return nil, tx.end(err)
	}
	return &committingRows{Rows: rows, tx: tx}, nil
}

type committingRows struct {
	sqlapi.Rows
	tx *transaction
}

func (r *committingRows) Next(values []sqlapi.Value) error {
	err := r.Rows.Next(values)
	if errors.Is(err, io.EOF) {
		if failure := r.Close(); failure != nil {
			return failure
		}
	}
	return err
}

func (r *committingRows) Close() error {
	tx := r.tx
	if r.tx = nil; tx == nil {
		return nil
	}
	return tx.end(r.Rows.Close())
}

type transaction struct {
	ctx  context.Context
	conn *pgx.Conn
	// unflushed is true where the server would acknowledge a commit before it is on disk.
	unflushed    bool
	beforeCommit func() error
}

func (tx *transaction) Commit() error {
	commit := "COMMIT"
	if tx.conn.PgConn().TxStatus() == 'T' { // In one that has failed, any other statement would fail too.
		if tx.beforeCommit != nil {
			if err := tx.beforeCommit(); err != nil {
				return tx.end(err)
			}
		}
		if tx.unflushed {
			commit = "SET LOCAL synchronous_commit = on; COMMIT"
		}
	}
	tag, err := tx.conn.Exec(tx.ctx, commit)
	if err == nil && tag.String() == "ROLLBACK" {
		return pgx.ErrTxCommitRollback
	}
	return err
}

func (tx *transaction) Rollback() error {
	_, err := tx.conn.Exec(tx.ctx, "ROLLBACK")
	return err
}

// end commits, unless the work has failed.
func (tx *transaction) end(failure error) error {
	if failure == nil {
		return tx.Commit()
	}
	_ = tx.Rollback() // If this fails, lease.Close hangs up.
	return failure
}

func hasCode(err error, code string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && refusal.Code == code
}
