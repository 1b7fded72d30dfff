package promises

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.uber.org/fx"
	"go.yaml.in/yaml/v3"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// lists holds what can only be kept or lost, as files with a statement on each
// line. Every line of a release must still be true.
var lists = map[string]func(*testing.T) []string{
	"commands.txt":   commandLines,
	"events.txt":     eventLines,
	"messages.txt":   messageLines,
	"migrations.txt": migrationLines,
	"pages.txt":      pageLines,
	"templates.txt":  templateLines,
}

func TestRecordInterfaces(t *testing.T) {
	r := recording(t)
	requireEveryEvent(t)
	for name, list := range lists {
		r.write(t, name, []byte(strings.Join(slices.Compact(slices.Sorted(slices.Values(list(t)))), "\n")+"\n"))
	}
	r.write(t, "openapi.json", openAPIDocument(t))
	r.writeJSON(t, "settings.json", declaredSettings(t))
	for _, path := range glob(t, root+"/configs/*.yaml") {
		r.write(t, "configs/"+filepath.Base(path), readFile(t, path))
	}
}

func TestLists(t *testing.T) {
	for name, list := range lists {
		t.Run(name, func(t *testing.T) {
			today := list(t)
			eachRelease(t, func(t *testing.T, r release) {
				if r != "13f3c10" || name != "messages.txt" { // It had no catalogue.
					r.report(t, lostLines(string(r.read(t, name)), today))
				}
			})
		})
	}
}

func lostLines(released string, today []string) (breaks []string) {
	for line := range strings.SplitSeq(strings.TrimSpace(released), "\n") {
		if !slices.Contains(today, line) {
			breaks = append(breaks, "no longer true: "+line)
		}
	}
	return breaks
}

func TestLostLines(t *testing.T) {
	Equal(t, "breaks", lostLines("kept\nlost\n", []string{"added", "kept", "lost and found"}), []string{"no longer true: lost"})
}

// build composes the stock modules and starts nothing.
func build(t *testing.T, source config.Source, targets ...any) {
	t.Helper()
	_, err := core.New(kit.Host{Settings: source, Command: true, Stdout: io.Discard, Stderr: io.Discard}, app.Modules(), fx.Populate(targets...))
	Must(t, err)
}

// pageLines covers the routes that the OpenAPI document leaves out. A page may
// come to ask for re-authentication, since a person can give it, but a public one stays public.
func pageLines(t *testing.T) (lines []string) {
	var server *http_server.HTTPServer
	build(t, config.Source{Flags: map[string]string{"account.magic_link": "true"}}, &server)
	for _, route := range server.Routes() {
		if route.ErrorPage == nil {
			continue
		}
		name := route.Method + " " + route.FullPath()
		lines = append(lines, name+" is a route")
		if permission, named := route.Access.Permission(); named {
			lines = append(lines, name+" needs the permission "+permission)
		} else {
			lines = append(lines, name+" needs no permission")
		}
		if route.Access == http_server.Public {
			lines = append(lines, name+" is public")
		}
	}
	return lines
}

// A database that has run a migration never runs it again, so an edit would
// leave old and new installations with different tables.
func migrationLines(t *testing.T) (lines []string) {
	for _, path := range glob(t, root+"/modules/*/migrations/*/*.sql") {
		lines = append(lines, fmt.Sprintf("%s has the SHA-256 %x", strings.TrimPrefix(filepath.ToSlash(path), root+"/"), sha256.Sum256(readFile(t, path))))
	}
	return lines
}

// An operator's en.yaml that names a message or a placeholder which is gone stops start-up.
func messageLines(t *testing.T) (lines []string) {
	for _, path := range glob(t, root+"/*/*/messages/en.yaml") {
		if strings.HasPrefix(path, root+"/examples") {
			continue
		}
		var messages map[string]any
		Must(t, yaml.Unmarshal(readFile(t, path), &messages))
		for id, text := range messages {
			lines = append(lines, id+" is a message")
			for _, placeholder := range regexp.MustCompile(`\{\{\.\w+\}\}`).FindAllString(fmt.Sprint(text), -1) {
				lines = append(lines, id+" has "+placeholder)
			}
		}
	}
	Contains(t, strings.Join(lines, "\n"), "pages.login.current has {{.Email}}", "error.internal is a message")
	return lines
}

// A file in an operator's templates_dir that replaces nothing stops start-up.
func templateLines(t *testing.T) (lines []string) {
	stray := filepath.Dir(WriteFile(t, "no-such-template.html", "text"))
	for _, key := range []string{"mailer.templates_dir", "pages.templates_dir"} {
		host := kit.Host{Settings: config.Source{Flags: map[string]string{key: stray}}, Command: true, Stdout: io.Discard, Stderr: io.Discard}
		_, err := core.New(host, app.Modules())
		_, names, found := strings.Cut(fmt.Sprint(err), "the names are ")
		if !found {
			t.Fatalf("the refusal of a stray file in %s lists no names: %v", key, err)
		}
		for name := range strings.SplitSeq(names, ", ") {
			lines = append(lines, key+" may hold "+name)
		}
	}
	return lines
}

func TestSettingsFilesPassConfigCheck(t *testing.T) {
	secrets := t.TempDir()
	for name, text := range map[string]string{
		"secret": Secret, "admin_password": Password, "smtp_password": "hunter2",
		"database_url": "postgres://latchkey@127.0.0.1/latchkey", "redis_url": "redis://127.0.0.1",
	} {
		Must(t, os.WriteFile(filepath.Join(secrets, "latchkey_"+name), []byte(text), 0o600))
	}
	eachRelease(t, func(t *testing.T, r release) {
		for _, path := range glob(t, r.path("configs/*.yaml")) {
			text := strings.ReplaceAll(string(readFile(t, path)), "/run/secrets", filepath.ToSlash(secrets))
			if printed, status := commandLine(t, "config", "check", "--config", WriteFile(t, filepath.Base(path), text)); status != 0 {
				t.Errorf("release %s: config check refuses its %s: %s", r, filepath.Base(path), printed)
			}
		}
	})
}
