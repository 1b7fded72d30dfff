//go:build unix

package postgres_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const (
	createDatabase = "Create a database"
	shareDatabase  = "Share a database"
	handOver       = "Hand the tables to an ordinary role"
	splitRoles     = "Serve with a role that owns nothing"
)

// manualSQL returns every SQL snippet of the manual, by its heading.
func manualSQL(t *testing.T) map[string]string {
	t.Helper()
	pages, err := filepath.Glob("../../../docs/*/*.md")
	Must(t, err)
	snippets := map[string]string{}
	for _, page := range append(pages, "../../../README.md") {
		text, err := os.ReadFile(page)
		Must(t, err)
		var heading string
		for _, match := range regexp.MustCompile("(?ms)^#+ ([^\n]*)|^```sql\n(.*?)^```").FindAllStringSubmatch(string(text), -1) {
			if match[2] == "" {
				heading = match[1]
			} else {
				snippets[heading] += match[2]
			}
		}
	}
	return snippets
}

func TestManualHasNoUntestedSQL(t *testing.T) {
	t.Parallel()
	snippets := manualSQL(t)
	for _, heading := range []string{createDatabase, shareDatabase, handOver, splitRoles} {
		Contains(t, snippets[heading], "CREATE ROLE")
		delete(snippets, heading)
	}
	Equal(t, "snippets that TestManualSQL does not run", snippets, map[string]string{})
}

func TestManualSQL(t *testing.T) {
	t.Parallel()
	snippets := manualSQL(t)
	for _, kind := range []string{"SUPERUSER", "CREATEROLE CREATEDB BYPASSRLS"} {
		t.Run(kind, func(t *testing.T) {
			c := newCluster(t)
			c.admin("CREATE ROLE master LOGIN " + kind)
			startOver := func() {
				c.admin("DROP DATABASE IF EXISTS latchkey (FORCE)", "DROP DATABASE IF EXISTS app (FORCE)",
					"DROP ROLE IF EXISTS latchkey, latchkey_server", "CREATE DATABASE app OWNER master")
			}

			c.psql("postgres", snippets[createDatabase])
			owner := c.url("latchkey", "latchkey")
			if kind == "SUPERUSER" { // The roles can be split before the first start, or after it.
				startsWell(envOn(t, owner), "ada", fx.Options())
			}
			c.psql("latchkey", snippets[splitRoles])
			for _, name := range []string{"bob", "cy"} {
				env := envOn(t, c.url("latchkey_server", "latchkey"))
				env.Settings["database.direct_url"] = owner
				_, err := env.Command("migrate")
				Must(t, err)
				startsWell(env, name, fx.Options(), "database.direct_url=")
				query(t, owner, forgetJobs)
			}

			startOver()
			c.psql("app", snippets[shareDatabase])
			startsWell(envOn(t, urlOf("latchkey", pgBouncer(t, "latchkey", c.port), "app")), "ada", fx.Options())
			Equal(t, "schemas", query(t, c.url("master", "app"), "SELECT schemaname FROM pg_tables WHERE tablename IN ('lk_users', 'river_job')"), "latchkey\nlatchkey")

			for _, schema := range []string{"public", "auth"} {
				startOver()
				master := c.url("master", "app") + "&search_path=" + schema
				query(t, master, "CREATE SCHEMA IF NOT EXISTS auth; CREATE TABLE river_levels ()")
				s := envOn(t, master).Start()
				s.Stop()
				Contains(t, s.Log.String(), "bypasses row-level security")
				c.psql("app", "SET search_path = "+schema+";\n"+snippets[handOver])
				startsWell(envOn(t, c.url("latchkey", "app")), "ada", upgrade)
				Equal(t, "what the old role still owns", query(t, master, strings.ReplaceAll(`SELECT relname FROM pg_class WHERE relowner = OLD
					UNION SELECT typname FROM pg_type WHERE typowner = OLD AND typtype = 'e' UNION SELECT proname FROM pg_proc WHERE proowner = OLD`,
					"OLD", "'master'::regrole")), "river_levels")
			}
		})
	}
}
