package pages_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pages"
)

func login(v *Visitor, query, name, password string) *Visitor {
	return v.Open("/account/login"+query).Press("Sign in", "identifier", name, "password", password)
}

func TestCookieOpensOnlyThePagesAndVerify(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ada := s.AddUser("ada")
		v := s.Browse("ada")
		cookie := s.With("Cookie", v.Cookies())
		cookie.Get("/auth/verify").OK().HasHeader("X-User-Id", ada.ID)
		cookie.Get("/auth/verify?permission=user.list").Want(403)
		for _, route := range s.HTTP.Routes() {
			if route.Access != http_server.Public && route.ErrorPage == nil && route.Path != "/auth/verify" {
				cookie.Do(route.Method, route.Path, J{}).Want(401, "UNAUTHORIZED")
			}
		}
		_, value, _ := strings.Cut(v.Cookies(), "=")
		s.Refresh(value).Want(401)
		s.As(value).Get("/auth/me").Want(401)
		api := s.Login("ada")
		s.With("Cookie", "latchkey_session="+api.RefreshToken).Get("/auth/verify").Want(401)
		Lacks(t, "the database and the log", s.Dump("default")+s.Log.String(), value)

		api.Post("/auth/logout", J{"all_devices": true}).OK()
		cookie.Get("/auth/verify").Want(401)
		v.Open("/account/devices").On("/account/login").Press("Sign in", "identifier", "ada", "password", Password).On("/account/devices")
		replaced := s.With("Cookie", v.Cookies())
		cookie = s.With("Cookie", login(v, "", "ada", Password).Cookies())
		replaced.Get("/auth/verify").Want(401)
		v.Press("Sign out").On("/account/login").Sees(200, "signed out")
		cookie.Get("/auth/verify").Want(401)

		cookie = s.With("Cookie", s.Browse("ada").Cookies())
		env.Advance(8 * 24 * time.Hour)
		cookie.Get("/auth/verify").Want(401)
	})
}

func TestCookieFitsThePublicURL(t *testing.T) {
	t.Parallel()
	for settings, want := range map[string]string{
		"http://localhost:8080":  "latchkey_session=; Path=/; HttpOnly; SameSite=Lax",
		"https://example.com":    "__Host-latchkey_session=; Path=/; HttpOnly; Secure; SameSite=Lax",
		"https://example.com/id": "__Secure-latchkey_session=; Path=/id; HttpOnly; Secure; SameSite=Lax",
		"https://id.example.com/id pages.cookie_path=/ pages.cookie_domain=example.com": "__Secure-latchkey_session=; Path=/; Domain=example.com; HttpOnly; Secure; SameSite=Lax",
	} {
		s := SQLite(t).Start(strings.Fields("http_server.public_url=" + settings)...)
		form := url.Values{"identifier": {"admin"}, "password": {Password}}
		cookie := s.Post("//account/login", form).Want(303).Header.Get("Set-Cookie")
		Equal(t, settings, regexp.MustCompile(`session=[^;]+`).ReplaceAllString(cookie, "session="), want)
		form.Set("remember", "on")
		Contains(t, s.Post("//account/login", form).Header.Get("Set-Cookie"), "Max-Age=")
	}
}

func TestSignInFollowsTheRulesOfTheAPI(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/ada")
		v := login(s.Visitor(), "", "ada", Password).Sees(401, "Incorrect email address, username, or password")
		Equal(t, "what is kept", v.Field("identifier").Get("value")+v.Field("password").Get("value"), "ada")
		v.Open("/account/login?tenant_id=nowhere").Sees(404)
		login(v, "?tenant_id=acme", "ada", Password).On("/account/").Follow("Security").On("/account/security")
		v.Open("/account/?tenant_id=default").On("/account/login")

		for range 5 {
			login(v, "?tenant_id=default", "admin", "wrong").Sees(401)
		}
		s.TryLogin("admin", Password).Want(403, "ACCOUNT_LOCKED")
		login(v, "?tenant_id=default", "admin", Password).Sees(403, "minutes")

		limited := env.Start("rate_limit.login=2/1h")
		limited.TryLogin("one", "wrong").Want(401)
		v = login(limited.Visitor(), "", "two", "wrong").Sees(401)
		login(v, "?tenant_id=acme", "ada", Password).Sees(429)
	})
}

func TestReturnToIsAllowListed(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("pages.return_urls=https://app.example,https://other.example/landing")
	for query, want := range map[string]string{
		"https://app.example/a%3Fb=c":           "https://app.example/a?b=c",
		"&return_to_raw=/C++/%23?page=1&line=2": "/C++/%23?page=1&line=2",
		"&return_to_raw=//evil.example":         "/account/",
		"https://other.example/landing":         "https://other.example/landing",
		"https://other.example/elsewhere":       "/account/",
		"https://app.example.evil.example":      "/account/",
		"https://app.example@evil.example":      "/account/",
		"//evil.example":                        "/account/",
		"/%5Cevil.example":                      "/account/",
		"/%09/evil.example":                     "/account/",
		"javascript:alert(1)":                   "/account/",
	} {
		action := s.Visitor().Open("/account/login?return_to=" + query).All("form")[0].Get("action")
		s.Post("/"+action, url.Values{"identifier": {"admin"}, "password": {Password}}).Want(303).HasHeader("Location", want)
	}
}

