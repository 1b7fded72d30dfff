package postgres_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestDoctor(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	c.admin("CREATE ROLE owner LOGIN", "CREATE SCHEMA AUTHORIZATION owner", "CREATE ROLE stranger LOGIN", "CREATE SCHEMA AUTHORIZATION stranger")
	owner := c.url("owner", "postgres")
	env := envOn(t, owner)
	env.Start().Stop()
	healthy := func() {
		t.Helper()
		r := env.Doctor()
		for _, check := range []string{"connection", "tables", "role", "grants", "row_security", "settings", "pooler"} {
			r.Finds("database."+check, "ok")
		}
	}
	healthy()

	// Each remedy is SQL, and running it must mend the fault.
	for _, fault := range []struct{ check, sql, says string }{
		{"grants", "GRANT DELETE ON lk_tenants TO stranger", "stranger"},
		{"grants", "GRANT pg_write_all_data TO stranger", "every table"},
		{"grants", "REVOKE UPDATE ON lk_users FROM owner", "no access"},
		{"grants", "REVOKE ALL ON river_job_id_seq FROM owner", "sequences"},
		{"row_security", "ALTER TABLE lk_users DISABLE ROW LEVEL SECURITY", "lk_users"},
		{"row_security", "ALTER TABLE lk_links NO FORCE ROW LEVEL SECURITY", "lk_links"},
		{"row_security", "CREATE POLICY everybody ON lk_users USING (true)", "lk_users"},
		{"row_security", "ALTER POLICY own_tenant ON lk_users USING (true)", "lk_users"},
		{"row_security", "DROP POLICY own_tenant ON lk_links", "lk_links"},
		{"settings", "ALTER ROLE owner IN DATABASE postgres SET session_replication_role = replica", "foreign keys"},
	} {
		c.admin("SET search_path = owner", fault.sql)
		_, remedy := env.Doctor().Finds("database."+fault.check, "failed", fault.says).Finding("database."+fault.check, "failed")
		c.admin(remedy)
		healthy()
	}

	c.admin("ALTER ROLE owner BYPASSRLS")
	env.Doctor().Finds("database.role", "failed", "bypasses row-level security")
	c.admin("ALTER ROLE owner NOBYPASSRLS", "ALTER ROLE owner SET default_transaction_read_only = on")
	env.Doctor().Finds("database.connection", "failed", "read-only")
	c.admin("ALTER ROLE owner RESET ALL")

	pooled, direct := "database.url="+urlOf("owner", pgBouncer(t, "owner", c.port), "postgres"), "database.direct_url="+owner
	env.Doctor(pooled).Finds("database.pooler", "warning", "database.direct_url")
	env.Doctor(pooled, direct).Finds("database.pooler", "ok", "through a pooler")
	env.Doctor("database.url="+c.url("stranger", "postgres"), direct).Finds("database.pooler", "failed", "leads elsewhere")
	env.Doctor("database.direct_url="+c.url("nobody", "postgres")).Finds("database.tables", "failed", "database.direct_url")
	// This comes last, since its statements stay behind in the pooler.
	env.Doctor(pooled+"&default_query_exec_mode=cache_statement", direct).Finds("database.pooler", "failed")

	env.Advance(time.Since(env.Now()) + 3*time.Second)
	env.Doctor().Finds("database.clock", "ok")
	env.Advance(15 * time.Second)
	env.Doctor().Finds("database.clock", "warning", "NTP")
	env.Advance(time.Hour)
	env.Doctor().Finds("database.clock", "failed", "NTP")
	env.Advance(-2 * time.Hour)
	env.Doctor().Finds("database.clock", "failed")
}

func TestDoctorBeforeTheFirstStart(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	c.admin("CREATE ROLE newcomer LOGIN", "REVOKE CREATE ON SCHEMA public FROM PUBLIC", "CREATE DATABASE latin ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
	url := c.url("newcomer", "postgres")
	env := envOn(t, url)
	env.Doctor().Finds("database.tables", "failed", "may not create", "GRANT CREATE ON SCHEMA public TO newcomer")
	c.admin("GRANT CREATE ON SCHEMA public TO newcomer")
	env.Doctor().Finds("database.tables", "warning", "first start").Finds("admin.exists", "skipped", "no tables yet")

	lost := "database.url=" + url + "&search_path=nowhere"
	env.Doctor(lost).Finds("database.tables", "failed", "names no schema", "CREATE SCHEMA")
	_, err := env.TryStart(app.Modules(), lost)
	Contains(t, fmt.Sprint(err), "names no schema")

	env.Doctor("database.direct_url="+c.url("newcomer", "latin")).Finds("database.pooler", "failed", "leads elsewhere")
	env.Doctor("database.url="+c.url("newcomer", "latin")+"&client_encoding=LATIN1").Finds("database.settings", "failed", "LATIN1")
}

func TestDirectURLOfAnotherInstallation(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	c.admin("CREATE ROLE owner LOGIN", "CREATE DATABASE live OWNER owner", "CREATE DATABASE staging OWNER owner")
	envOn(t, c.url("owner", "staging")).Start().Stop()
	env, staging := envOn(t, c.url("owner", "live")), "database.direct_url="+c.url("owner", "staging")
	other := env.Start()
	env.Doctor(staging).Finds("database.pooler", "failed", "leads elsewhere")

	s := env.Start(staging)
	warned, _ := warnings(s)
	Contains(t, warned, "leads elsewhere")
	session := other.Login("admin")
	here := s.As(session.AccessToken)
	here.Get("/auth/me").OK()
	session.Post("/auth/logout", nil).OK()
	Eventually(t, "the sign-out is heard of", func() bool { return here.Get("/auth/me").Status == 401 })
}
