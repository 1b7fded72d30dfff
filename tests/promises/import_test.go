package promises

import (
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestExportImportsWhole(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) {
		Each(t, func(t *testing.T, env *Env) {
			u := &upgraded{release: r}
			r.readJSON(t, holdingsFile(&Env{}), &u.holdings) // The export is of the SQLite database.
			u.site = newSite(env, u.At.Add(time.Minute))
			if printed, err := env.Command("user", "import", r.path(exportFile)); err != nil {
				t.Fatalf("release %s: its export does not import: %v\n%s", r, err, printed)
			}
			again, err := env.Command("user", "export")
			Must(t, err)
			r.report(t, lostJSON("the export's ", exported(t, string(r.read(t, exportFile))), exported(t, again)))
			u.server = env.Start()
			u.run(check{"credentials", u.checkCredentials})
		})
	})
}

// exported returns an export's users and tenants as one object.
func exported(t *testing.T, export string) string {
	records := J{}
	for line := range strings.Lines(export) {
		record, ok := gjson.Parse(line).Value().(J)
		if !ok {
			t.Fatalf("this is no record of an export: %.100s", line)
		}
		if record["type"] == "tenant" { // Import makes or changes a tenant at its own time.
			delete(record, "created_at")
			delete(record, "updated_at")
		}
		if id, has := record["id"].(string); has {
			records[gjson.Get(line, "type").Str+" "+id] = record
		}
	}
	return jsonOf(t, records)
}
