package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

// A check's query returns a row if the set-up has that flaw: what to put into the message, and the SQL that mends it.
type check struct{ message, query string }

var checks = []check{{
	// A grant is no flaw if it gives nothing that the role lacks anyway, or if this server works by it.
	"Other database roles can change Latchkey's tables, and so erase or take over accounts: %s. " +
		"Unless a Latchkey server connects as such a role, run this SQL as the tables' owner",
	withOurs + `, strangers AS (
		SELECT grantee FROM grants WHERE privilege IN ` + writePrivileges + ` AND (grantee = 0 OR
			NOT pg_has_role(nullif(grantee, 0), owner, 'USAGE') AND (pg_has_role(owner, 'USAGE') OR NOT pg_has_role(nullif(grantee, 0), 'USAGE')))
	)
	SELECT string_agg(DISTINCT who, ', '),
		format('REVOKE ALL ON %s FROM %s CASCADE;', string_agg(DISTINCT name, ', '), string_agg(DISTINCT who, ', ')) ||
		CASE WHEN bool_or(grantee = 0 AND NOT pg_has_role(owner, 'USAGE'))
			THEN format(' GRANT ALL ON %s TO %I;', string_agg(DISTINCT name, ', '), current_user) ELSE '' END
	FROM grants WHERE kind <> 'ROUTINE' AND grantee IN (TABLE strangers) HAVING count(*) > 0`,
}, {
	"The database role %s has no access to some of Latchkey's tables, so requests that need them will fail. Run this SQL as the tables' owner",
	withOurs + `SELECT current_user::text, format('GRANT SELECT, INSERT, UPDATE, DELETE ON %s TO %I;', string_agg(name, ', '), current_user)
	FROM ours WHERE CASE WHEN kind = 'TABLE' THEN name !~ '[.](lk_migrations_|river_migration)' AND NOT has_table_privilege(oid, 'SELECT, INSERT') END
	HAVING count(*) > 0`,
}, {
	"session_replication_role is %s, which turns foreign keys off, so an erased user's rows stay behind. Run this SQL as a superuser",
	`SELECT setting, format('ALTER ROLE %I IN DATABASE %I SET session_replication_role = origin;', session_user, current_database())
	FROM pg_settings WHERE name = 'session_replication_role' AND setting = 'replica'`,
}, {
	"The connection's encoding is %s and not UTF8, so text outside ASCII may be refused, or look garbled to other programs. " +
		"Changing the encoding would garble what is stored; export the users and import them into a new UTF8 database",
	`SELECT setting, '' FROM pg_settings WHERE name = 'client_encoding' AND setting NOT IN ('UTF8', 'SQL_ASCII')`,
}}

var ignoredSearchPath = check{
	"A pooler ignores the search_path of the database's URL, so Latchkey's tables are in the schema %s. Remove it from the URL",
	`SELECT concat(current_schema()), '' FROM pg_settings WHERE name = 'search_path' AND source NOT IN ('client', 'session')`,
}

func (d driver) Review(ctx context.Context, pool *sql.DB, target sqldriver.Target) (flaws []sqldriver.Flaw, err error) {
	config, err := d.parse(target)
	if err != nil {
		return nil, err
	}
	all := checks
	if chosen(config, "search_path") {
		all = append([]check{ignoredSearchPath}, checks...)
	}
	for _, c := range all {
		var subject, mend string
		if err := pool.QueryRowContext(ctx, c.query).Scan(&subject, &mend); err == nil {
			flaws = append(flaws, sqldriver.Flaw{Message: fmt.Sprintf(c.message, subject), SQL: mend})
		} else if !errors.Is(err, sql.ErrNoRows) {
			return flaws, err
		}
	}
	return flaws, nil
}
