package promises

import (
	"database/sql"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/apptest/tempschema"
)

// The files of a release's stored data. The folder sqlite is a data folder.
const (
	sqliteFile = "sqlite/latchkey.db"
	secretFile = "sqlite/secret"
	dumpFile   = "postgres.sql"
	exportFile = "export.jsonl"
)

func holdingsFile(env *Env) string {
	if env.Postgres {
		return "postgres-holdings.json"
	}
	return "sqlite-holdings.json"
}

// blank gives the Env a database that today's code has never touched.
func blank(env *Env) *Env {
	env.Settings["app.data_dir"] = env.T.TempDir()
	if env.Postgres {
		env.Settings["database.url"], env.Settings["app.secret"] = tempschema.New(env.T, Service(env.T, "LATCHKEY_TEST_POSTGRES")), postgresKey
	}
	return env
}

// connect opens the Env's database without Latchkey, on PostgreSQL as its ordinary role.
func connect(env *Env) *sql.DB {
	driver, source := "sqlite", filepath.Join(env.Settings["app.data_dir"], "latchkey.db")
	if env.Postgres {
		driver, source = "pgx", env.Settings["database.url"]
	}
	db, err := sql.Open(driver, source)
	Must(env.T, err)
	db.SetMaxOpenConns(1)
	return db
}

// restore puts the release's database into the Env, and returns what goes with it.
func (r release) restore(env *Env) (held holdings) {
	t := blank(env).T
	if env.Postgres {
		db := connect(env)
		defer db.Close()
		_, err := db.ExecContext(t.Context(), string(r.read(t, dumpFile)))
		Must(t, err)
	} else {
		Must(t, os.CopyFS(env.Settings["app.data_dir"], os.DirFS(r.path(filepath.Dir(sqliteFile)))))
	}
	r.readJSON(t, holdingsFile(env), &held)
	return held
}

func TestRecordData(t *testing.T) {
	r := recording(t)
	t.Setenv("LATCHKEY_TEST_REQUIRE", "1")
	for name, newEnv := range map[string]func(*testing.T) *Env{"sqlite": SQLite, "postgres": Postgres} {
		t.Run(name, func(t *testing.T) {
			env := blank(newEnv(t))
			live := populate(env)
			requireRowInEveryTable(env, readTables(env, nil))
			if env.Postgres {
				r.write(t, dumpFile, dump(env))
			} else {
				backup := filepath.Join(t.TempDir(), "backup.db")
				live.command("backup", backup)
				r.write(t, sqliteFile, readFile(t, backup))
				r.write(t, secretFile, readFile(t, filepath.Join(env.Settings["app.data_dir"], "secret")))
				r.write(t, exportFile, []byte(live.command("user", "export")))
			}
			r.writeJSON(t, holdingsFile(env), live.holdings)
		})
	}
}

// preamble matches comments, psql's own commands, settings that older servers lack, and what fixes the schema's name.
var preamble = regexp.MustCompile(`(?m)^(--.*|\\.*|SET .*|SELECT pg_catalog\.set_config.*|CREATE SCHEMA .*|)\n`)

// dump returns plain SQL that any role can run in a schema of its own.
func dump(env *Env) []byte {
	own, err := url.Parse(env.Settings["database.url"])
	Must(env.T, err)
	schema := own.User.Username()
	cmd := exec.Command("pg_dump", "--schema", schema, "--no-owner", "--no-privileges", "--rows-per-insert=1000", Service(env.T, "LATCHKEY_TEST_POSTGRES"))
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	Must(env.T, err)
	return []byte(strings.ReplaceAll(preamble.ReplaceAllString(string(out), ""), schema+".", ""))
}
