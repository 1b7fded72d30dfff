package postgres_test

import (
	"testing"
	"time"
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
	env.Advance(time.Hour)
	env.Doctor().Finds("database.clock", "failed", "NTP")
	env.Advance(-2 * time.Hour)
	env.Doctor().Finds("database.clock", "failed")
}
