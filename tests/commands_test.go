package tests

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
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
