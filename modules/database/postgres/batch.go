package postgres

import (
	"cmp"
	"context"
	sqlapi "database/sql/driver"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey/latchkey/internal/pipeline"
)

// A transaction that queues this many statements sends them, so that a long one keeps few in memory.
const maxQueued = 64

const maxTries = 3

// beginsApart reports whether a transaction needs a round trip of its own to begin. pgx prepares a
// pipeline's statements before it runs the first, and would do so without the overrides.
func (l *lease) beginsApart() bool { return len(setLocal(l.pgx())) > 0 }

// send runs statements in one round trip, behind those that are queued. The first that fails ends the rest.
func (l *lease) send(ctx context.Context, statements ...pipeline.Statement) error {
	if l.spoiled != nil { // The transaction may never have begun, or be on a standby.
		return l.spoiled
	}
	if l.aborted() { // The server would refuse them. They are newer than any savepoint, so they would be undone too.
		l.queued = nil
	}
	if l.queued != nil {
		statements, l.queued = append(l.queued, statements...), nil
	}
	if l.unbegun != nil {
		return l.spoil(l.sendFirst(ctx, statements))
	}
	return l.spoil(l.exchange(ctx, statements))
}

func (l *lease) exchange(ctx context.Context, statements []pipeline.Statement) error {
	if len(statements) == 0 {
		return nil
	}
	batch := pgx.Batch{QueuedQueries: make([]*pgx.QueuedQuery, len(statements))}
	queries := make([]pgx.QueuedQuery, len(statements))
	for i, s := range statements {
		queries[i] = pgx.QueuedQuery{SQL: s.SQL, Arguments: s.Args}
		batch.QueuedQueries[i] = &queries[i]
	}
	results := l.pgx().SendBatch(ctx, &batch)
	for _, s := range statements {
		if err := receive(results, s); err != nil {
			_ = results.Close() // It repeats the error, if that was the server's.
			return err
		}
	}
	return results.Close()
}

// aborted reports whether the server has seen a failure in the transaction. It then takes only a rollback, which may be to a savepoint.
func (l *lease) aborted() bool { return l.pgx().PgConn().TxStatus() == 'E' }

// spoil stops a transaction from continuing after a failure that the server has not seen, such as one in encoding an
// argument. In that case the server has not seen the queued statements either.
func (l *lease) spoil(err error) error {
	if err != nil && (!l.aborted() || errors.Is(err, errReadOnly)) {
		l.spoiled = err
	}
	return err
}

func receive(results pgx.BatchResults, s pipeline.Statement) error {
	if s.Each == nil {
		tag, err := results.Exec()
		if s.Changed != nil {
			*s.Changed = tag.RowsAffected()
		}
		return err
	}
	rows, err := results.Query()
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := s.Each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (l *lease) run(ctx context.Context, batch *pipeline.Batch) error {
	switch {
	case l.outside():
		return l.sendAlone(ctx, batch.Statements, false)
	case batch.Later && !l.prepares && len(l.queued) < maxQueued:
		l.queued = append(l.queued, batch.Statements...)
		return nil
	}
	return l.send(ctx, batch.Statements...)
}

// sendAlone runs statements as a whole transaction, in one round trip. If they write, no check is
// needed, since a read-only server rejects them by itself.
func (l *lease) sendAlone(ctx context.Context, statements []pipeline.Statement, writes bool) error {
	var opening []pipeline.Statement
	if l.beginsApart() {
		if _, err := l.begin(ctx, false); err != nil {
			return err
		}
	} else if opening = []pipeline.Statement{{SQL: beginReadCommitted}}; !writes {
		opening = l.opening(func(bool) {})
	}
	err := l.send(ctx, slices.Concat(opening, statements, []pipeline.Statement{{SQL: "COMMIT"}})...)
	if errors.Is(err, errReadOnly) && l.idle() {
		_, _ = l.begin(ctx, false) // See beginWritable: this makes a pooler drop its connection too.
		return errors.Join(sqlapi.ErrBadConn, err)
	}
	if l.aborted() && !errors.Is(err, errReadOnly) && !(driver{}).Unavailable(err) {
		_, _ = l.pgx().Exec(ctx, "ROLLBACK") // If this fails, Close drops the connection.
	}
	return err
}

// opening is what [lease.begin] does, as statements for a pipeline. It calls begun once the server has confirmed that it accepts writes.
func (l *lease) opening(begun func(unflushed bool)) []pipeline.Statement {
	statements := append(make([]pipeline.Statement, 0, 4), pipeline.Statement{SQL: beginReadCommitted})
	for _, override := range setLocal(l.pgx()) {
		statements = append(statements, pipeline.Statement{SQL: override})
	}
	const look = "SELECT current_setting('transaction_read_only') = 'off', current_setting('synchronous_commit') = 'off'"
	return append(statements, pipeline.Statement{SQL: look, Each: func(row pipeline.Row) error {
		var writable, unflushed bool
		if err := row.Scan(&writable, &unflushed); err != nil || !writable {
			return cmp.Or(err, errReadOnly)
		}
		begun(unflushed)
		return nil
	}})
}

// unbegun is a transaction of which the server has not heard yet. It begins in the round trip of its first statement.
type unbegun struct {
	*transaction
	readOnly bool
	opening  *pipeline.Opening
}

// sendFirst tries other connections for as long as the failure comes before the transaction has begun, as database/sql does.
// The pool's idle ones may all be dead, or lead to a server that has become read-only.
func (l *lease) sendFirst(ctx context.Context, statements []pipeline.Statement) error {
	tx := l.unbegun
	l.unbegun = nil
	entered, first := false, []pipeline.Statement{tx.opening.Statement}
	first[0].Each = func(pipeline.Row) error {
		entered = true
		return nil
	}
	if tx.readOnly {
		first = append(first, pipeline.Statement{SQL: "SET TRANSACTION READ ONLY"})
	}
	for tries := 1; ; tries++ {
		begun := false
		opening := l.opening(func(unflushed bool) { begun, tx.unflushed = true, unflushed })
		var err error
		if l.beginsApart() {
			err, opening = l.exchange(ctx, opening), nil
		}
		if err == nil {
			err = l.exchange(ctx, slices.Concat(opening, first, statements))
		}
		broken := l.pgx().IsClosed() || errors.Is(err, errReadOnly)
		if err == nil || entered {
			return err
		}
		if broken && !begun && ctx.Err() == nil && tries < maxTries {
			if err = l.replace(ctx); err == nil {
				continue
			}
		}
		if broken || (driver{}).Unavailable(err) { // Any other is a fault in one of the statements.
			tx.opening.Failure = err
		}
		return err
	}
}
