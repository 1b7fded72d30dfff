//go:build unix

package postgres_test

import (
	"fmt"
	"testing"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestRoutesToTheDatabase(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	newRole := func(name string) string {
		c.admin("CREATE ROLE "+name+" LOGIN", "CREATE SCHEMA AUTHORIZATION "+name)
		return c.url(name, "postgres")
	}

	t.Run("unusual defaults through PgBouncer", func(t *testing.T) {
		direct := newRole("pooled")
		setUnusualDefaults(t, direct, "serializable")
		checkUnusualDefaults(envOn(t, urlOf("pooled", pgBouncer(t, "pooled", c.port), "postgres")), direct, "serializable")
	})

	t.Run("unusual defaults with results as text", func(t *testing.T) {
		direct := newRole("textual")
		setUnusualDefaults(t, direct, "serializable")
		envOn(t, direct).Start().Stop()
		env := envOn(t, direct+"&default_query_exec_mode=exec")
		checkUnusualDefaults(env, direct, "serializable")
	})

	t.Run("the lock of migrations keeps no snapshot for an index build to wait for", func(t *testing.T) {
		direct := newRole("patient")
		c.admin("ALTER ROLE patient SET default_transaction_isolation = 'repeatable read'; ALTER ROLE patient SET lock_timeout = '30s'")
		envOn(t, direct).StartWith(migration("index", "-- +goose NO TRANSACTION\nCREATE INDEX CONCURRENTLY by_name ON lk_tenants (name);"))
		Equal(t, "valid", query(t, direct, "SELECT indisvalid FROM pg_index WHERE indexrelid = 'by_name'::regclass"), "t")
	})

	t.Run("text stored under another encoding still matches", func(t *testing.T) {
		direct := newRole("latin")
		query(t, direct, "ALTER ROLE latin SET client_encoding = LATIN1")
		env := envOn(t, direct)
		s := env.Start("database.url=" + direct + "&client_encoding=LATIN1") // as the first release connected
		s.AddUser("zoë")
		s.Stop()
		s = env.Start()
		s.Login("zoë@example.com")
		warned, _ := warnings(s)
		Contains(t, warned, "encoding is LATIN1")
	})

	t.Run("foreign keys that are off are reported", func(t *testing.T) {
		env := envOn(t, newRole("keyless"))
		c.admin("ALTER ROLE keyless SET session_replication_role = replica")
		s := env.Start()
		warned, mend := warnings(s)
		Contains(t, warned, "turns foreign keys off")
		s.Stop()
		c.admin(mend)
		startsWell(env, "ada", fx.Options())
	})

	t.Run("search_path in the URL", func(t *testing.T) {
		const path = "&search_path=elsewhere"
		direct := newRole("lost")
		c.admin("CREATE SCHEMA elsewhere AUTHORIZATION lost")
		env := envOn(t, urlOf("lost", pgBouncer(t, "lost", c.port), "postgres")+path)
		for _, directURL := range []string{"", direct + path} {
			_, err := env.TryStart(app.Modules(), "database.direct_url="+directURL)
			Contains(t, fmt.Sprint(err), "search_path", "ALTER ROLE")
		}
		startsWell(envOn(t, direct+path), "ada", fx.Options())

		env = envOn(t, urlOf("lost", pgBouncer(t, "lost", c.port, "ignore_startup_parameters = search_path"), "postgres")+path)
		_, err := env.TryStart(app.Modules(), "database.direct_url="+direct+path)
		Contains(t, fmt.Sprint(err), "database.direct_url", "the same search_path")
		warned, _ := warnings(env.Start())
		Contains(t, warned, "ignores the search_path", "schema lost")
	})

	t.Run("an acknowledged change survives a crash", func(t *testing.T) {
		c.admin("ALTER SYSTEM SET synchronous_commit = off", "ALTER SYSTEM SET wal_writer_delay = '10s'", "SELECT pg_reload_conf()")
		s := envOn(t, newRole("hasty")).Start()
		session := s.Login("admin")
		session.Post("/auth/logout", nil).OK()
		c.kill()
		c.start()
		Eventually(t, "the server is ready", func() bool { return s.TryLogin("admin", Password).Status == 200 })
		Equal(t, "ended sessions", len(s.Column("SELECT id FROM lk_sessions WHERE ended_at IS NOT NULL")), 1)
	})
}
