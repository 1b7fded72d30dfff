//go:build unix

package postgres_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/kit"
)

// granted lists what a role may use of the tables, sequences and functions in public, apart from calling as PUBLIC.
func granted(t *testing.T, url, role string) string {
	t.Helper()
	return query(t, url, strings.ReplaceAll(`SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND CASE relkind
			WHEN 'r' THEN has_table_privilege('ROLE', oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER') OR has_any_column_privilege('ROLE', oid, 'UPDATE')
			WHEN 'S' THEN has_sequence_privilege('ROLE', oid, 'USAGE, SELECT, UPDATE') END
		UNION SELECT proname FROM pg_proc, aclexplode(proacl) WHERE pronamespace = 'public'::regnamespace AND grantee = 'ROLE'::regrole ORDER BY 1`, "ROLE", role))
}

func grantByDefault(roles string) string {
	return strings.ReplaceAll(`ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO ROLES;
		ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO ROLES; ALTER DEFAULT PRIVILEGES GRANT ALL ON FUNCTIONS TO ROLES`, "ROLES", roles)
}

var upgrade = migration("later", "CREATE TABLE lk_later (id bigserial);")

func TestGrantsToOtherRoles(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	// The first three are as on Supabase, whose owner is a member of anon too.
	c.admin(`CREATE ROLE anon; CREATE ROLE authenticator LOGIN NOINHERIT IN ROLE anon; CREATE ROLE owner LOGIN IN ROLE anon;
		CREATE ROLE "Other App" LOGIN; CREATE ROLE backup LOGIN; CREATE ROLE servers; CREATE ROLE server LOGIN IN ROLE servers`)
	newDatabase := func(name, setUp string) string {
		c.admin("CREATE DATABASE " + name + " OWNER owner")
		query(t, c.url("owner", name), setUp)
		return c.url("owner", name)
	}

	t.Run("are withheld from new tables, and reported on old ones", func(t *testing.T) {
		url := newDatabase("shared", grantByDefault(`anon, "Other App", PUBLIC`)+"; CREATE TABLE river_levels ()")
		env := envOn(t, url)
		startsWell(env, "ada", migration("notes", "CREATE TABLE notes (); GRANT REFERENCES ON lk_users TO backup;"))
		for _, role := range []string{"anon", "backup"} {
			Equal(t, "what "+role+" can use", granted(t, url, role), map[string]string{"backup": "lk_users\n"}[role]+"notes\nriver_levels")
		}

		// This is what the first release left behind, and a little more.
		query(t, url, `REVOKE ALL ON lk_users FROM backup; GRANT ALL ON ALL TABLES IN SCHEMA public TO anon; GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO anon;
			GRANT DELETE ON lk_tenants TO PUBLIC; GRANT UPDATE (status) ON lk_users TO "Other App" WITH GRANT OPTION;
			GRANT SELECT ON ALL TABLES IN SCHEMA public TO backup; ALTER DEFAULT PRIVILEGES GRANT SELECT, DELETE ON TABLES TO backup`)
		s := env.StartWith(upgrade)
		s.Stop()
		Equal(t, "the grants on a later table", query(t, url, `SELECT concat(grantee::regrole, ' ', privilege_type) FROM pg_class, aclexplode(relacl)
			WHERE relname = 'lk_later' AND grantee <> relowner AND privilege_type IN ('SELECT', 'DELETE') ORDER BY 1`), "anon DELETE\nanon SELECT\nbackup SELECT")
		warned, mend := warnings(s)
		Contains(t, warned, `"Other App", PUBLIC, anon.`)
		query(t, url, mend)
		for _, role := range []string{"anon", "authenticator"} {
			Equal(t, "what "+role+" can use once it is mended", granted(t, url, role), "notes\nriver_levels")
		}
		Contains(t, granted(t, url, "backup"), "lk_users")
		startsWell(env, "bob", upgrade)
	})

	t.Run("stay for the role of database.url", func(t *testing.T) {
		for i, grantee := range []string{"server", "servers", "PUBLIC"} {
			name := "split" + string(rune('a'+i))
			url := newDatabase(name, grantByDefault(`anon, "Other App", `+grantee))
			// The pooler logs in as another role than the URL's.
			env := envOn(t, urlOf("anybody", pgBouncer(t, "server", c.port), name))
			startsWell(env, "ada", upgrade, "database.direct_url="+url)
			Equal(t, "what anon can use", granted(t, url, "anon"), "")
			Contains(t, granted(t, url, "server"), "lk_later")
		}
	})

	const stranger = "Other database roles can change"
	t.Run("are withheld on a new database by migrate too", func(t *testing.T) {
		url := newDatabase("fresh", grantByDefault(`anon, servers, "Other App"`))
		Lacks(t, "the log", logOfMigrate(envOn(t, url)), stranger)
		for _, role := range []string{"anon", "server"} {
			Equal(t, "what "+role+" can use", granted(t, url, role), "")
		}
		Equal(t, "grants to others", query(t, url, "SELECT relname FROM pg_class, aclexplode(relacl) WHERE relnamespace = 'public'::regnamespace AND grantee <> relowner"), "")

		env := envOn(t, c.url("server", "fresh"))
		_, err := env.Command("migrate")
		Contains(t, fmt.Sprint(err), "permission denied for table lk_migrations_", "what to grant")
		query(t, url, "GRANT ALL ON ALL TABLES IN SCHEMA public TO servers; GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO servers; REVOKE ALL ON lk_jobs FROM servers")
		s := env.Start()
		s.Stop()
		warned, mend := warnings(s)
		Contains(t, warned, "server has no access")
		query(t, url, mend)
		startsWell(env, "cy", fx.Options())
	})

	t.Run("stay on an upgrade for a role that has them, whichever command migrates", func(t *testing.T) {
		url := newDatabase("upgraded", "CREATE TABLE notes (); "+grantByDefault("anon, servers"))
		env, split := envOn(t, c.url("server", "upgraded")), envOn(t, c.url("server", "upgraded"))
		split.Settings["database.direct_url"] = url
		Lacks(t, "the log", logOfMigrate(split), stranger)

		query(t, url, forgetJobs)
		Contains(t, logOfMigrate(envOn(t, url)), stranger, "accounts: servers.", "REVOKE ALL")
		startsWell(env, "ada", fx.Options())

		query(t, url, forgetJobs)
		s := envOn(t, url).Start()
		s.Stop()
		warned, _ := warnings(s)
		Contains(t, warned, "accounts: servers.")
		startsWell(env, "bob", fx.Options())
		Equal(t, "what anon can use", granted(t, url, "anon"), "")
	})
}

// loggingLauncher keeps the log of a command that starts no module.
type loggingLauncher struct {
	env *Env
	log Buffer
}

func (l *loggingLauncher) Build(targets ...any) error {
	_, err := core.New(kit.Host{Settings: config.Source{Flags: l.env.Settings}, Command: true, Stdout: &l.log, Stderr: &l.log}, app.Modules(), fx.Populate(targets...))
	return err
}

func (*loggingLauncher) Run(context.Context, func(context.Context) error, ...any) error {
	return errors.ErrUnsupported
}

func logOfMigrate(env *Env) string {
	env.T.Helper()
	creators, err := program.Declared[func(kit.Launcher) *cobra.Command](app.Modules())
	Must(env.T, err)
	launcher, root := &loggingLauncher{env: env}, &cobra.Command{}
	for _, create := range creators {
		root.AddCommand(create(launcher))
	}
	root.SetArgs([]string{"migrate"})
	root.SetOut(&launcher.log)
	Must(env.T, root.ExecuteContext(env.T.Context()))
	return launcher.log.String()
}

// forgetJobs makes the next migration an upgrade that adds tables.
const forgetJobs = "DROP TABLE lk_jobs, lk_migrations_jobs"
