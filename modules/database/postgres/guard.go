package postgres

import (
	"context"
	"database/sql"
	sqlapi "database/sql/driver"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/latchkey/latchkey/internal/pipeline"
)

// Rules that span rows take a lock and then read. At a higher isolation level, that read would come from a snapshot taken before the lock was acquired.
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
	l := &lease{guard: g}
	if err := l.take(ctx); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *lease) take(ctx context.Context) error {
	held, err := l.guard.pool.Conn(ctx)
	if err != nil {
		return err
	}
	l.held = held
	// The pool leaves a connection alone while it is held, so it may be used after Raw returns.
	return held.Raw(func(inner any) error {
		l.Conn = inner.(*stdlib.Conn)
		return nil
	})
}

// replace closes the connection and takes another. If that fails, the lease keeps the closed one, on which everything fails.
func (l *lease) replace(ctx context.Context) error {
	l.hangUp()
	return l.take(ctx)
}

func (l *lease) hangUp() {
	_ = l.held.Raw(func(any) error { return sqlapi.ErrBadConn }) // This is how a pool is told to drop one.
}

// lease is one borrowed connection.
type lease struct {
	*stdlib.Conn
	held    *sql.Conn
	guard   guard
	unbegun *unbegun

	// queued goes to the server before the next statement.
	queued  []pipeline.Statement
	spoiled error
	// prepares is true once a caller holds a prepared statement, which bypasses the lease. Nothing is queued from then on.
	prepares bool
}

func (l *lease) pgx() *pgx.Conn { return l.Conn.Conn() }

func (l *lease) idle() bool { return l.pgx().PgConn().TxStatus() == 'I' }

// outside reports whether the lease has no transaction.
func (l *lease) outside() bool { return l.unbegun == nil && l.spoiled == nil && l.idle() }

// Close returns the connection to the pool, or closes it if it is inside a transaction.
func (l *lease) Close() error {
	if l.idle() && !l.pgx().IsClosed() {
		return l.held.Close()
	}
	l.hangUp()
	return nil
}

// BeginTx ignores the isolation level in options, since no caller sets one.
func (l *lease) BeginTx(ctx context.Context, options sqlapi.TxOptions) (sqlapi.Tx, error) {
	l.queued, l.spoiled = nil, nil
	if first := pipeline.OpeningOf(ctx); first != nil {
		l.unbegun = &unbegun{&transaction{ctx: ctx, lease: l}, options.ReadOnly, first}
		return l.unbegun.transaction, nil
	}
	return l.begin(ctx, options.ReadOnly)
}

// begin takes one round trip. It checks the server every time, since a pooler
// may lead each transaction to another one, and a server may be fenced at any moment.
func (l *lease) begin(ctx context.Context, readOnly bool) (*transaction, error) {
	tx := &transaction{ctx: ctx, lease: l}
	if l.guard.grants != nil {
		var err error
		if tx.beforeCommit, err = l.guard.grants.watch(ctx, l.pgx()); err != nil {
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

func (l *lease) PrepareContext(ctx context.Context, query string) (sqlapi.Stmt, error) {
	l.prepares = true
	if err := l.send(ctx); err != nil {
		return nil, err
	}
	return l.Conn.PrepareContext(ctx, query)
}

// ExecContext gives a lone statement a transaction. A migration that has none has asked for none.
func (l *lease) ExecContext(ctx context.Context, query string, args []sqlapi.NamedValue) (sqlapi.Result, error) {
	if batch := pipeline.BatchOf(args); batch != nil {
		return sqlapi.ResultNoRows, l.run(ctx, batch)
	}
	if err := l.send(ctx); err != nil {
		return nil, err
	}
	if !l.idle() || l.guard.grants != nil {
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
	if err := l.send(ctx); err != nil {
		return nil, err
	}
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
	ctx   context.Context
	lease *lease
	// unflushed is true where the server would acknowledge a commit before it is on disk.
	unflushed    bool
	beforeCommit func() error
}

func (tx *transaction) Commit() error {
	l, commit := tx.lease, []pipeline.Statement{{SQL: "COMMIT"}}
	if l.unbegun != nil { // How to commit depends on the server's response to BEGIN.
		if err := l.send(tx.ctx); err != nil {
			return tx.end(err)
		}
	}
	switch {
	case l.spoiled != nil:
		return tx.end(l.spoiled)
	case l.aborted():
		return tx.end(pgx.ErrTxCommitRollback)
	case tx.beforeCommit != nil:
		if err := tx.beforeCommit(); err != nil {
			return tx.end(err)
		}
	}
	if tx.unflushed {
		commit = slices.Insert(commit, 0, pipeline.Statement{SQL: "SET LOCAL synchronous_commit = on"})
	} else if l.queued == nil {
		_, err := l.pgx().Exec(tx.ctx, "COMMIT")
		return err
	}
	if err := l.send(tx.ctx, commit...); err != nil {
		return tx.end(err)
	}
	return nil
}

func (tx *transaction) Rollback() error {
	l := tx.lease
	unheard, readOnly := l.unbegun != nil, errors.Is(l.spoiled, errReadOnly)
	if l.queued, l.spoiled, l.unbegun = nil, nil, nil; unheard || readOnly { // See beginWritable on why the second stays open.
		return nil
	}
	_, err := l.pgx().Exec(tx.ctx, "ROLLBACK")
	return err
}

// end commits, unless the work has failed.
func (tx *transaction) end(failure error) error {
	if failure == nil {
		return tx.Commit()
	}
	_ = tx.Rollback() // If this fails, lease.Close drops the connection.
	return failure
}

func hasCode(err error, code string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && refusal.Code == code
}
