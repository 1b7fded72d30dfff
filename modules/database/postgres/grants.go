package postgres

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

// A database's default privileges may grant every new table to other roles, as
// Supabase's do to its anonymous one. Deleting from lk_tenants erases every user,
// so a migration takes such grants back before it commits. An application's own
// tables keep theirs: it may serve them through those very roles.

const (
	ourNames    = `'^(lk_|river_(job|leader|migration|queue|client|notification))'`
	ourSchema   = `(SELECT oid FROM pg_namespace WHERE nspname = current_schema())`
	inOurSchema = `relnamespace = ` + ourSchema

	// withOurs names our tables, sequences and functions, and what they grant to others than their owner.
	// Grantee 0 is PUBLIC.
	withOurs = `WITH ours AS (
		SELECT oid, CASE relkind WHEN 'S' THEN 'SEQUENCE' ELSE 'TABLE' END AS kind,
			format('%I.%I', current_schema(), relname) AS name, relowner AS owner, relacl AS acl
		FROM pg_class WHERE ` + inOurSchema + ` AND relkind IN ('r', 'p', 'S') AND relname ~ ` + ourNames + `
		UNION ALL SELECT oid, 'ROUTINE', oid::regprocedure::text, proowner, proacl
		FROM pg_proc WHERE pronamespace = ` + ourSchema + ` AND proname ~ ` + ourNames + `
	), grants AS (
		SELECT oid, kind, name, owner, grantee, privilege_type AS privilege,
			CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS who
		FROM ours, LATERAL (SELECT ours.acl UNION ALL SELECT attacl FROM pg_attribute WHERE attrelid = ours.oid AND NOT attisdropped) AS lists(list),
			aclexplode(list)
		WHERE grantee <> owner
	) `

	writePrivileges = `('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'TRIGGER')`
)

// grantPolicy says which roles keep their default grants. The lists are SQL array literals of role ids.
type grantPolicy struct {
	// server is the id of the role that serves requests, where that is known and is not the owner. Otherwise it is 0.
	server string
	// writers keep all their grants, and readers SELECT.
	writers, readers string
}

// findPolicy takes the name of the role of database.url.
//
// On a new database no other role keeps anything. On an upgrade, a role that writes to the tables
// already may be another server's, and one that reads them may make backups, so both go on working.
// That leaves out a role which nobody can log in to or switch to, apart from the owner.
const findPolicy = withOurs + `, server AS (
		SELECT oid FROM pg_roles WHERE rolname = $1 AND NOT pg_has_role(oid, current_user, 'USAGE')
	), held AS (
		SELECT grantee, privilege FROM grants, pg_roles login
		WHERE name = format('%I.lk_changes', current_schema()) AND rolcanlogin AND NOT pg_has_role(login.oid, current_user, 'USAGE')
		AND (grantee = 0 OR pg_has_role(login.oid, nullif(grantee, 0), 'MEMBER'))
	)
	SELECT coalesce((SELECT oid FROM server), 0)::text,
		ARRAY(SELECT r.oid FROM pg_roles r, server WHERE pg_has_role(server.oid, r.oid, 'USAGE')
			UNION SELECT grantee FROM held WHERE privilege = 'INSERT')::text,
		ARRAY(SELECT DISTINCT grantee FROM held WHERE privilege = 'SELECT')::text`

// withholdGrants selects the statements that apply a policy ($2 to $4) to what is not among $1.
// PUBLIC keeps the right to call a function, which PostgreSQL itself gives and River's index needs.
const withholdGrants = withOurs + `, unwanted AS (
		SELECT * FROM grants WHERE oid <> ALL ($1::text::oid[]) AND grantee <> ALL ($3::text::oid[])
		AND NOT (privilege = 'SELECT' AND grantee = ANY ($4::text::oid[])) AND NOT (kind = 'ROUTINE' AND grantee = 0)
	)
	SELECT format('REVOKE %s ON %s %s FROM %s CASCADE', string_agg(DISTINCT privilege, ', '), kind, name, who) FROM unwanted GROUP BY kind, name, who
	UNION ALL SELECT format('GRANT %s ON %s %s TO %s', privilege, kind, name, $2::text::oid::regrole) FROM unwanted WHERE grantee = 0 AND $2::text <> '0'
	UNION ALL ` + markUTF8

func (d driver) OpenForMigrations(ctx context.Context, plan sqldriver.Migration) (*sql.DB, error) {
	pool, err := d.Open(plan.Direct)
	if err != nil {
		return nil, err
	}
	var policy grantPolicy
	guarded := guard{pool: pool, grants: &policy}.open()
	var hasSchema bool
	if err = guarded.QueryRowContext(ctx, "SELECT current_schema() IS NOT NULL").Scan(&hasSchema); err == nil && !hasSchema {
		err = sqldriver.ErrNoSchema
	} else if err == nil {
		err = guarded.QueryRowContext(ctx, findPolicy, d.serverRole(ctx, plan)).Scan(&policy.server, &policy.writers, &policy.readers)
	}
	if err != nil {
		return nil, errors.Join(brief(err), guarded.Close())
	}
	return guarded, nil
}

// serverRole returns the role of database.url, or "" if migrations use that URL too.
func (d driver) serverRole(ctx context.Context, plan sqldriver.Migration) string {
	config, err := d.parse(plan.Pooled)
	if err != nil || plan.Pooled == plan.Direct {
		return ""
	}
	// A pooler may log in as another role than the URL's. It may also be out of reach of the machine that migrates.
	role := config.User
	if conn, err := pgx.ConnectConfig(ctx, config); err == nil {
		_ = conn.QueryRow(ctx, "SELECT current_user::text", pgx.QueryExecModeExec).Scan(&role)
		_ = conn.Close(ctx)
	}
	return role
}

// watch notes what exists before a transaction, and returns the function that
// applies the policy to what is new at its end. Older tables keep every grant.
func (p *grantPolicy) watch(ctx context.Context, conn *pgx.Conn) (apply func() error, err error) {
	var before string
	err = conn.QueryRow(ctx, withOurs+"SELECT ARRAY(SELECT oid FROM ours)::text", pgx.QueryExecModeExec).Scan(&before)
	return func() error {
		rows, _ := conn.Query(ctx, withholdGrants, pgx.QueryExecModeExec, before, p.server, p.writers, p.readers) // CollectRows returns the error.
		defer rows.Close()
		statements, err := pgx.CollectRows(rows, pgx.RowTo[string])
		if err == nil && len(statements) > 0 {
			_, err = conn.Exec(ctx, strings.Join(statements, ";"))
		}
		return err
	}, err
}
