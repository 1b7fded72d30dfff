package postgres

import (
	"context"
	"database/sql"

	"github.com/latchkey/latchkey/internal/pipeline"
)

const enterDurably = `SELECT set_config('latchkey.tenant', $1, true),
	CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`

// WriteOne sends the whole transaction as one pipeline.
func (driver) WriteOne(ctx context.Context, pool *sql.DB, tenantID, statement string, args []any) (changed int64, err error) {
	conn, err := guard{pool: pool}.borrow(ctx)
	if err != nil {
		return 0, err
	}
	defer conn.Close() // After an outage this drops the connection, which also rids the pool of a read-only server.
	err = conn.sendAlone(ctx, []pipeline.Statement{{SQL: enterDurably, Args: []any{tenantID}}, {SQL: statement, Args: args, Changed: &changed}}, true)
	return changed, err
}
