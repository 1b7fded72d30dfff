package promises

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// rewritten lists, as table.column, what a migration since a release changes or
// drops on purpose. TestStoredDataWorks must then show that its meaning is kept.
var rewritten = []string{}

// table holds each row as the text of its values.
type table struct {
	columns []string
	rows    map[string]bool
}

func TestStoredRowsSurviveMigration(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) {
		Each(t, func(t *testing.T, env *Env) {
			r.restore(env)
			before := readTables(env, nil)
			requireRowInEveryTable(env, before)
			_, err := env.Command("migrate")
			Must(t, err)
			r.report(t, lostRows(before, readTables(env, before)))
		})
	})
}

func requireRowInEveryTable(env *Env, tables map[string]table) {
	env.T.Helper()
	for name, table := range tables {
		// River writes its notifications to a table only on SQLite.
		if len(table.rows) == 0 && (name != "river_notification" || !env.Postgres) {
			env.T.Fatalf("%s has no row; use its feature in populate_test.go", name)
		}
	}
}

func lostRows(before, after map[string]table) (breaks []string) {
	for _, name := range slices.Sorted(maps.Keys(before)) {
		lost := slices.DeleteFunc(slices.Sorted(maps.Keys(before[name].rows)), func(row string) bool { return after[name].rows[row] })
		if len(lost) > 0 {
			breaks = append(breaks, fmt.Sprintf("migrating loses or changes %d of the %d rows of %s, such as %.300s", len(lost), len(before[name].rows), name, lost[0]))
		}
	}
	return breaks
}

func TestLostRows(t *testing.T) {
	before := map[string]table{"a": {rows: map[string]bool{"1": true, "2": true}}, "b": {rows: map[string]bool{"1": true}}}
	after := map[string]table{"a": {rows: map[string]bool{"1": true, "3": true}}, "b": {rows: map[string]bool{"1": true, "2": true}}}
	Equal(t, "breaks", lostRows(before, after), []string{"migrating loses or changes 1 of the 2 rows of a, such as 2"})
}

// readTables reads every table, or with an earlier reading the tables and columns of that one.
func readTables(env *Env, earlier map[string]table) map[string]table {
	t, db := env.T, connect(env)
	defer db.Close()
	tables, tenants := map[string]table{}, [][]string{{""}}
	if env.Postgres {
		tenants = query(t, db, "SELECT id FROM lk_tenants")
	}
	if earlier == nil {
		earlier = layout(env, db)
	}
	for name, known := range earlier {
		tables[name] = table{columns: known.columns, rows: map[string]bool{}}
	}
	for _, tenant := range tenants {
		if env.Postgres { // Row-level security shows one tenant at a time.
			query(t, db, "SELECT set_config('latchkey.tenant', $1, false)", tenant[0])
		}
		for name, table := range tables {
			// SQLite would read an unqualified name in quotes as text, were the column gone.
			for _, row := range query(t, db, `SELECT t."`+strings.Join(table.columns, `", t."`)+`" FROM `+name+" t") {
				table.rows[fmt.Sprintf("%q", row)] = true
			}
		}
	}
	return tables
}

func layout(env *Env, db *sql.DB) map[string]table {
	list := "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%' ORDER BY c.cid"
	if env.Postgres {
		list = "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = current_schema() ORDER BY ordinal_position"
	}
	tables := map[string]table{}
	for _, row := range query(env.T, db, list) {
		if name, column := row[0], row[1]; !slices.Contains(rewritten, name+"."+column) {
			tables[name] = table{columns: append(tables[name].columns, column)}
		}
	}
	if len(tables) == 0 {
		env.T.Fatal("the database has no tables")
	}
	return tables
}

func query(t *testing.T, db *sql.DB, text string, args ...any) (all [][]string) {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), text, args...)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	defer rows.Close()
	columns, err := rows.Columns()
	Must(t, err)
	for rows.Next() {
		values, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		Must(t, rows.Scan(targets...))
		row := make([]string, len(values))
		for i, value := range values {
			if row[i] = value.String; !value.Valid {
				row[i] = "NULL"
			}
		}
		all = append(all, row)
	}
	Must(t, rows.Err())
	return all
}
