// Package pipeline sends several SQL statements in one round trip. It is for the few paths on which
// GORM's work and a round trip for each statement would cost more than the statements themselves.
package pipeline

import (
	"context"
	"database/sql/driver"
)

// Statement is SQL that both databases understand. Parameters are written $1, $2.
type Statement struct {
	SQL  string
	Args []any
	// Each, if it is set, is called for each row.
	Each func(Row) error
	// Changed, if it is set, gets the number of rows that were written.
	Changed *int64
}

// Row is one row of a result.
type Row interface {
	// Scan takes pointers to string, int64, int, bool, time.Time and *time.Time, and any sql.Scanner.
	Scan(into ...any) error
}

// Transaction is the side of a database.Tx that runs statements.
type Transaction interface {
	// Run sends statements, behind any that are queued.
	Run(statements ...Statement) error
	// Queue sends a statement with the next one, or with the commit, which then fails if it has failed.
	Queue(sql string, args ...any) error
	// Share is database.Tx.Lock in shared mode, for transactions that may run at the same time. The
	// lock is queued. A transaction that shares a lock gets an error if it asks for it exclusively.
	Share(name string) error
}

// Key is the context key of a transaction's Transaction.
type Key struct{}

// In returns the Transaction of a database.Tx.
func In(tx interface{ Context() context.Context }) Transaction {
	return tx.Context().Value(Key{}).(Transaction)
}

// Batch is how the database module hands statements to a driver: as the only argument of an Exec.
// Outside a transaction they only read, and the driver gives them one of their own.
type Batch struct {
	Statements []Statement
	// Later lets the driver keep them until the transaction's next statement.
	Later bool
}

// BatchOf returns the batch that an Exec was given, or nil.
func BatchOf(args []driver.NamedValue) *Batch {
	if len(args) != 1 {
		return nil
	}
	batch, _ := args[0].Value.(*Batch)
	return batch
}

// Opening is the statement with which a transaction starts. Only PostgreSQL needs one,
// and there both it and the BEGIN are sent in the transaction's first round trip.
type Opening struct {
	Statement
	// Failure is set by the driver if the transaction could not begin. Its first query received that error, and may have turned it into another.
	Failure error
}

type openingKey struct{}

// WithOpening gives an opening to the transaction that is begun with the returned context.
func WithOpening(ctx context.Context, opening *Opening) context.Context {
	return context.WithValue(ctx, openingKey{}, opening)
}

// OpeningOf returns the opening that was given to [WithOpening], or nil.
func OpeningOf(ctx context.Context) *Opening {
	opening, _ := ctx.Value(openingKey{}).(*Opening)
	return opening
}
