package postgres

import (
	"context"
	"database/sql"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const enterTenant = `SELECT set_config('latchkey.tenant', $1, true),
	CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`

const forceRowSecurity = "SET LOCAL row_security = 'on'"

// WriteOne sends the whole transaction as one pipeline.
func (driver) WriteOne(ctx context.Context, pool *sql.DB, tenantID, statement string, args []any) (changed int64, err error) {
	conn, err := guard{pool: pool}.borrow(ctx)
	if err != nil {
		return 0, err
	}
	defer conn.Close() // After a failure this hangs up, which also rids the pool of a read-only server.

	var batch pgx.Batch
	if overrides := setLocal(conn.pgx()); slices.Contains(overrides, forceRowSecurity) {
		// pgx prepares a pipeline's statements before it runs the first, and without this the server refuses to.
		if _, err := conn.begin(ctx, false); err != nil {
			return 0, err
		}
	} else {
		batch.Queue(beginReadCommitted)
		for _, override := range overrides {
			batch.Queue(override)
		}
	}
	batch.Queue(enterTenant, tenantID)
	batch.Queue(statement, args...).Exec(func(tag pgconn.CommandTag) error {
		changed = tag.RowsAffected()
		return nil
	})
	batch.Queue("COMMIT")
	err = conn.pgx().SendBatch(ctx, &batch).Close()
	return changed, err
}
