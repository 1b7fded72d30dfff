package postgres

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"strings"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

var errReadOnly = errors.New("the server is read-only: it is a standby, or default_transaction_read_only is on; Latchkey needs the primary")

// requireWritable takes the place of target_session_attrs. A standby lags, so
// even reading from one could admit a token that has been revoked. Any other
// check that an application gave its own connections still runs.
func requireWritable(other pgconn.ValidateConnectFunc) pgconn.ValidateConnectFunc {
	return func(ctx context.Context, conn *pgconn.PgConn) error {
		if _, err := beginWritable(ctx, conn, "BEGIN", "SET LOCAL "+idleTimeout+" = 0"); err != nil {
			return err
		}
		if err := conn.Exec(ctx, "ROLLBACK").Close(); err != nil || other == nil {
			return err
		}
		err := other(ctx, conn)
		if errors.Is(err, pgconn.ErrReadWriteConnection) || errors.Is(err, pgconn.ErrPrimaryConnection) {
			return nil
		}
		return err
	}
}

// beginWritable sends begin and then more in one round trip, and returns the results of more.
//
// On a read-only server it leaves the transaction open, and the caller closes the connection. That makes a pooler close
// its own connection to the server, which it would otherwise keep handing out.
func beginWritable(ctx context.Context, conn *pgconn.PgConn, begin, more string) ([]*pgconn.Result, error) {
	results, err := conn.Exec(ctx, begin+"; SHOW transaction_read_only;"+more).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(results) < 2 || shown(results[1]) != "off" {
		return nil, errReadOnly
	}
	return results[2:], nil
}

func shown(result *pgconn.Result) string {
	if len(result.Rows) == 0 {
		return ""
	}
	return string(result.Rows[0][0])
}

// route is what a pool learns about its path to the database, before its first connection.
type route struct {
	pooler bool
	utf8   bool
}

// If this option is in the URL, the operator's choice is kept.
const execModeOption = "default_query_exec_mode="

// fitToRoute adapts a pool's connections to its route, which it explores once.
func fitToRoute() func(context.Context, *pgx.ConnConfig) error {
	var known atomic.Pointer[route]
	return func(ctx context.Context, config *pgx.ConnConfig) error {
		if known.Load() == nil {
			found, err := explore(ctx, config)
			if err != nil {
				return brief(err)
			}
			known.Store(&found)
		}
		// Named statements spare PostgreSQL planning each one anew, but do not survive a transaction pooler.
		if !strings.Contains(config.ConnString(), execModeOption) {
			config.DefaultQueryExecMode = pgx.QueryExecModeCacheStatement
			if known.Load().pooler {
				config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
			}
		}
		if known.Load().utf8 && !chosen(config, "client_encoding") {
			config.RuntimeParams = maps.Clone(config.RuntimeParams)
			config.RuntimeParams["client_encoding"] = "UTF8"
		}
		return nil
	}
}

func explore(ctx context.Context, config *pgx.ConnConfig) (found route, err error) {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return found, err
	}
	defer conn.Close(ctx)
	var backend uint32
	err = conn.QueryRow(ctx, "SELECT pg_backend_pid(), "+storesUTF8, pgx.QueryExecModeExec).Scan(&backend, &found.utf8)
	// A pooler reports a made-up process id to its clients, since no single backend belongs to one client.
	found.pooler = backend != conn.PgConn().PID()
	return found, err
}

func (d driver) ThroughPooler(ctx context.Context, target sqldriver.Target) (bool, error) {
	config, err := d.parse(target)
	if err != nil {
		return false, err
	}
	found, err := explore(ctx, config)
	if err != nil {
		return false, brief(err)
	}
	if found.pooler && strings.Contains(config.ConnString(), execModeOption+"cache_statement") {
		return true, errors.New("the URL asks for " + execModeOption + "cache_statement, whose prepared statements do not survive a pooler")
	}
	return found.pooler, nil
}

// chosen reports whether the URL sets a parameter, by itself or in its options.
func chosen(config *pgx.ConnConfig, parameter string) bool {
	for name := range config.RuntimeParams {
		if strings.EqualFold(name, parameter) {
			return true
		}
	}
	return strings.Contains(strings.ToLower(config.RuntimeParams["options"]), strings.ToLower(parameter)+"=")
}

// brief picks one cause out of pgx's list of every attempt to connect.
func brief(err error) error {
	if errors.Is(err, errReadOnly) {
		return errReadOnly
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		if strings.HasPrefix(refusal.Message, "unsupported startup parameter") {
			return fmt.Errorf("%w; the pooler does not pass it on, so remove it from the URL and set it on the role, "+
				"as in ALTER ROLE latchkey SET search_path = latchkey", refusal)
		}
		return refusal
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return failure
	}
	return err
}
