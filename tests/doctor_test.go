package tests

import (
	"runtime"
	"testing"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestCommandSaysThatItMadeADatabase(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		create := func(address string) string {
			p := command(t, env.With("logger.level=error"), "user", "create", "--no-password", "--email", address)
			p.succeeds()
			return p.stderr.String()
		}
		where := "SQLite at " + env.Settings["app.data_dir"]
		if env.Postgres {
			where = "PostgreSQL at "
		}
		Contains(t, create("ada@example.com"), "Made a new database: "+where)
		Equal(t, "what a second command says of it", create("bob@example.com"), "")
	})
}

func TestDoctorsExitStatus(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	Contains(t, command(t, env.Settings, "doctor").succeeds(), "✓ settings", "! database.connection")
	serve(env).terminate()
	p := command(t, env.Settings, "doctor", "--json")
	p.start().wait(1)
	Contains(t, p.stderr.String(), "found 2 failures")
	Contains(t, p.stdout.String(), `"ok": false`, `"check": "admin.password"`)
}

// Only a new process can be given other authorities to trust.
func TestDoctorWarnsOfATrustedCertificateThatExpiresSoon(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		t.Skip("this system does not read SSL_CERT_FILE")
	}
	env := SQLite(t)
	cert, key := Certificate(t) // It lasts an hour.
	s := env.Start("http_server.tls_cert="+cert, "http_server.tls_key="+key)
	p := command(t, env.With("http_server.public_url="+s.URL), "doctor", "--json")
	p.cmd.Env = append(p.cmd.Env, "SSL_CERT_FILE="+cert)
	p.start().wait(1) // The first administrator has no second factor.
	Contains(t, gjson.Get(p.stdout.String(), `checks.#(check=="public_url.certificate")`).Raw, `"status": "warning"`, "expires soon", "Renew it")
}
