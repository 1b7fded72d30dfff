package doctor_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/doctor"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/logger"
)

func TestBeforeTheFirstStartNothingIsMade(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Empty()
		for range 2 {
			r := env.Doctor().Finds("secret", "skipped").Finds("admin.exists", "skipped")
			if env.Postgres {
				r.Finds("database.tables", "warning", "none of Latchkey's tables").Finds("database.role", "ok").Finds("database.row_security", "skipped")
			} else {
				r.Finds("database.connection", "warning", "There is no SQLite at "+env.Settings["app.data_dir"])
			}
		}
		left, err := os.ReadDir(env.Settings["app.data_dir"])
		Must(t, err)
		Equal(t, "files in the data folder", len(left), 0)
		printed, err := env.Command("migrate")
		Must(t, err)
		Contains(t, printed, "Applied user/001")
		env.Doctor().Finds("database.tables", "ok").Finds("admin.exists", "warning", "no administrator yet")
	})
}

func TestFirstAdministrator(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		admin.Put("/me", J{"username": "root"}).OK()
		passkey := s.Passkey().AddTo(admin).Text("passkey.id")
		admin.Delete("/me/passkey/" + passkey).OK() // It raises the credential's version, and is no change of password.
		s.Settle()
		before := s.Rows(kit.DefaultTenant)

		r := env.Doctor().Finds("admin.password", "failed", "first password", "set-password root").Finds("admin.second_factor", "failed", "admin@localhost")
		Equal(t, "failures", r.Text("failures"), "2")
		Equal(t, "ok", r.Text("ok"), "false")
		printed, err := env.Command("doctor")
		Contains(t, printed, "✓ database.connection", "✗ admin.password", "Fix: ")
		Lacks(t, "the report", printed, Password)
		Contains(t, fmt.Sprint(err), "2 failures")
		Equal(t, "the rows", s.Rows(kit.DefaultTenant), before)

		admin.Put("/me/password", J{"current_password": Password, "new_password": "a heron wades at dusk 7"}).OK()
		env.Doctor("user.default_admin_password=a heron wades at dusk 7").Finds("admin.password", "failed", "first password")
		env.Enrol(admin)
		env.Doctor().Finds("admin.password", "ok").Finds("admin.second_factor", "ok")
		s.AddUser("ada", "admin")
		env.Doctor().Finds("admin.second_factor", "warning", "ada@example.com")
		_, err = env.Command("doctor")
		Must(t, err)
		_, err = env.Command("doctor", "--strict")
		Contains(t, fmt.Sprint(err), "0 failures")

		s.Exec("UPDATE lk_users SET status = 'inactive'")
		env.Doctor().Finds("admin.exists", "failed", "--role admin")
	})
}

func TestSecretAndVersions(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Settings["app.secret"] = Secret
		s := env.Empty().Start()
		env.Doctor().Finds("secret", "ok").Finds("database.tables", "ok")
		other := "app.secret=" + strings.Repeat("x", 32)
		env.Doctor(other).Finds("secret", "failed", "does not fit")
		env.Doctor(other, "app.previous_secret="+Secret).Finds("secret", "warning")
		env.Doctor().Finds("secret", "ok")

		s.Exec("UPDATE lk_migrations_mfa SET version_id = 99 WHERE version_id = 1")
		env.Doctor().Finds("database.tables", "failed", "newer than this binary")
		s.Exec("DROP TABLE lk_migrations_mfa")
		for range 2 {
			env.Doctor().Finds("database.tables", "warning", "to apply: mfa")
		}
		Lacks(t, "the tables", strings.Join(s.Tables(), " "), "lk_migrations_mfa")
	})
}

func TestDatabaseThatCannotBeUsed(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	Must(t, os.WriteFile(filepath.Join(env.Settings["app.data_dir"], "latchkey.db"), []byte(strings.Repeat("no database ", 50)), 0o600))
	env.Doctor().Finds("database.connection", "failed", "not a database").Finds("admin.exists", "skipped")

	closed := httptest.NewServer(http.NotFoundHandler())
	closed.Close()
	r := env.Doctor("app.secret="+Secret, "database.url=postgres://ada:hunter2@"+closed.Listener.Addr().String()+"/x").Finds("database.connection", "failed", "refused")
	Lacks(t, "the report", r.Body, "hunter2")
}

func TestDamagedFile(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	start, err := strconv.ParseInt(s.Column("SELECT (rootpage - 1) * page_size FROM sqlite_schema, pragma_page_size WHERE name = 'lk_sessions'")[0], 10, 64)
	Must(t, err)
	s.Stop()
	file, err := os.OpenFile(filepath.Join(env.Settings["app.data_dir"], "latchkey.db"), os.O_WRONLY, 0)
	Must(t, err)
	_, err = file.WriteAt([]byte(strings.Repeat("damage", 100)), start)
	Must(t, errors.Join(err, file.Close()))
	env.Doctor().Finds("database.connection", "failed", "damaged", "backup")
}

