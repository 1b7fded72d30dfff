package database

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/kit"
)

// Global is the tenant id for a transaction on tables that belong to no tenant. Tenant tables appear empty in it.
const Global = ""

// Without a deadline, a server that drops packets would hold every request.
const (
	readTimeout  = 5 * time.Second
	writeTimeout = 15 * time.Second
)

type timeoutKey struct{}

// WithTimeout sets the time limit of each transaction that begins with the returned context. The defaults are 5 seconds to read and 15 to write.
func WithTimeout(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, timeoutKey{}, limit)
}

func timeout(ctx context.Context, usual time.Duration) time.Duration {
	if limit, ok := ctx.Value(timeoutKey{}).(time.Duration); ok {
		return limit
	}
	return usual
}

// Tx is a transaction that belongs to one tenant. It is valid only inside the
// function that received it, and on one goroutine.
type Tx struct {
	ctx    context.Context
	tenant string
	*transaction
}

// transaction is what joined work shares.
type transaction struct {
	owner    *Database
	db       *gorm.DB
	writable bool
	failed   error
	finish   []func()
	// shares is the full name of a lock that the transaction holds in shared mode, or "".
	shares string
}

// Read runs work in a read-only transaction of the tenant.
func (m *Database) Read(ctx context.Context, tenantID string, work func(*Tx) error) error {
	if outer := m.ambient(ctx); outer != nil {
		return m.classify(outer.join(ctx, tenantID, work))
	}
	ctx, cancel := context.WithTimeout(ctx, timeout(ctx, readTimeout))
	defer cancel()
	return m.run(ctx, m.shared, false, tenantID, work)
}

// Write runs work in a transaction of the tenant, and commits if work returns nil. It continues if the client disconnects, so
// nobody can avoid a failure count, or half end a session, by closing the connection.
func (m *Database) Write(ctx context.Context, tenantID string, work func(*Tx) error) error {
	if outer := m.ambient(ctx); outer != nil {
		if !outer.writable {
			return errors.New("database: Write inside Read")
		}
		err := m.classify(outer.join(ctx, tenantID, work))
		if err != nil {
			// Half of the joined work may be done, so nothing may commit.
			outer.failed = err
		}
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout(ctx, writeTimeout))
	defer cancel()
	return m.run(ctx, m.writer, true, tenantID, work)
}

