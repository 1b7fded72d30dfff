package events

import (
	"context"
	"database/sql"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/changefeed"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

type change = changefeed.Change

// changeLog is the table lk_changes. It is read on a connection of its own, so
// that a busy pool cannot make the caches stale and the pool busier still.
type changeLog struct {
	pool    *sql.DB
	dialect database.Dialect
}

// cursor is a place in the log. The zero value starts afresh.
type cursor struct {
	// source identifies the server and the table, since position is meaningful only in their history. A pooler can
	// switch to a promoted or restored database without any poll failing.
	source   string
	position string
	ordinal  uint64
}

// ordinalOf returns a number that grows with a position. For a snapshot, which is written
// xmin:xmax:running,running, it counts the transactions that have finished. A finished
// transaction stays finished, so of two snapshots the one with the higher count sees all that the other does.
func ordinalOf(position string) (uint64, error) {
	parts := strings.Split(position, ":")
	if len(parts) != 3 {
		return strconv.ParseUint(position, 10, 64)
	}
	next, err := strconv.ParseUint(parts[1], 10, 64)
	running := strings.FieldsFunc(parts[2], func(r rune) bool { return r == ',' })
	return next - uint64(len(running)), err
}

// pgSource is NULL on a read-only server. A standby's feed lags with the rest of
// it, and following that would keep a revoked session alive in the caches.
const pgSource = `CASE current_setting('transaction_read_only') WHEN 'off'
	THEN concat(extract(epoch FROM pg_postmaster_start_time()), '/', 'lk_changes'::regclass::oid) END`

var errReadOnly = errors.New("the database is read-only")

// Each query returns the next cursor in every row, and one row at least.
//
// On SQLite the position is a sequence number, since one writer commits in order.
// On PostgreSQL a lower number can commit later, so the position is a snapshot:
// new rows are those of transactions that the last snapshot could not see. A lone
// statement has one snapshot at every isolation level.
var queries = map[database.Dialect]struct{ head, since, prune string }{
	database.SQLite: {
		head: `SELECT '', coalesce(max(seq), 0), NULL, NULL, NULL FROM lk_changes`,
		since: `SELECT '', max(head, CAST(?1 AS INTEGER)), cache, tenant, entry
			FROM (SELECT coalesce(max(seq), 0) AS head FROM lk_changes)
			LEFT JOIN lk_changes ON seq > CAST(?1 AS INTEGER)`,
		prune: `DELETE FROM lk_changes WHERE created_at < unixepoch() - ?`,
	},
	database.Postgres: {
		// It reads the table so that it fails whenever the next query would.
		head: `SELECT ` + pgSource + `, pg_current_snapshot()::text, cache, tenant, entry FROM (SELECT) AS one LEFT JOIN lk_changes ON false`,
		since: `SELECT ` + pgSource + `, pg_current_snapshot()::text, cache, tenant, entry
			FROM (SELECT) AS one LEFT JOIN lk_changes
			ON (xid >= pg_snapshot_xmax($1::text::pg_snapshot) AND xid < pg_snapshot_xmax(pg_current_snapshot()))
			OR xid = ANY (ARRAY(SELECT pg_snapshot_xip($1::text::pg_snapshot)))`,
		prune: `DELETE FROM lk_changes WHERE created_at < now() - make_interval(secs => ?)`,
	},
}

// since returns what committed after from. With no cursor it returns only
// the next one, and with an error none.
func (l changeLog) since(ctx context.Context, from cursor) (changes []change, next cursor, err error) {
	query, args := queries[l.dialect].since, []any{from.position}
	if from == (cursor{}) {
		query, args = queries[l.dialect].head, nil
	}
	rows, err := l.pool.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, cursor{}, err
	}
	defer rows.Close()
	for rows.Next() {
		var source, cache, tenant, entry sql.NullString
		if err := rows.Scan(&source, &next.position, &cache, &tenant, &entry); err != nil {
			return nil, cursor{}, err
		}
		if next.source = source.String; !source.Valid {
			return nil, cursor{}, errReadOnly
		}
		if cache.Valid {
			changes = append(changes, change{Cache: cache.String, Tenant: tenant.String, Entry: entry.String})
		}
	}
	if err := rows.Err(); err != nil {
		return nil, cursor{}, err
	}
	if next.ordinal, err = ordinalOf(next.position); err != nil {
		return nil, cursor{}, err
	}
	return changes, next, nil
}

// hangUp closes the connection, so that the next poll looks for the primary again.
func (l changeLog) hangUp() {
	l.pool.SetMaxIdleConns(0)
	l.pool.SetMaxIdleConns(1)
}

func appendChanges(tx *database.Tx, changes []change) error {
	if len(changes) == 1 {
		c := changes[0]
		return pipeline.In(tx).Queue("INSERT INTO lk_changes (cache, tenant, entry) VALUES ($1, $2, $3)", c.Cache, c.Tenant, c.Entry)
	}
	return tx.DB().Table("lk_changes").CreateInBatches(changes, 1000).Error
}

func (l changeLog) prune(tx *database.Tx, age time.Duration) error {
	return tx.DB().Exec(queries[l.dialect].prune, age.Seconds()).Error
}
