package promises

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/pages"
)

// copyOfTemplates returns the folder of an operator who has replaced every page template with the release's own.
func (r release) copyOfTemplates(t *testing.T) string {
	t.Helper()
	source, folder := r.checkOut(t), t.TempDir()
	ofFeatures, err := filepath.Glob(filepath.Join(source, "modules/*/templates/pages/*"))
	Must(t, err)
	for _, path := range slices.Concat(ofFeatures, glob(t, source+"/modules/pages/templates/*"), glob(t, source+"/internal/web/templates/*")) {
		Must(t, os.WriteFile(filepath.Join(folder, filepath.Base(path)), readFile(t, path), 0o600))
	}
	return folder
}

func TestReplacedTemplatesSeeTheirData(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) {
		replaced, env := "pages.templates_dir="+r.copyOfTemplates(t), SQLite(t)
		inbox := env.Mail()
		s := env.Start(replaced, "account.magic_link=true",
			"oauth.providers.github.client_id=id", "oauth.providers.github.client_secret=secret")
		v := s.Visitor().Open("/account/login").Sees(200, "Email or username", "Forgot password?", "Sign in with a passkey", "Continue with GitHub", "Mail me a sign-in link")
		Contains(t, s.Visitor().Open(v.All("script")[0].Get("src")).OK().Body, "navigator.credentials")
		v.Follow("Create an account").Sees(200, "Continue with GitHub").Press("Create account", "email", "ada@example.com", "password", Password)
		v.Follow("Back to sign-in").Press("Sign in", "identifier", "ada@example.com", "password", Password).Sees(403, "Get a new link")
		v.Open(inbox.Take("ada@example.com", "").Link()).Sees(200, "ada@example.com").Press("Verify my address")
		v.Follow("Sign in").Follow("Forgot password?").Sees(200, "send you a link").Press("Send the link", "email", "ada@example.com")
		v.Open(inbox.Take("ada@example.com", "Reset").Link()).Sees(200, "ada@example.com").Press("Change my password", "new_password", Password, "password_confirmation", Password)
		v.Follow("Sign in").Follow("Mail me a sign-in link").Press("Send the link", "email", "ada@example.com")
		v.Open(inbox.Take("ada@example.com", "Sign in").Link()).Sees(200, "ada@example.com").Press("Sign me in").Sees(200, "Verified", "Change address", "Your password")

		s.Passkey().AddTo(s.Login("ada@example.com"))
		v.Follow("Devices").Sees(200, "This device").Follow("Access keys").Press("Create key", "name", "Nightly").Sees(200, "Nightly", "Copy your new key")
		v.Press("Delete").Press("Delete key").Follow("Security").Sees(200, "Current password", "Add passkey", "never used", "GitHub").Press("Set up authenticator")
		phone := env.AuthenticatorOf(v.Field("secret").Get("value"))
		backup := v.Press("Turn on", "code", phone.Next()).All("code")[0].Text()
		v.Press("Sign out").Press("Sign in", "identifier", "ada@example.com", "password", Password).Follow("Use a backup code").Press("Verify", "code", backup).On("/account/")

		// The same folder serves a binary that has no feature.
		bare, err := SQLite(t).TryStart(fx.Options(core.Modules(sqlite.Driver()), pages.Module("pages")), replaced)
		Must(t, err)
		bare.Visitor().Open("/account/login").Sees(200).Misses("Forgot", "passkey", "Continue with")
		bare.Browse("admin").Misses("Change address").Follow("Security").Sees(200, "Current password").Misses("Authenticator", "Passkeys", "Linked")
	})
}

// An operator more often replaces one template, which then stands among today's others.
func TestEachReplacedTemplateWorksAlone(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) {
		released := r.copyOfTemplates(t)
		for _, name := range []string{"layout.html", "parts.html", "login.html", "providers.html", "profile.html", "security.html"} {
			text := string(readFile(t, filepath.Join(released, name)))
			// This one has always seen all of its page's data.
			text = strings.Replace(text, `{{define "providers" -}}`, `{{define "providers"}}{{if .Data.Register}}{{.Data.Identifier}}{{end}}`, 1)
			s := SQLite(t).Start("pages.templates_dir="+filepath.Dir(WriteFile(t, name, text)), "oauth.providers.github.client_id=id", "oauth.providers.github.client_secret=secret")
			s.Visitor().Open("/account/login").Sees(200, "Continue with GitHub", "with a passkey").Follow("Create an account").Sees(200, "Continue with GitHub")
			s.Browse("admin").Sees(200, "Change ").Follow("Security").Sees(200, "Authenticator app", "GitHub").Follow("Access keys").Sees(200, "in 90 days")
		}
		own := filepath.Dir(WriteFile(t, "providers.html", `{{define "providers"}}Ask {{.AppName}} for {{.Data.Identifier}}{{end}}`))
		bare, err := SQLite(t).TryStart(fx.Options(core.Modules(sqlite.Driver()), pages.Module("pages")), "pages.templates_dir="+own)
		Must(t, err)
		bare.Visitor().Open("/account/login").Sees(200, "Ask Latchkey for Email or username")
	})
}
