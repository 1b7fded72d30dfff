package database

import (
	"context"
	"errors"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/pipeline"
)

// piped implements pipeline.Transaction, and is how a context holds its transaction.
type piped struct{ tx *Tx }

func (p piped) Run(statements ...pipeline.Statement) error {
	return p.tx.send(&pipeline.Batch{Statements: statements})
}

func (p piped) Queue(sql string, args ...any) error {
	return p.tx.queue(pipeline.Statement{SQL: sql, Args: args})
}

// errShared avoids a deadlock: two transactions that both shared a lock and then wanted it exclusively would wait for each other.
var errShared = errors.New("database: Lock of a name that the transaction shares")

func (p piped) Share(name string) error {
	tx, full := p.tx, lockName(p.tx.tenant, "/"+name)
	if !tx.writable {
		return errors.New("database: Share inside Read")
	}
	if tx.shares = full; tx.owner.Dialect() != Postgres {
		return nil
	}
	return p.Queue("SELECT pg_advisory_xact_lock_shared("+lockKey("$1")+")", full)
}

func (t *transaction) queue(s pipeline.Statement) error {
	return t.send(&pipeline.Batch{Statements: []pipeline.Statement{s}, Later: true})
}

func (t *transaction) send(batch *pipeline.Batch) error {
	return t.owner.send(t.db.Statement.Context, t.db.Statement.ConnPool, batch)
}

func (m *Database) send(ctx context.Context, to gorm.ConnPool, batch *pipeline.Batch) error {
	for _, s := range batch.Statements {
		if s.Each != nil {
			m.queries.Add(1)
		}
	}
	_, err := to.ExecContext(ctx, "", batch)
	return err
}
