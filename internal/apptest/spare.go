package apptest

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"
)

// spare is a migrated schema that passes from test to test, because PostgreSQL cannot
// copy one and migrating costs more than most tests do. Each slot has one. Between tests
// it bears the slot's name, and its comment holds the SQL that restores its first rows.
type spare struct {
	admin *pgx.Conn // a superuser's, which holds the slot
	name  string    // of the schema and its owner between tests
	role  string    // of the test's schema and its owner
	url   string

	lent string // the shape at the time of borrowing
}

// thisRun opens the comment of the spares that this run of go test made. Another run's
// may come from other migrations. Go builds all of a run's binaries in one new folder.
var thisRun = sync.OnceValue(func() string {
	self, _ := os.Executable()
	folder := filepath.Base(filepath.Dir(filepath.Dir(self)))
	if !strings.HasPrefix(folder, "go-build") {
		folder = rand.Text()
	}
	return "-- " + folder + "\n"
})

// borrow puts the spare in place of the test's schema, if that is still empty.
// Where there is no spare, migrate makes the test's schema into one.
func (s *spare) borrow(ctx context.Context, migrate func() error) error {
	var empty bool
	var restore string
	err := s.admin.QueryRow(ctx, `SELECT NOT EXISTS (SELECT FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND refobjid = to_regnamespace($1)),
		coalesce(obj_description(to_regnamespace($2), 'pg_namespace'), '')`, s.role, s.name).Scan(&empty, &restore)
	if err != nil || !empty {
		return err
	}
	if strings.HasPrefix(restore, thisRun()) {
		_, err = s.admin.Exec(ctx, fmt.Sprintf(`DROP SCHEMA %[1]s; ALTER SCHEMA %[2]s RENAME TO %[1]s; REASSIGN OWNED BY %[2]s TO %[1]s;
			SET LOCAL search_path = %[1]s; SET LOCAL session_replication_role = replica; %[3]s`, s.role, s.name, restore))
	} else if err = migrate(); err == nil {
		err = s.record(ctx)
	}
	if err == nil {
		s.lent, err = s.shape(ctx)
	}
	return err
}

// record writes the comment. It also turns autovacuum off, whose statistics would
// make one test's rows decide the query plans of the next.
func (s *spare) record(ctx context.Context) error {
	_, err := s.admin.Exec(ctx, fmt.Sprintf(`DO $$ DECLARE script text := '%[3]s'; r record; content json; BEGIN
		SET LOCAL search_path = %[1]s;
		FOR r IN SELECT relname FROM pg_class WHERE relnamespace = '%[1]s'::regnamespace AND relkind = 'r' LOOP
			EXECUTE format('ALTER TABLE %%I SET (autovacuum_enabled = off)', r.relname);
			EXECUTE format('SELECT json_agg(t) FROM %%I t', r.relname) INTO content;
			script := script || format('DELETE FROM %%I;', r.relname);
			IF content IS NOT NULL THEN
				script := script || format('INSERT INTO %%1$I OVERRIDING SYSTEM VALUE SELECT * FROM json_populate_recordset(NULL::%%1$I, %%L);', r.relname, content);
			END IF;
		END LOOP;
		FOR r IN SELECT * FROM pg_sequences WHERE schemaname = '%[1]s' LOOP
			script := script || format('SELECT setval(%%L, %%s, %%L);', r.sequencename, coalesce(r.last_value, r.start_value), r.last_value IS NOT NULL);
		END LOOP;
		EXECUTE format('COMMENT ON SCHEMA %[1]s IS %%L', script);
		IF to_regrole('%[2]s') IS NULL THEN CREATE ROLE %[2]s; END IF;
		DROP SCHEMA IF EXISTS %[2]s CASCADE;
	END $$`, s.role, s.name, thisRun()))
	return err
}

// shape changes when anything in the schema is defined, altered, dropped or analysed, or grows large.
func (s *spare) shape(ctx context.Context) (shape string, err error) {
	err = s.admin.QueryRow(ctx, `WITH own AS (SELECT oid, xmin, reltuples FROM pg_class WHERE relnamespace = to_regnamespace($1))
		SELECT md5(coalesce(string_agg(version, ' ' ORDER BY version), '')) FROM (
			SELECT concat(xmin, reltuples, pg_relation_size(oid) > 256 * 1024) FROM own
			UNION ALL SELECT xmin::text FROM pg_namespace WHERE nspname = $1
			UNION ALL SELECT xmin::text FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND refobjid = to_regnamespace($1)
			UNION ALL SELECT xmin::text FROM pg_attribute WHERE attrelid = ANY (ARRAY(SELECT oid FROM own)) AND attnum > 0
			UNION ALL SELECT xmin::text FROM pg_constraint WHERE conrelid = ANY (ARRAY(SELECT oid FROM own))
			UNION ALL SELECT xmin::text FROM pg_trigger WHERE tgrelid = ANY (ARRAY(SELECT oid FROM own))
			UNION ALL SELECT xmin::text FROM pg_policy WHERE polrelid = ANY (ARRAY(SELECT oid FROM own))
			UNION ALL SELECT xmin::text FROM pg_rewrite WHERE ev_class = ANY (ARRAY(SELECT oid FROM own))
			UNION ALL SELECT xmin::text FROM pg_proc WHERE pronamespace = to_regnamespace($1)
		) AS versions (version)`, s.role).Scan(&shape)
	return shape, err
}

// giveBack keeps the schema for the next test, unless this one has changed more than
// its rows. A change of owner waits for every transaction, and shuts out the next.
func (s *spare) giveBack(ctx context.Context) error {
	if s.lent == "" {
		return nil
	}
	if shape, err := s.shape(ctx); err != nil || shape != s.lent {
		return err
	}
	_, err := s.admin.Exec(ctx, fmt.Sprintf("REASSIGN OWNED BY %[1]s TO %[2]s; ALTER SCHEMA %[1]s RENAME TO %[2]s", s.role, s.name))
	return err
}
