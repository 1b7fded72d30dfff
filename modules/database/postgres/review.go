package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

// A check's query returns a row if the set-up has that flaw. The row has the text to put into the message, and the SQL that fixes it.
type check struct {
	subject        sqldriver.Subject
	message, query string
}

// keepsApart is true of a policy that shows only the transaction's tenant.
const keepsApart = `coalesce(pg_get_expr(polqual, polrelid) = $$(tenant_id = current_setting('latchkey.tenant'::text, true))$$, false)`

var checks = []check{{
	// A grant is not a flaw if the role has that access anyway, or if this server depends on the grant.
	sqldriver.Grants,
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
	// A role that can make roles administers the server, as a hosted database's first one does.
	sqldriver.Grants,
	"Other database roles can change every table, and so erase or take over accounts: %s. " +
		"Unless a Latchkey server connects as such a role, run this SQL as a superuser",
	`SELECT string_agg(who, ', '), format('REVOKE pg_write_all_data FROM %s;', string_agg(who, ', ')) FROM (
		SELECT DISTINCT r.oid::regrole::text AS who FROM pg_auth_members m JOIN pg_roles r ON r.oid = m.member
		WHERE m.roleid = to_regrole('pg_write_all_data') AND NOT pg_has_role(r.oid, 'USAGE') AND EXISTS (
			SELECT FROM pg_roles l WHERE l.rolcanlogin AND NOT l.rolsuper AND NOT l.rolcreaterole AND pg_has_role(l.oid, r.oid, 'MEMBER')
			AND has_database_privilege(l.oid, current_database(), 'CONNECT'))
	) AS writers HAVING count(*) > 0`,
}, {
	sqldriver.Grants,
	"The database role %s has no access to some of Latchkey's tables, so requests that need them will fail. Run this SQL as the tables' owner",
	withOurs + `SELECT current_user::text, format('GRANT SELECT, INSERT, UPDATE, DELETE ON %s TO %I;', string_agg(name, ', '), current_user)
	FROM ours WHERE CASE WHEN kind = 'TABLE' THEN name !~ '[.](lk_migrations_|river_migration)' AND NOT (SELECT bool_and(has_table_privilege(oid, needed))
		FROM unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) AS needed) END
	HAVING count(*) > 0`,
}, {
	sqldriver.Grants,
	"The database role %s cannot use some of Latchkey's sequences, so changes will fail. Run this SQL as the tables' owner",
	withOurs + `SELECT current_user::text, format('GRANT USAGE ON %s TO %I;', string_agg(name, ', '), current_user)
	FROM ours WHERE CASE WHEN kind = 'SEQUENCE' THEN name ~ '[.]river_' AND NOT has_sequence_privilege(oid, 'USAGE') END HAVING count(*) > 0`,
}, {
	sqldriver.RowSecurity,
	"Row-level security does not keep tenants apart in %s. Run this SQL as the tables' owner",
	withOurs + `, state AS (
		SELECT name, relrowsecurity AND relforcerowsecurity AS forced,
			EXISTS (SELECT FROM pg_policy WHERE polrelid = oid_ AND polname = 'own_tenant' AND polpermissive AND ` + keepsApart + `) AS own,
			(SELECT string_agg(format('DROP POLICY %I ON %s; ', polname, name), '') FROM pg_policy WHERE polrelid = oid_ AND polpermissive AND NOT ` + keepsApart + `) AS wider
		FROM (SELECT oid AS oid_, name FROM ours WHERE kind = 'TABLE') AS tables JOIN pg_class ON oid = oid_
		WHERE EXISTS (SELECT FROM pg_attribute WHERE attrelid = oid_ AND attname = 'tenant_id')
	)
	SELECT string_agg(name, ', ' ORDER BY name), string_agg(concat(wider,
		CASE WHEN NOT own THEN format($$CREATE POLICY own_tenant ON %s USING (tenant_id = current_setting('latchkey.tenant', true)); $$, name) END,
		format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;', name)), ' ' ORDER BY name)
	FROM state WHERE NOT forced OR NOT own OR wider IS NOT NULL HAVING count(*) > 0`,
}, {
	sqldriver.Settings,
	"session_replication_role is %s, which turns foreign keys off, so an erased user's rows stay behind. Run this SQL as a superuser",
	`SELECT setting, format('ALTER ROLE %I IN DATABASE %I SET session_replication_role = origin;', session_user, current_database())
	FROM pg_settings WHERE name = 'session_replication_role' AND setting = 'replica'`,
}, {
	sqldriver.Settings,
	"The connection's encoding is %s and not UTF8, so text outside ASCII may be refused, or look garbled to other programs. " +
		"Changing the encoding would garble what is stored; export the users and import them into a new UTF8 database",
	`SELECT setting, '' FROM pg_settings WHERE name = 'client_encoding' AND setting NOT IN ('UTF8', 'SQL_ASCII')`,
}}

var ignoredSearchPath = check{
	sqldriver.Pooler,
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
			flaws = append(flaws, sqldriver.Flaw{Subject: c.subject, Message: fmt.Sprintf(c.message, subject), SQL: mend})
		} else if !errors.Is(err, sql.ErrNoRows) {
			return flaws, err
		}
	}
	return flaws, nil
}
