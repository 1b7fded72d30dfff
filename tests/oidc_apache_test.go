package tests

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// copyApacheExample copies the example, with pairs of old and new text replaced, to a folder
// that anybody can read: started by root, Apache serves as www-data.
func copyApacheExample(t *testing.T, edits ...string) (folder string) {
	t.Helper()
	folder, err := os.MkdirTemp("", "latchkey-apache")
	Must(t, err)
	t.Cleanup(func() { Must(t, os.RemoveAll(folder)) })
	for _, name := range []string{"httpd.conf", "latchkey.yaml", "site/index.html", "site/private/index.html"} {
		copyEdited(t, "../examples/apache/"+name, filepath.Join(folder, name), edits...)
	}
	Must(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Chmod(path, 0o755) //nolint:gosec // These are the public files of the example.
	}))
	return folder
}

func TestBrowserSignsInBeforeApache(t *testing.T) {
	Full(t)
	t.Parallel()
	program := tool(t, "apache2")
	if _, err := os.Stat("/usr/lib/apache2/modules/mod_auth_openidc.so"); err != nil {
		Missing(t, "libapache2-mod-auth-openidc is not installed")
	}
	b, address, issuer := openTab(t), closedPort(t), onLocalhost(closedPort(t))
	folder := copyApacheExample(t, "127.0.0.1:8000", address, "http://localhost:8080", issuer)
	server := serveExampleSettings(t, filepath.Join(folder, "latchkey.yaml"), issuer)
	server.Login("admin").Post("/user", J{"email": "ada@example.com", "password": Password}).Want(201)

	apache := command(t, nil, "-X", "-d", folder, "-f", "httpd.conf").of(program).start()
	defer func() {
		if t.Failed() {
			t.Log(&apache.stderr)
		}
	}()
	site := NewClient(t, "http://"+address)
	Eventually(t, "Apache listens", func() bool {
		if apache.exited() {
			t.Fatal("Apache stopped")
		}
		_, err := site.Try("GET", "//", nil)
		return err == nil
	})
	// privatePage asks for it with the cookie that the browser has now.
	privatePage := func() func() *Response {
		var pairs []string
		for _, cookie := range b.MustCookies(site.URL) {
			pairs = append(pairs, cookie.Name+"="+cookie.Value)
		}
		return func() *Response {
			return fetch(site.With("Cookie", strings.Join(pairs, "; ")), "GET", "/private/", nil)
		}
	}
	privatePage()().Want(401)

	b.open(site.URL).press("Open the private page").sees("Welcome back").signIn("ada@example.com")
	b.sees("Example wiki", "127.0.0.1").press("Allow").sees("Apache knows you as ada@example.com").look("apache")
	first := privatePage()
	Contains(t, first().OK().Body, "ada@example.com")

	// The browser does not visit Apache, so only the back channel can tell it.
	b.open(issuer + "/account/").press("Sign out").sees("Welcome back")
	Eventually(t, "Apache has ended its session", func() bool { return first().Status == 401 })

	// Consent is remembered.
	b.open(site.URL + "/private/").sees("Welcome back").signIn("ada@example.com").sees("Apache knows you as ada@example.com")
	second := privatePage()
	second().OK()
	b.press("Sign out").sees("Anybody can read this page")
	Equal(t, "where the browser is", b.ask("location.href"), site.URL+"/")
	second().Want(401)
	b.open(issuer + "/account/").sees("Welcome back")
	b.open(site.URL + "/private/").sees("Welcome back")
}
