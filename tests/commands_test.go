package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/user"
)

func TestUserCommands(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		run := func(input string, args ...string) *process { return command(t, env.Settings, args...).input(input) }
		Contains(t, run("", "migrate").succeeds(), "Applied user/001_users.sql", "is up to date")
		Lacks(t, "a second migrate", run("", "migrate").succeeds(), "Applied")

		create := []string{"user", "create", "--email", "Ada@example.com", "--username", "ada", "--role", "admin"}
		run("hunter2\n", create...).fails("at least 8 characters")
		run("", create...).fails("no password was given")
		run(Password, append(create, "--role", "wizard")...).fails(`"wizard", which is not a role`)
		run(Password, append(create, "--tenant", "acme")...).fails("no such tenant")
		run(Password, append(create, "--password", "hunter2")...).fails("unknown flag")
		Contains(t, run(Password+"\r\n", create...).succeeds(), "Made Ada@example.com")
		run(Password, create...).fails("email address exists")

		server := serve(env)
		ada := server.SessionOf(server.TryLogin("ada", Password).OK().Has("user.roles", `["admin"]`, "user.email_verified", "true"))
		ada.Get("/auth/me").OK()
		run(Password, "user", "set-password", "bob").fails(`no user "bob"`)
		run(" a new password \n", "user", "set-password", "ADA@example.com").succeeds()
		Eventually(t, "the server refuses the old session", func() bool { return ada.Get("/auth/me").Status == 401 })
		server.TryLogin("ada", Password).Want(401)
		server.TryLogin("ada", " a new password ").OK()

		env.Advance(time.Since(env.Now()))
		env.Enrol(server.Login("admin"))
		server.TryLogin("admin", Password).Want(401, "MFA_REQUIRED")
		run("", "user", "reset-mfa", "admin").succeeds()
		server.Login("admin")

		run("", "healthcheck", "--port", server.port()).succeeds()
		server.terminate()
		run("", "healthcheck", "--port", server.port()).fails("not ready")
	})
}

func TestCommandsThatNeedNoDatabase(t *testing.T) {
	t.Parallel()
	for _, url := range []string{"", "postgres://lk:hunter2@" + closedPort(t) + "/db"} {
		settings := map[string]string{"database.url": url, "app.secret": Secret, "http_server.port": "1111"}
		for args, want := range map[string]string{
			"config check":             "valid",
			"config print --port 2222": "port: 2222",
			"openapi":                  `"/apis/v1/auth/login"`,
			"version":                  "latchkey ",
		} {
			p := command(t, settings, strings.Fields(args)...)
			Contains(t, p.succeeds(), want)
			Lacks(t, args, p.stdout.String(), "hunter2", Secret)
			left, err := os.ReadDir(p.cmd.Dir)
			Must(t, err)
			Equal(t, "files left by "+args, len(left), 0)
		}
	}
	command(t, nil, "user", "set-password", "admin").fails("there is no SQLite at")
	broken := map[string]string{"auth.issuerr": "x"}
	Contains(t, command(t, broken, "--help").succeeds(), "healthcheck", "user")
	command(t, broken, "config", "check").fails("LATCHKEY_AUTH_ISSUERR")
	command(t, nil, "config", "chek").fails("unknown command")
}

func TestShippedSettingsFileHoldsEveryDefault(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("../configs/config.yaml")
	Must(t, err)
	defaults := command(t, nil, "config", "print").succeeds()
	Equal(t, "settings", command(t, nil, "config", "print", "--config", WriteFile(t, "c.yaml", string(data))).succeeds(), defaults)

	section := ""
	for _, match := range regexp.MustCompile(`(?m)^( *)(\w+):`).FindAllStringSubmatch(defaults, -1) {
		if match[1] == "" {
			section = regexp.MustCompile(`(?m)^` + match[2] + `:\n(?: .*\n|\n)*`).FindString(string(data))
		}
		Contains(t, section, match[0])
	}
}

func TestMistypedCommandsGetUsageOrASuggestion(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"backup":                        "an argument is missing. Usage: latchkey backup FILE",
		"user create":                   `"email" not set. Usage: latchkey user create --email ADDRESS`,
		"user set-password ada hunter2": "too many arguments. Usage: latchkey user set-password",
		"serve hunter2":                 "too many arguments",
		"serve --prot 1":                "unknown flag: --prot. Usage: latchkey serve",
		"config chek":                   `did you mean "latchkey config check"?`,
		"srve":                          `did you mean "latchkey serve"?`,
		"user creat --email a@b.test":   `did you mean "latchkey user create"?`,
		"tenant add acme":               `did you mean "latchkey tenant create"?`,
		"check":                         `did you mean "latchkey config check"?`,
		"completion bsh":                `"latchkey completion bash"`,
		"tenant demolish":               "its commands are create, list",
	} {
		command(t, nil, strings.Fields(args)...).fails(want)
	}
}

