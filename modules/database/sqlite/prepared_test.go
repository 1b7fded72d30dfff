package sqlite

import (
	"fmt"
	"path/filepath"
	"testing"
)

func TestKeptStatementsActAsNewOnes(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	pool, err := open(filepath.Join(t.TempDir(), "db"), options)
	must(err)
	defer pool.Close()
	tx, err := pool.Begin()
	must(err)
	exec := func(query string, args ...any) error {
		_, err := tx.Exec(query, args...)
		return err
	}
	must(exec("CREATE TABLE t (n INTEGER PRIMARY KEY)"))
	for n := range 3 {
		must(exec("INSERT INTO t (n) VALUES (?)", n))
		if exec("INSERT INTO t (n) VALUES (?)", n) == nil {
			t.Fatal("a key went in twice")
		}
	}
	// Each row runs the query again, inside its own rows, and pushes other statements out.
	var walk func(after int) (columns, paths int)
	walk = func(after int) (columns, paths int) {
		rows, err := tx.Query("SELECT * FROM t WHERE n > ? ORDER BY n", after)
		must(err)
		defer rows.Close()
		names, err := rows.Columns()
		must(err)
		for n := after + 1; rows.Next(); n++ {
			for i := range maxPrepared {
				must(exec(fmt.Sprint("SELECT ", n*maxPrepared+i)))
			}
			_, inner := walk(n)
			paths += 1 + inner
		}
		must(rows.Err())
		return len(names), paths
	}
	for want, change := range []string{"SELECT 1", "ALTER TABLE t ADD COLUMN m"} {
		must(exec(change))
		if columns, paths := walk(-1); columns != want+1 || paths != 7 {
			t.Errorf("after %s: %d columns and %d paths", change, columns, paths)
		}
	}
	must(tx.Commit())
}