func TestMailFlowsComeBackToWhereTheyBegan(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		const address = "ada@example.com"
		inbox, s := env.Mail(), env.Start("account.magic_link=true", "account.mail_cooldown=0s", "pages.return_urls=https://app.example")
		s.AddTenant("acme")
		v := s.Visitor().Open("/account/login?tenant_id=acme&return_to=https://app.example/cart").Follow("Create an account")
		v.Press("Create account", "display_name", "Ada", "email", "ada", "password", "short").Sees(400, "at least 8 characters")
		Equal(t, "the form", []string{v.Field("display_name").Get("value"), v.Field("email").Get("aria-invalid"), v.Field("password").Get("aria-invalid")}, []string{"Ada", "true", "true"})
		v.Press("Create account", "email", address, "password", Password).Sees(200, "Check your email")
		inbox.Take(address, "Verify")
		login(v, "?tenant_id=acme", address, Password).Sees(403).Follow("Resend email").Press("Send link", "email", address)
		v.Open(inbox.Take(address, "Verify").Link()).Press("Verify email").Follow("Sign in").Press("Sign in", "identifier", address, "password", Password)
		v.Want(303).HasHeader("Location", "https://app.example/cart")

		v = s.Visitor().Open("/account/login?tenant_id=acme").Follow("Email me a sign-in link").Press("Send link", "email", address)
		link := inbox.Take(address, "").Link()
		v.Open(link).Press("Sign me in").On("/account/").Sees(200, address).Open(link).Sees(400, "already been used")

		v.Open("/account/login?tenant_id=acme").Follow("Forgot password?").Press("Send link", "email", address)
		v.Open(inbox.Take(address, "Reset").Link()).Press("Reset password", "new_password", "a new password", "password_confirmation", "a new password")
		v.Open("/account/?tenant_id=acme").On("/account/login")
		s.TryLogin("acme/"+address, "a new password").OK()
	})
}

func TestOnlyWhatIsComposedAppears(t *testing.T) {
	t.Parallel()
	s, err := SQLite(t).TryStart(fx.Options(core.Modules(sqlite.Driver()), pages.Module("pages")))
	Must(t, err)
	s.Visitor().Open("/account/login").Sees(200).Misses("Create an account", "Forgot", "passkey", "Continue with", "link")
	s.Browse("admin").Misses("Console", "Access keys", "Change email").Follow("Security").Sees(200, "Password").Misses("Authenticator", "Passkeys", "Linked")

	closed := SQLite(t).Start("account.registration=false").Visitor()
	closed.Open("/account/login").Sees(200, "Forgot").Misses("Create an account", "sign-in link").Open("/account/register").Sees(403)
}

func TestLooksCanBeOverridden(t *testing.T) {
	t.Parallel()
	folder := filepath.Dir(WriteFile(t, "request.html", `<h1>Ask {{.AppName}}</h1>`))
	Must(t, os.WriteFile(filepath.Join(folder, "custom.css"), []byte("h1 { color: teal }"), 0o600))
	s := SQLite(t).Start("app.name=Acme & Co", "pages.color=#fd0", "pages.logo="+WriteFile(t, "logo.svg", "<svg/>"), "pages.templates_dir="+folder)
	v := s.Visitor().Open("/account/forgot-password").Sees(200, "Ask Acme & Co")
	logo, style := v.All("img")[0].Get("src"), v.All("link")[1].Get("href")
	Contains(t, v.Open(style).Body, "--accent: #ffdd00; --on-accent: #000", "color: teal")
	Contains(t, v.Open(logo).OK().HasHeader("Content-Type", "image/svg+xml").Header.Get("Content-Security-Policy"), "sandbox")

	for _, setting := range []string{
		"pages.color=red;}", "pages.logo=missing.png", "pages.return_urls=*.example.com", "pages.cookie_domain=example.com", "pages.cookie_path=/other",
		"pages.templates_dir=" + filepath.Dir(WriteFile(t, "login.html", "{{if}}")), "pages.templates_dir=" + filepath.Dir(WriteFile(t, "logn.html", "")),
	} {
		_, err := SQLite(t).TryStart(app.Modules(), setting)
		key, _, _ := strings.Cut(setting, "=")
		Contains(t, fmt.Sprint(err), key)
	}
}

func TestALockIsToldBeforeTheLimitOfTheAddress(t *testing.T) {
	t.Parallel()
	v := SQLite(t).Start("rate_limit.login=5/1h").Visitor()
	for range 5 {
		login(v, "", "admin", "wrong")
	}
	login(v, "", "admin", Password).Sees(403, "Too many failed attempts")
	login(v, "", "nobody", Password).Sees(429)
}
