package apptest

import (
	"context"
	"strings"
	"testing"

	"github.com/latchkey/latchkey/internal/apptest/tempschema"
)

func TestOnlyAnEmptyEnvMigratesAtStart(t *testing.T) {
	for name, empty := range map[string]bool{"empty": true, "usual": false} {
		t.Run(name, func(t *testing.T) {
			Each(t, func(t *testing.T, env *Env) {
				if env.Postgres {
					env.SuperuserURL() // Only a superuser can pass a schema on.
				}
				if empty {
					env.Empty()
				}
				Equal(t, "migrated at start", strings.Contains(env.Start().Log.String(), `"Migrated"`), empty)
			})
		})
	}
}

func TestNothingOfOneTestReachesTheNextInASpareSchema(t *testing.T) {
	t.Parallel()
	owner := Postgres(t)
	owner.SuperuserURL()
	// use runs a server in the owner's slot, and returns the identity of its table of users.
	use := func(change string) (table string) {
		env := SQLite(t)
		own, drop, err := tempschema.Make(Service(t, "LATCHKEY_TEST_POSTGRES"))
		Must(t, err)
		env.spare = &spare{admin: owner.spare.admin, name: owner.spare.name, role: roleOf(t, own), url: own}
		s := env.Start("database.url="+own, "app.secret="+Secret)
		Equal(t, "users", s.Column("SELECT username FROM lk_users"), []string{"admin"})
		Equal(t, "tenants", s.Column("SELECT name FROM lk_tenants"), []string{"Default"})
		Equal(t, "owners", s.Column("SELECT DISTINCT tableowner::text FROM pg_tables WHERE schemaname = current_schema()"), []string{env.spare.role})
		table = s.Column("SELECT 'lk_users'::regclass::oid::text")[0]
		s.AddTenant("acme")
		s.AddUser("ada")
		s.Exec(change)
		s.Stop()
		Must(t, env.spare.giveBack(context.Background()))
		Must(t, drop())
		return table
	}
	last := use("UPDATE lk_tenants SET name = 'Renamed'")
	for i, change := range []string{"DROP POLICY own_tenant ON lk_users", "ALTER TABLE lk_users ALTER email_key SET DEFAULT ''", "ANALYZE lk_users", "SELECT 1"} {
		next := use(change)
		Equal(t, "the schema was used again before "+change, next == last, i == 0)
		last = next
	}
}