func TestListAndTenantCommands(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		run := func(args ...string) *process { return command(t, env.Settings, args...) }
		s := env.Start()
		Contains(t, run("tenant", "create", "acme", "--name", "Acme Inc").succeeds(), "Made the tenant acme", "user create --tenant acme --role admin")
		run("tenant", "create", "acme").fails("exists")
		run("tenant", "create", "Not An Id").fails("id ")
		Contains(t, strings.Join(strings.Fields(run("tenant", "list").succeeds()), " "), "acme Acme Inc active", "default Default active")

		run("user", "create", "--tenant", "acme", "--role", "admin", "--email", "root@acme.test").input(Password).succeeds()
		for i := range 101 {
			var in user.NewUser
			in.Email = new(fmt.Sprintf("u%03d@acme.test", i))
			_, err := s.Users.Create(t.Context(), "acme", in)
			Must(t, err)
		}
		all := run("user", "list", "--tenant", "acme").succeeds()
		Equal(t, "lines, over two pages", strings.Count(all, "\n"), 103)
		Contains(t, all, "root@acme.test", "u100@acme.test")
		Lacks(t, "acme's users", all, "admin@localhost")
		emails := func(args ...string) string {
			return gjson.Get(run(append([]string{"user", "list", "--json", "--tenant", "acme"}, args...)...).succeeds(), "#.email").Raw
		}
		Equal(t, "administrators", emails("--role", "admin"), `["root@acme.test"]`)
		Equal(t, "the first that match", emails("--search", "u05", "--limit", "2"), `["u050@acme.test","u051@acme.test"]`)
		Equal(t, "suspended users", emails("--status", "suspended"), `[]`)
		run("user", "list", "--status", "banned").fails("--status takes")
		run("user", "list", "--tenant", "nobody").fails("no such tenant")
	})
}

func TestMustChangeFlag(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	run := func(args ...string) string {
		return command(t, env.Settings, append([]string{"user"}, args...)...).input(Password).succeeds()
	}
	signInGives := func(status int) {
		t.Helper()
		Eventually(t, fmt.Sprint("signing in is ", status), func() bool { return s.TryLogin("ada@example.com", Password).Status == status })
	}
	run("create", "--email", "ada@example.com", "--must-change")
	s.TryLogin("ada@example.com", Password).Want(403, "PASSWORD_CHANGE_REQUIRED")
	Contains(t, run("set-password", "ada@example.com"), "must choose another")
	signInGives(403)
	run("set-password", "ada@example.com", "--must-change=false")
	signInGives(200)
	run("set-password", "ada@example.com", "--must-change")
	signInGives(403)
}

// inFolder runs the binary where these files are, each given as a path and its text.
func inFolder(t *testing.T, p *process, files ...string) *process {
	t.Helper()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(p.cmd.Dir, file[0])
		Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		Must(t, os.WriteFile(path, []byte(file[1]), 0o600))
	}
	return p
}

func TestConfigInit(t *testing.T) {
	t.Parallel()
	first := command(t, nil, "config", "init")
	Contains(t, first.succeeds(), "Wrote config.yaml")
	written, err := os.ReadFile(filepath.Join(first.cmd.Dir, "config.yaml"))
	Must(t, err)
	printed := func(file string) string {
		return inFolder(t, command(t, nil, "config", "print"), "config.yaml", file).succeeds()
	}
	Equal(t, "the new file's settings", printed(string(written)), printed(""))

	filled := regexp.MustCompile(`(?m)^  # ([a-z_]+: )`).ReplaceAllString(string(written), "  $1")
	check := command(t, map[string]string{"app.secret": Secret}, "config", "check", "--strict")
	inFolder(t, check, "config.yaml", filled).succeeds()
	Contains(t, filled, "\n  public_url: https://", "\n  password: ")

	for _, existing := range []string{"config.yaml", "config.yml", "configs/config.yaml"} {
		again := inFolder(t, command(t, nil, "config", "init"), existing, "not: [even YAML")
		again.fails(existing + " exists")
		kept, err := os.ReadFile(filepath.Join(again.cmd.Dir, existing))
		Must(t, err)
		Equal(t, existing, string(kept), "not: [even YAML")
	}
	Contains(t, command(t, nil, "config", "init", "own.yaml").succeeds(), "config check --config own.yaml")
}

func TestConfigCheckNamesTheFile(t *testing.T) {
	t.Parallel()
	for want, files := range map[string][]string{
		"valid; no file was read":                  nil,
		"valid; config.yml was read":               {"config.yml", ""},
		"valid; configs/config.yml was read":       {"configs/config.yml", ""},
		"valid; config.yaml was read":              {"config.yaml", "", "configs/config.yaml", ""},
		"config.yml is not read, because configs/": {"config.yml", "not: [even YAML", "configs/config.yaml", ""},
		"latchkey.yaml is not read":                {"latchkey.yaml", ""},
	} {
		p := inFolder(t, command(t, nil, "config", "check"), files...)
		Contains(t, p.succeeds()+p.stderr.String(), want)
	}
	Contains(t, inFolder(t, command(t, nil, "config", "print"), "config.yml", "app: {name: Short}").succeeds(), "name: Short")
}