func (m *Database) writeOne(ctx context.Context, tenantID, statement string, args ...any) (int64, error) {
	if m.InTransaction(ctx) {
		return 0, errors.New("database: WriteOne inside a transaction")
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
	defer cancel()
	changed, err := m.driver.WriteOne(ctx, m.pools[len(m.pools)-1], tenantID, statement, args)
	return changed, m.classify(err)
}

// InTransaction reports whether work given ctx would join a transaction.
func (m *Database) InTransaction(ctx context.Context) bool { return m.ambient(ctx) != nil }

func (m *Database) ambient(ctx context.Context) *Tx {
	if held, ok := ctx.Value(pipeline.Key{}).(piped); ok && held.tx.owner == m {
		return held.tx
	}
	return nil
}

func (m *Database) run(ctx context.Context, pool *gorm.DB, writable bool, tenantID string, work func(*Tx) error) error {
	beginning, opening := ctx, &pipeline.Opening{}
	if tenantID != Global && m.Dialect() == Postgres {
		opening.Statement, beginning = entering(tenantID, writable), pipeline.WithOpening(ctx, opening)
	}
	db := pool.Session(&gorm.Session{Context: beginning, SkipDefaultTransaction: true}).Begin(&sql.TxOptions{ReadOnly: !writable})
	if db.Error != nil {
		return kit.ErrUnavailable.WithCause(db.Error)
	}
	db.Statement.Context = ctx // No other transaction may inherit the opening.
	t := &transaction{owner: m, db: db, writable: writable}
	defer func() {
		_ = db.Statement.ConnPool.(gorm.TxCommitter).Rollback() // Does nothing after a commit.
		for _, hook := range t.finish {
			hook()
		}
	}()

	err := t.enter(ctx, tenantID, work)
	if err == nil {
		err = t.failed
	}
	if err == nil {
		err = db.Commit().Error
	}
	if opening.Failure != nil {
		return kit.ErrUnavailable.WithCause(opening.Failure)
	}
	if err == nil {
		m.committed.Store(new(time.Now()))
	}
	return m.classify(err)
}

func (t *transaction) enter(ctx context.Context, tenantID string, work func(*Tx) error) error {
	tx := &Tx{tenant: tenantID, transaction: t}
	tx.ctx = context.WithValue(ctx, pipeline.Key{}, piped{tx})
	return work(tx)
}

func (tx *Tx) join(ctx context.Context, tenantID string, work func(*Tx) error) error {
	err := tx.switchTenant(tx.tenant, tenantID)
	if err == nil {
		err = tx.enter(ctx, tenantID, work)
	}
	if back := tx.switchTenant(tenantID, tx.tenant); err == nil {
		return back
	}
	return err
}

func (t *transaction) switchTenant(from, to string) error {
	if from == to || t.owner.Dialect() != Postgres {
		return nil
	}
	return t.queue(entering(to, t.writable))
}

// entering returns PostgreSQL's statement that names a transaction's tenant.
func entering(tenantID string, writable bool) pipeline.Statement {
	if !writable || tenantID == Global {
		return pipeline.Statement{SQL: "SELECT set_config('latchkey.tenant', $1, true)", Args: []any{tenantID}}
	}
	// The timeout frees the locks of a replica that is cut off in mid-transaction.
	return pipeline.Statement{
		SQL: "SELECT set_config('latchkey.tenant', $1, true), set_config('idle_in_transaction_session_timeout', '20s', true), " +
			"pg_advisory_xact_lock_shared(" + lockKey("$2") + ")",
		Args: []any{tenantID, lockName(tenantID, "")},
	}
}

func lockKey(parameter string) string {
	return "hashtextextended(current_schema() || " + parameter + "::text, 0)"
}

func lockName(tenantID, name string) string { return "/latchkey/" + tenantID + "/" + name }

// WriteAlone is Write with exclusive access to the tenant. It waits for the tenant's other writers to finish, and
// blocks new ones. Use it for work that would deadlock with any of them.
func (m *Database) WriteAlone(ctx context.Context, tenantID string, work func(*Tx) error) error {
	return m.Write(ctx, Global, func(tx *Tx) error {
		if err := tx.lock(lockName(tenantID, "")); err != nil {
			return err
		}
		return m.Write(tx.Context(), tenantID, work)
	})
}

func (m *Database) classify(err error) error {
	if _, known := errors.AsType[*kit.Error](err); known || err == nil {
		return err
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) ||
		errors.Is(err, sql.ErrTxDone) || errors.Is(err, sql.ErrConnDone) || m.driver.Unavailable(err) {
		return kit.ErrUnavailable.WithCause(err)
	}
	return err
}

// Context returns a context that makes other work join this transaction.
func (tx *Tx) Context() context.Context { return tx.ctx }

// TenantID returns the transaction's tenant.
func (tx *Tx) TenantID() string { return tx.tenant }

// Table starts a query on the tenant's rows of a table.
func (tx *Tx) Table(name string) *gorm.DB {
	return tx.db.Table(name).Where("tenant_id = ?", tx.tenant)
}

// DB returns the transaction with no condition added, for inserts, joins and
// global tables.
func (tx *Tx) DB() *gorm.DB { return tx.db }

// Lock waits until no other writing transaction of the tenant holds name, and then holds it until
// this one ends. Use it when there may be no row to lock.
func (tx *Tx) Lock(name string) error { return tx.lock(lockName(tx.tenant, "/"+name)) }

func (tx *Tx) lock(name string) error {
	if !tx.writable {
		return errors.New("database: Lock inside Read")
	}
	if name == tx.shares {
		return errShared
	}
	if tx.owner.Dialect() != Postgres {
		return nil // SQLite's one writer already holds everything.
	}
	return piped{tx}.Run(pipeline.Statement{SQL: "SELECT pg_advisory_xact_lock(" + lockKey("$1") + ")", Args: []any{name}})
}

// OnFinish runs hook when the transaction has ended, before Write returns. It runs after a failure
// too, since a commit whose response was lost may have succeeded.
func (tx *Tx) OnFinish(hook func()) { tx.finish = append(tx.finish, hook) }
