package promises

import (
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestDoctorReadsAReleasesDatabase(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) {
		Each(t, func(t *testing.T, env *Env) {
			r.restore(env)
			before := readTables(env, nil)
			env.Doctor().Finds("database.connection", "ok").Finds("secret", "ok")
			after := readTables(env, nil)
			r.report(t, append(lostRows(before, after), lostRows(after, before)...))

			_, err := env.Command("migrate")
			Must(t, err)
			env.Doctor().Finds("database.tables", "ok").Finds("admin.password", "failed", "admin@localhost")
		})
	})
}