func TestBackupStaysAsItIs(t *testing.T) {
	t.Parallel()
	env, backup := SQLite(t), filepath.Join(t.TempDir(), "copy.db")
	env.Start()
	_, err := env.Command("backup", backup)
	Must(t, err)
	before, err := os.ReadFile(backup)
	Must(t, err)
	env.Doctor("database.url=sqlite:"+backup).Finds("database.connection", "ok").Finds("admin.password", "failed")
	after, err := os.ReadFile(backup)
	Must(t, err)
	Equal(t, "the file is unchanged", string(after) == string(before), true)
}

func TestSettings(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.Doctor("http_server.port=many").Finds("settings", "failed", "http_server.port takes").Finds("others", "skipped")
	env.Doctor("smtp.host=x").Finds("settings", "ok").Finds("settings", "warning", "smtp.host", "did you mean mailer.host?")
}

func TestProviders(t *testing.T) {
	t.Parallel()
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name, rest, _ := strings.Cut(r.URL.Path[1:], "/")
		issuer := "http://" + r.Host + "/" + name
		answer := J{"issuer": issuer, "authorization_endpoint": issuer + "/a", "token_endpoint": issuer + "/t", "jwks_uri": issuer + "/keys", "keys": []J{{"kty": "RSA"}}}
		switch {
		case name == "gone", name == "keyless" && rest == "keys":
			http.NotFound(w, r)
			return
		case name == "renamed":
			answer["issuer"] = "https://elsewhere.example\x1b[2J"
		case name == "plain":
			answer["token_endpoint"] = "http://id.example/t"
		case name == "empty":
			answer["keys"] = []J{}
		}
		_ = json.NewEncoder(w).Encode(answer)
	}))
	t.Cleanup(provider.Close)
	settings := []string{"oauth.providers.github.client_id=id", "oauth.providers.github.client_secret=hunter2"}
	for name := range strings.FieldsSeq("good gone keyless renamed plain empty") {
		settings = append(settings, "oauth.providers."+name+".issuer="+provider.URL+"/"+name, "oauth.providers."+name+".client_id=id")
	}
	r := SQLite(t).Doctor(settings...).
		Finds("provider.good", "ok", "/apis/v1/auth/oauth/good/callback").
		Finds("provider.gone", "failed", "404", "oauth.providers.gone.issuer").
		Finds("provider.keyless", "failed", "signing keys").
		Finds("provider.renamed", "failed", "elsewhere.example").
		Finds("provider.plain", "failed", "not an https URL").
		Finds("provider.empty", "failed", "empty").
		Finds("provider.github", "skipped")
	Lacks(t, "the report", r.Body, "hunter2", `\u001b`)
}

type (
	clinicParams struct{ kit.Params }
	clinic       struct {
		kit.Module[*clinicParams]
	}
	broken struct{ clinic }
)

func (*clinic) Diagnose(context.Context) []kit.Finding {
	return []kit.Finding{kit.Check("clinic.pharmacy").Fail("It answers <b>no</b>").Fix("Ring them")}
}

func (*broken) Diagnose(context.Context) []kit.Finding { panic("out of order") }

func TestConsoleShowsEveryModulesChecksToTheOperatorOnly(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.StartWith(fx.Options(kit.Define("clinic", func() *clinic { return &clinic{} }), kit.Define("broken", func() *broken { return &broken{} })))
		s.Browse("admin").Open("/admin/").Follow("Setup checks").
			Sees(200, "answers and takes writes", "still has its first password", "It answers <b>no</b>", "Fix: Ring them", "panicked: out of order")

		s.AddTenant("acme")
		s.AddUser("acme/boss", "admin")
		s.AddUser("ada")
		s.Browse("acme/boss").Open("/admin/?tenant_id=acme").Misses("Setup checks").Open("/admin/doctor?tenant_id=acme").Sees(403)
		s.Browse("ada").Open("/admin/doctor").Sees(403)
		s.Visitor().Open("/admin/doctor").On("/account/login")
	})
}

// stuck ignores its context, and slow answers only when that ends.
type (
	stuck struct {
		clinic
		released chan struct{}
	}
	slow struct{ clinic }
)

func (m *stuck) Diagnose(context.Context) []kit.Finding {
	<-m.released
	return nil
}

func (*slow) Diagnose(ctx context.Context) []kit.Finding {
	<-ctx.Done()
	return []kit.Finding{kit.Check("slow.lab").Fail("The lab is silent")}
}

func TestChecksThatHangHoldUpNoOthers(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		released, began := make(chan struct{}), time.Now()
		defer close(released)
		printed, err := SQLite(t).CommandOf(fx.Options(
			config.Module("app"), logger.Module("logger"), doctor.Module("doctor"), kit.Define("stuck", func() *stuck { return &stuck{released: released} }),
			kit.Define("slow", func() *slow { return &slow{} }), kit.Define("clinic", func() *clinic { return &clinic{} }),
		), "doctor")
		Contains(t, printed, "did not finish in time", "The lab is silent", "Ring them")
		Contains(t, fmt.Sprint(err), "3 failures")
		Equal(t, "the wait", time.Since(began), 17*time.Second)
	})
}
