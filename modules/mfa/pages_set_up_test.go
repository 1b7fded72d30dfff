package mfa_test

import (
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func codesOn(v *Visitor) (codes []string) {
	for _, e := range v.All("code") {
		codes = append(codes, e.Text())
	}
	return codes
}

// withCookie returns a visitor who also sends the cookie of a name from another's header.
func withCookie(t *testing.T, v *Visitor, header, name string) *Visitor {
	t.Helper()
	_, rest, found := strings.Cut(header, name+"=")
	Equal(t, "the cookie "+name+" is set", found, true)
	value, _, _ := strings.Cut(rest, ";")
	v.Header.Set("Cookie", name+"="+value)
	return v
}

func TestSetUpPagesCanBeReloadedByTheirSessionAlone(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	v, other := s.Browse("admin").Follow("Security").Press("Set up authenticator"), s.Browse("admin")
	secret := v.Field("secret").Get("value")
	Contains(t, v.Reload().Sees(200, secret).Body, `href="otpauth://totp/Latchkey:admin@localhost?`, "secret="+secret+`"`)
	Lacks(t, "the URL and the cookies", v.At.String()+v.Cookies(), secret)
	withCookie(t, other, v.Cookies(), "latchkey_authenticator").Open("/account/authenticator").On("/account/security")

	// Another tab ends the cookie, and a wrong code still shows the same key.
	tab := *v
	tab.Open("/account/security")
	phone := env.AuthenticatorOf(secret)
	codes := codesOn(v.Press("Turn on", "code", "000000x").Sees(401, secret).Press("Turn on", "code", phone.Next()))
	Equal(t, "the codes after a reload", codesOn(v.Reload().Sees(200, codes[9])), codes)
	withCookie(t, other, v.Cookies(), "latchkey_backup_codes").Open("/account/authenticator?download=1").On("/account/security")
	tab = *v
	file := tab.Follow("Download").Response
	Contains(t, file.Header.Get("Content-Disposition")+file.Header.Get("Cache-Control")+file.Body, "attachment", "no-store", "admin@localhost", strings.Join(codes, "\n"))
	v.Follow("I have saved them").Open("/account/authenticator").On("/account/security")

	v.Press("Generate new backup codes", "code", phone.Next()).Reload().Sees(200, "Save your backup codes").Misses(codes[0])
	Equal(t, "replacements", len(s.Events("mfa.backup_codes_replaced")), 1)
	env.Advance(16 * time.Minute)
	v.Reload().On("/account/security")
}

func TestRequiredSetUpPagesCanBeReloaded(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("rbac.roles.staff.name=Staff")
	s.AddUser("ada", "staff")
	s.Login("admin").Put("/policy", J{"require_mfa": "staff"}).OK()
	v := s.Visitor().Open("/account/login?return_to=/account/devices").Press("Sign in", "identifier", "ada", "password", Password).Press("Use an authenticator app")
	secret := v.Field("secret").Get("value")
	codes := codesOn(v.Reload().Sees(200, secret).Press("Turn on", "code", env.AuthenticatorOf(secret).At(0)))
	Equal(t, "the codes after a reload", codesOn(v.Reload().Sees(200, codes[9])), codes)
	page, tab := v.At.String(), *v
	Contains(t, tab.Follow("Download").Body, "ada@example.com", codes[0])
	withCookie(t, s.Visitor(), v.Cookies(), "latchkey_backup_codes").Open(page).On("/account/login")
	v.Follow("I have saved them").On("/account/devices").Open(page).On("/account/devices")
}

func TestBackupCodesAreCounted(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		api, v := s.Login("admin"), s.Browse("admin").Follow("Security").Misses("codes left").Press("Set up authenticator")
		api.Get("/auth/mfa/backup-codes").OK().Has("remaining", "0")
		codes := codesOn(v.Press("Turn on", "code", env.AuthenticatorOf(v.Field("secret").Get("value")).Next()))
		use := func(codes []string) *Visitor {
			for _, code := range codes {
				s.Post("/auth/mfa/recovery", J{"mfa_token": s.TryLogin("admin", Password).Text("mfa_token"), "backup_code": code}).OK()
			}
			return v.Open("/account/security")
		}
		use(codes[:6]).Sees(200, "4 codes left").Misses("running out")
		use(codes[6:9]).Sees(200, "1 code left", "running out")
		api.Get("/auth/mfa/backup-codes").Has("remaining", "1")
		use(codes[9:]).Sees(200, "no backup codes left")
	})
}