func TestIgnoredSettingsWarnAndStillStart(t *testing.T) {
	t.Parallel()
	file := WriteFile(t, "c.yaml", `
smtp: {host: mail.example.com, pass: hunter2, colour: red}
server: {port: 1, baseUrl: x}
oidc_provder: {clients: {web: {secret: hunter2}}}
webhooks: {crm: {url: x}}
latchkey: {logger: {level: info}}
trusted_proxies: [10.0.0.1]
pages:
  color: #0f766e
`)
	settings := SQLite(t).With("public_url=x", "db_url=postgres://a:hunter2@db/x", "jwt_secret=hunter2", "smtp_password_file=x", "log_level=x", "config_file=x", "google_client_id=x")
	want := []string{
		"smtp.host (from " + file + " line 2) is ignored", "mean mailer.host?", "mean mailer.password?", "mean a setting under mailer?", "mean http_server.port?",
		"mean http_server.public_url?", "under oidc_provider.clients?", "under webhook.endpoints?", "mean logger.level?", "mean http_server.trusted_proxies?",
		"pages.color (from " + file + " line 9) has no value", "mean LATCHKEY_HTTP_SERVER_PUBLIC_URL?", "mean LATCHKEY_DATABASE_URL?", "mean LATCHKEY_APP_SECRET?",
		"mean LATCHKEY_MAILER_PASSWORD_FILE?", "mean LATCHKEY_LOGGER_LEVEL?", "mean LATCHKEY_CONFIG?", "under LATCHKEY_OAUTH_PROVIDERS?",
	}
	for args, status := range map[string]int{"config check": 0, "config check --strict": 1, "migrate": 0, "serve": 0} {
		p := command(t, settings, append(strings.Fields(args), "--config", file)...).start()
		if args == "serve" {
			p.listen().terminate()
			Contains(t, p.stderr.String(), `"msg":"Read the settings","file":"`+file)
		} else {
			p.wait(status)
		}
		Contains(t, p.stderr.String(), want...)
		Lacks(t, args, p.stderr.String()+p.stdout.String(), "hunter2", "0f766e")
	}
}

func TestEveryMistakeIsReportedOnce(t *testing.T) {
	t.Parallel()
	file := WriteFile(t, "c.yaml", `
logger: {level: loud}
http_server: {port: abc, read_timeout: 5, public_url: example.com, trusted_proxies: [nginx], prot: 1}
database: {url: "postgres://lk:hunter2@db.invalid/x", direct_url: "postgres://db.invalid/x"}
auth: {access_token_expiry: soon, issuer: ""}
rate_limit: {login: lots, mail: few}
mailer: {host: mail.invalid, form: a@example.com}
pages: {color: blue, cookie_domain: example.com}
webhook: {endpoints: {a: {url: x}, b: {url: "https://example.com", secret: hunter2}}}
oidc_provider: {clients: {web: {secrt: hunter2, redirect_uris: [https://example.com/in]}}}
smtp: {port: 25}
`)
	// pages.cookie_domain is not among them, since only the bad public_url makes it wrong.
	want := []string{
		"logger.level", "http_server.port", "http_server.read_timeout", "http_server.public_url", "http_server.trusted_proxies", "unknown setting http_server.prot",
		"app.secret", "auth.access_token_expiry", "auth.issuer", "rate_limit.login", "rate_limit.mail", "mailer.from", "unknown setting mailer.form", "pages.color",
		"webhook.endpoints.a.url", "webhook.endpoints.a.secret", "webhook.endpoints.b.secret", "unknown setting oidc_provider.clients.web.secrt", "oidc_provider.clients.web.secret",
	}
	for args, extra := range map[string]int{"config check": 1, "serve": 0} {
		p := command(t, nil, append(strings.Fields(args), "--config", file)...).start()
		p.wait(1)
		said := p.stderr.String()
		for _, key := range want {
			Contains(t, said, "latchkey: "+key+" ")
		}
		Equal(t, "warnings in "+said, strings.Count(said, "Warning: smtp.port"), extra)
		Equal(t, "lines in "+said, strings.Count(said, "\n"), len(want)+extra)
		Lacks(t, args, said, "hunter2")
	}
	doctor := command(t, nil, "doctor", "--json", "--config", file).start()
	doctor.wait(1)
	Equal(t, "the doctor's failures", int(gjson.Get(doctor.stdout.String(), "failures").Int()), len(want))
}
