package events

import (
	"context"
	"database/sql"
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

// change voids one entry of a cache, or with no Entry all those of the tenant.
type change struct {
	Cache  string
	Tenant string
	Entry  string
}

// changeLog is the table lk_changes. It is read on a connection of its own, so
// that a busy pool cannot make the caches stale and the pool busier still.
type changeLog struct {
	pool    *sql.DB
	dialect database.Dialect
}

// Each query returns the next cursor in every row, and one row at least.
//
// On SQLite the cursor is a sequence number, since one writer commits in order.
// On PostgreSQL a lower number can commit later, so the cursor is a snapshot:
// new rows are those of transactions that the last snapshot could not see.
var queries = map[database.Dialect]struct{ head, since, prune string }{
	database.SQLite: {
		head: `SELECT coalesce(max(seq), 0) FROM lk_changes`,
		since: `SELECT max(head, CAST(?1 AS INTEGER)), cache, tenant, entry
			FROM (SELECT coalesce(max(seq), 0) AS head FROM lk_changes)
			LEFT JOIN lk_changes ON seq > CAST(?1 AS INTEGER)`,
		prune: `DELETE FROM lk_changes WHERE created_at < unixepoch() - ?`,
	},
	database.Postgres: {
		// It names the table so that it fails whenever the next query would.
		head: `SELECT pg_current_snapshot()::text WHERE NOT EXISTS (SELECT FROM lk_changes WHERE false)`,
		since: `SELECT pg_current_snapshot()::text, cache, tenant, entry
			FROM (SELECT) AS one LEFT JOIN lk_changes
			ON (xid >= pg_snapshot_xmax($1::text::pg_snapshot) AND xid < pg_snapshot_xmax(pg_current_snapshot()))
			OR xid = ANY (ARRAY(SELECT pg_snapshot_xip($1::text::pg_snapshot)))`,
		prune: `DELETE FROM lk_changes WHERE created_at < now() - make_interval(secs => ?)`,
	},
}

// since returns what committed after cursor. With no cursor it returns only
// the next one, and with an error none.
func (l changeLog) since(ctx context.Context, cursor string) (changes []change, next string, err error) {
	if cursor == "" {
		err = l.pool.QueryRowContext(ctx, queries[l.dialect].head).Scan(&next)
		return nil, next, err
	}
	rows, err := l.pool.QueryContext(ctx, queries[l.dialect].since, cursor)
	if err != nil {
		return nil, "", err
	}
	defer rows.Close()
	for rows.Next() {
		var cache, tenant, entry sql.NullString
		if err := rows.Scan(&next, &cache, &tenant, &entry); err != nil {
			return nil, "", err
		}
		if cache.Valid {
			changes = append(changes, change{Cache: cache.String, Tenant: tenant.String, Entry: entry.String})
		}
	}
	if err := rows.Err(); err != nil {
		return nil, "", err
	}
	return changes, next, nil
}

func (changeLog) append(tx *database.Tx, changes []change) error {
	return tx.DB().Table("lk_changes").CreateInBatches(changes, 1000).Error
}

func (l changeLog) prune(tx *database.Tx, age time.Duration) error {
	return tx.DB().Exec(queries[l.dialect].prune, age.Seconds()).Error
}
