package postgres

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// assumed holds the parameters that our statements depend on, and that a server, a database or a role may set differently. Each
// transaction sets those that differ, for itself alone. A pooler rejects them at connection start-up and would leak session
// settings to its other clients, and an application's own queries must keep theirs.
var assumed = map[string]string{
	"row_security": "on",
	"array_nulls":  "on",
	"bytea_output": "hex",
	"DateStyle":    "ISO",
	// Our transactions have deadlines of their own.
	"statement_timeout":   "0",
	"lock_timeout":        "0",
	"transaction_timeout": "0",
	idleTimeout:           strconv.FormatInt(leastIdleTimeout.Milliseconds(), 10),
}

const (
	idleTimeout      = "idle_in_transaction_session_timeout"
	leastIdleTimeout = 20 * time.Second
)

// overrides holds the assumed parameters that differ on one connection.
type overrides map[string]string

const overridesKey = "latchkey.overrides"

// noteOverrides checks once for each connection, so that a server with the usual defaults pays nothing. A wrong value here can only fail a
// statement. Anything that could corrupt or lose a change is checked again in every transaction: see lease.begin.
func noteOverrides(ctx context.Context, conn *pgx.Conn) error {
	rows, _ := conn.Query(ctx, "SELECT name, setting FROM pg_settings WHERE name = ANY (string_to_array($1, ' '))", // ForEachRow returns the error.
		pgx.QueryExecModeExec, strings.Join(slices.Collect(maps.Keys(assumed)), " "))
	defer rows.Close()
	config, differing := conn.Config(), overrides{}
	var name, value string
	_, err := pgx.ForEachRow(rows, []any{&name, &value}, func() error {
		if !serves(name, value) && (!strings.HasSuffix(name, "_timeout") || !chosen(config, name)) {
			differing[name] = assumed[name]
		}
		return nil
	})
	conn.PgConn().CustomData()[overridesKey] = differing
	return err
}

func serves(name, value string) bool {
	if name == idleTimeout { // It frees the locks of a replica that is cut off, so it is raised and never removed.
		limit, _ := strconv.ParseInt(value, 10, 64)
		return limit == 0 || limit >= leastIdleTimeout.Milliseconds()
	}
	style, _, _ := strings.Cut(value, ",") // DateStyle goes on with the order of day and month.
	return style == assumed[name]
}

// setLocal returns the statements that apply a connection's overrides to its transaction.
func setLocal(conn *pgx.Conn) (statements []string) {
	differing, _ := conn.PgConn().CustomData()[overridesKey].(overrides)
	for name, value := range differing {
		statements = append(statements, "SET LOCAL "+name+" = '"+value+"'")
	}
	return statements
}
