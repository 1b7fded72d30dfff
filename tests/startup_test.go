package tests

import (
	"encoding/pem"
	"net"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestFirstRunNeedsNoSetUp(t *testing.T) {
	t.Parallel()
	first := command(t, nil, "serve", "--port", "0").start().listen()
	password := regexp.MustCompile(`Password: (\S+)`).FindStringSubmatch(first.stdout.String())[1]
	admin := first.SessionOf(first.TryLogin("admin", password).OK())
	first.kill()

	files, err := filepath.Glob(filepath.Join(first.cmd.Dir, "data", "latchkey.db*"))
	Must(t, err)
	stored := ""
	for _, file := range files {
		data, err := os.ReadFile(file)
		Must(t, err)
		stored += string(data)
	}
	Contains(t, stored, "admin@localhost")
	Lacks(t, "the disk or the log", stored+first.stderr.String(), password, admin.RefreshToken, "PRIVATE KEY")

	second := command(t, nil, "serve", "--port", "0")
	second.cmd.Dir = first.cmd.Dir
	second.start().listen().As(admin.AccessToken).Get("/auth/me").OK()
	second.Refresh(admin.RefreshToken).OK()
	Lacks(t, "the second start", second.stdout.String(), "Password")
	second.terminate()
}

// closedPort returns a loopback address that this test has just given up.
func closedPort(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	Must(t, listener.Close())
	return listener.Addr().String()
}

func TestStartUpFailsWithOneClearLine(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		running := serve(env)
		fails := func(setting string, parts ...string) {
			t.Helper()
			command(t, env.With(setting), "serve").fails(parts...)
		}
		fails("http_server.port="+running.port(), "cannot listen on 127.0.0.1:"+running.port(), "http_server.port")
		fails("app.secret=hunter2 is not the secret of this database", "app.secret does not fit this database")
		fails("auth.acess_token_expiry=1h", "did you mean LATCHKEY_AUTH_ACCESS_TOKEN_EXPIRY?")
		fails("auth.access_token_expiry=soon", "auth.access_token_expiry takes a duration")
		fails("http_server.trusted_proxies=nginx", "http_server.trusted_proxies takes", "nginx")
		fails("http_server.allow_origins=example.com", "http_server.allow_origins takes")
		fails("http_server.public_url=example.com", "http_server.public_url takes")
		fails("http_server.tls_cert=missing.pem", "set both or neither")
		fails("http_server.host=localhost:80", "http_server.host takes")
		fails("database.url=mysql://root:hunter2@localhost/db", "database.url takes")
		fails("database.url=postgres://lk:hunter2/x@localhost/db", "database.url takes", "percent-encoded")

		address := closedPort(t)
		unreachable := "database.url=postgres://lk:hunter2@" + address + "/db"
		command(t, env.With(unreachable, "app.secret="+Secret), "serve").fails("cannot open PostgreSQL at "+address, "database.url")
		command(t, env.With(unreachable, "app.secret="), "serve").fails("app.secret is required with PostgreSQL")
		command(t, env.With("database.url=sqlite:"+WriteFile(t, "notes.txt", "This is a letter and no database at all.")), "serve").
			fails("cannot open SQLite", "notes.txt")
		command(t, env.Settings, "serve", "--config", "missing.yaml").fails("missing.yaml")
		command(t, env.Settings, "serve", "--config", WriteFile(t, "c.yaml", "databse:\n  url: x\n")).fails("did you mean database.url?")
		running.Login("admin")
	})
}

func TestTLS(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	certFile, keyFile := Certificate(t)
	secure := []string{"http_server.tls_cert=" + certFile, "http_server.tls_key=" + keyFile}
	server := serve(env, secure...)
	Contains(t, server.URL, "https://")
	command(t, env.With(secure...), "healthcheck", "--port", server.port()).succeeds()
	command(t, env.Settings, "healthcheck", "--port", server.port()).fails("not ready")
}

func TestServerSurvivesSIGHUP(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such signal")
	}
	server := serve(SQLite(t))
	Must(t, server.cmd.Process.Signal(syscall.SIGHUP))
	Eventually(t, "the signal arrives", func() bool { return server.exited() || strings.Contains(server.stderr.String(), "SIGHUP") })
	server.Login("admin")
	server.terminate()
}

// Only another process can be given other authorities to trust.
func TestDoctorAcceptsATrustedCertificate(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("SSL_CERT_FILE is read on Linux")
	}
	env := SQLite(t)
	s := env.Start()
	target, err := url.Parse(s.URL)
	Must(t, err)
	proxy := httptest.NewTLSServer(httputil.NewSingleHostReverseProxy(target))
	defer proxy.Close()
	p := command(t, env.With("http_server.public_url="+proxy.URL, "http_server.port="+target.Port()), "doctor")
	p.cmd.Env = append(p.cmd.Env, "SSL_CERT_FILE="+WriteFile(t, "ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: proxy.Certificate().Raw}))))
	p.start().wait(1) // The first administrator has not been secured.
	Contains(t, p.stdout.String(), "✓ public_url ", "✓ public_url.reachable", "✓ public_url.identity", "✓ public_url.certificate")
}
