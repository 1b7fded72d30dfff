package postgres

import (
	"context"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
)

// With this in the URL, the operator has chosen.
const execModeOption = "default_query_exec_mode="

// prepareIfDirect lets connections keep named statements, which spares PostgreSQL
// planning each one anew. They do not survive a transaction pooler, so it finds out once whether there is one.
func prepareIfDirect() func(context.Context, *pgx.ConnConfig) error {
	var known atomic.Pointer[pgx.QueryExecMode]
	return func(ctx context.Context, config *pgx.ConnConfig) error {
		if known.Load() == nil {
			mode, err := findMode(ctx, config)
			if err != nil {
				return err
			}
			known.Store(&mode)
		}
		config.DefaultQueryExecMode = *known.Load()
		return nil
	}
}

// A pooler greets a client with a process id of its own making, since no one backend is that client's.
func findMode(ctx context.Context, config *pgx.ConnConfig) (pgx.QueryExecMode, error) {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return 0, err
	}
	defer conn.Close(ctx)
	var backend uint32
	err = conn.QueryRow(ctx, "SELECT pg_backend_pid()", pgx.QueryExecModeExec).Scan(&backend)
	if err != nil || backend != conn.PgConn().PID() {
		return pgx.QueryExecModeCacheDescribe, err
	}
	return pgx.QueryExecModeCacheStatement, nil
}
