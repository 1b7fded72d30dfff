package app_test

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func languageOf(v *Visitor) string { return v.All("html")[0].Get("lang") }

func languageOfMail(l Letter) string {
	return regexp.MustCompile(`<html lang="([^"]*)"`).FindStringSubmatch(l.HTML)[1]
}

func reading(s *Server, languages string) *Visitor {
	v := s.Visitor()
	v.Header.Set("Accept-Language", languages)
	return v
}

func signInAs(v *Visitor, name string) *Visitor {
	return v.Send("POST", "/account/login", url.Values{"identifier": {name}, "password": {Password}})
}

func TestWhereAPagesLanguageComesFrom(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		Equal(t, "with nothing to go by", languageOf(reading(s, "it").Open("/account/login")), "en")
		admin.Put("/policy", J{"locale": "es-MX"}).OK()
		Equal(t, "the tenant's", languageOf(reading(s, "it").Open("/account/login")), "es")
		v := reading(s, "it, zh-TW;q=0.8, de;q=0.5")
		Equal(t, "the browser's", languageOf(v.Open("/account/login")), "zh-Hant")
		Equal(t, "a user who has none", languageOf(signInAs(v, "admin")), "zh-Hant")
		admin.Put("/me", J{"locale": "de_at"}).OK().Has("user.locale", "de-AT")
		Equal(t, "the user's", languageOf(v.Open("/account/")), "de")
		Equal(t, "the user's, on a public page", languageOf(v.Open("/account/forgot-password")), "de")
		Equal(t, "ui_locales", languageOf(v.Open("/account/?ui_locales=it+ja+fr")), "ja")
		Equal(t, "ui_locales that names none of ours", languageOf(v.Open("/account/?ui_locales=it")), "de")
		Equal(t, "the console", languageOf(v.Open("/admin/user?id=nobody&ui_locales=ja").Sees(404, "Not found")), "en")
		admin.Put("/me", J{"locale": "ko"}).OK()
		Equal(t, "a user whose own is not offered", languageOf(v.Open("/account/")), "zh-Hant")

		admin.Put("/me", J{"locale": "German please"}).Want(400).Has("details.0.field", "locale")
		english := s.TryLogin("nobody", "wrong").Text("message")
		s.With("Accept-Language", "de").TryLogin("nobody", "wrong").Has("message", english)
	})
}

func TestOfferedLanguages(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("app.languages=fr,de")
	Equal(t, "the default", languageOf(reading(s, "en, ja").Open("/account/login").Misses("English")), "fr")
	s.Stop()
	v := reading(env.Start("app.languages=en"), "de").Open("/account/login")
	Equal(t, "the only one, and its switchers", []any{languageOf(v), len(v.All("details"))}, []any{"en", 0})
}

func TestTheSwitcher(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("http_server.public_url=https://example.com/id", "impersonation.enabled=true")
	ada := s.AddUser("ada")
	v := reading(s, "fr").Open("/account/register?return_to=/wiki").Press("Deutsch").On("/account/register")
	Equal(t, "the choice, and where it leads", []string{languageOf(v), v.At.Query().Get("return_to")}, []string{"de", "/wiki"})
	Equal(t, "after a refused form", languageOf(signInAs(v, "nobody").Press("日本語").On("/account/login")), "ja")
	Equal(t, "against ui_locales", languageOf(v.Open("/account/login?ui_locales=es").Press("Deutsch")), "de")
	s.Login("ada").Get("/auth/me").Has("user.locale", "")

	Equal(t, "signed in", languageOf(signInAs(v, "ada").Open("/account/devices").Press("简体中文").On("/account/devices")), "zh-Hans")
	Equal(t, "signed in, on a public page", languageOf(v.Open("/account/login").Press("Español")), "es")
	v.Send("POST", "/account/language", url.Values{"language": {"fr"}}).Sees(403)
	v.Send("POST", "/account/language", url.Values{"language": {"it"}}).Sees(400)
	s.Login("ada").Get("/auth/me").Has("user.locale", "es")
	v.Send("POST", "/account/profile", url.Values{"csrf": {tokenOf(v)}, "locale": {""}})
	Equal(t, "left to the browser again", languageOf(v), "fr")

	s.Visitor().Send("POST", "/account/language", url.Values{"language": {"de"}, "back": {"https://evil.example/"}}).On("/account/login")

	s.Login("ada").Put("/me", J{"locale": "ja"}).OK()
	admin := s.Browse("admin").Open("/admin/user?id="+ada.ID).Press("Impersonate user", "reason", "support")
	Equal(t, "an impersonator's", []string{languageOf(admin), languageOf(admin.Press("Deutsch"))}, []string{"en", "de"})
	s.Login("ada").Get("/auth/me").Has("user.locale", "ja")
}

func TestUILocalesLastsThroughAnAuthorization(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("oidc_provider.clients.wiki.public=true", "oidc_provider.clients.wiki.redirect_uris=http://localhost/")
	s.AddUser("ada")
	s.Login("ada").Put("/me", J{"locale": "fr"}).OK()
	query := url.Values{
		"client_id": {"wiki"}, "response_type": {"code"}, "redirect_uri": {"http://localhost/"}, "scope": {"openid"},
		"code_challenge_method": {"S256"}, "code_challenge": {strings.Repeat("a", 43)}, "ui_locales": {"se ja"},
	}
	for _, v := range []*Visitor{reading(s, "de").Open("/oidc/authorize?" + query.Encode()), reading(s, "de").Send("POST", "/oidc/authorize", query)} {
		Equal(t, "sign-in", languageOf(v.On("/account/login")), "ja")
		// A provider or a mailed link brings back only return_to.
		v.Send("POST", "/account/login", url.Values{"identifier": {"ada"}, "password": {Password}, "return_to": {v.At.Query().Get("return_to")}})
		Equal(t, "consent", languageOf(v.On("/account/authorize")), "ja")
		Equal(t, "sign-out", languageOf(v.Open("/oidc/logout?ui_locales=es")), "es")
	}
	Equal(t, "a refusal", languageOf(s.Visitor().Open("/oidc/authorize?client_id=nobody&ui_locales=de")), "de")
	r, err := s.Try("GET", "//.well-known/openid-configuration", nil)
	Must(t, err)
	r.Has("ui_locales_supported", `["en","de","es","fr","ja","pt-BR","zh-Hans","zh-Hant"]`)
}

func TestMailIsInItsRecipientsLanguage(t *testing.T) {
	for _, deferred := range []string{"false", "true"} {
		t.Run("create_after_verification="+deferred, func(t *testing.T) {
			Each(t, func(t *testing.T, env *Env) {
				inbox := env.Mail()
				s := env.Start("account.create_after_verification="+deferred, "account.mail_cooldown=0s", "policy.locale=es")
				admin := s.Login("admin").With("Accept-Language", "fr")
				next := func(to, want string) Letter {
					t.Helper()
					letter := inbox.Take(to, "")
					Equal(t, "the language of "+letter.Subject, languageOfMail(letter), want)
					return letter
				}

				reading(s, "de").Send("POST", "/account/register?ui_locales=ja", url.Values{"email": {"ada@example.com"}, "password": {Password}})
				link := next("ada@example.com", "ja")
				Equal(t, "the link's page, in another browser", languageOf(reading(s, "fr").Open(link.Link())), "ja")
				s.Post("/auth/email/verify/confirm", J{"token": link.Token(), "password": Password}).OK()
				s.Login("ada@example.com").Get("/auth/me").Has("user.locale", "ja")
				s.With("Accept-Language", "fr").Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
				next("ada@example.com", "ja")
				s.Login("ada@example.com").With("Accept-Language", "fr").Post("/me/access-key", J{"name": "backups"}).Want(201)
				next("ada@example.com", "ja")
				admin.Post("/role", J{"key": "editor", "name": "Editor"}).Want(201)
				admin.Post("/invitation", J{"email": "ada@example.com", "roles": []string{"editor"}}).Want(201)
				next("ada@example.com", "ja")

				s.With("Accept-Language", "de-CH").Post("/auth/register", J{"email": "bo@example.com", "password": Password}).Want(201)
				next("bo@example.com", "de")
				s.With("Accept-Language", "de").Post("/auth/register", J{"email": "cy@example.com", "password": Password, "locale": "pt"}).Want(201)
				next("cy@example.com", "pt-BR")

				admin.Post("/invitation", J{"email": "di@example.com"}).Want(201)
				s.With("Accept-Language", "zh").Post("/auth/invitation/accept", J{"token": next("di@example.com", "es").Token(), "password": Password}).OK().Has("user.locale", "zh-Hans")

				// Ed has no locale. What he asks for is in his browser's language, and no warning is in a stranger's.
				ed := admin.Post("/user", J{"email": "ed@example.com", "password": Password}).Want(201).Has("user.locale", "")
				s.With("Accept-Language", "de").Post("/auth/password/forgot", J{"email": "ed@example.com"}).OK()
				next("ed@example.com", "de")
				s.Login("ed@example.com").With("Accept-Language", "ja").Post("/me/access-key", J{"name": "theirs"}).Want(201)
				next("ed@example.com", "es")
				admin.Post("/user/"+ed.Text("user.id")+"/reset-access", nil).OK()
				next("ed@example.com", "es")
			})
		})
	}
}

func TestAMailWithItsOwnTextStaysInOneLanguage(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	folder := filepath.Dir(WriteFile(t, "verify_email.txt", "Subject: Welcome\n\n{{.Greeting}} open {{.Link}} within {{.ExpiresIn}}."))
	env.Start("mailer.templates_dir="+folder).Post("/auth/register", J{"email": "ada@example.com", "password": Password, "locale": "de"}).Want(201)
	letter := inbox.Take("ada@example.com", "Welcome")
	Contains(t, letter.Text, "within 24 hours.")
	Equal(t, "its language", languageOfMail(letter), "en")
}

func TestParallelPagesKeepTheirLanguages(t *testing.T) {
	t.Parallel()
	folder := filepath.Dir(WriteFile(t, "it.yaml", "common.password: Parola\nlanguage.name: Italiano"))
	s := SQLite(t).Start("app.messages_dir=" + folder)
	for i, page := range Race(32, func(i int) string { return reading(s, []string{"it", "en"}[i%2]).Open("/account/login").Body }) {
		Equal(t, "the page is in Italian", strings.Contains(page, ">Parola<"), i%2 == 0)
	}
}

func TestExportedTemplatesWorkAsTheyAre(t *testing.T) {
	t.Parallel()
	env, dir := SQLite(t), filepath.Join(t.TempDir(), "look")
	inbox := env.Mail()
	said, err := env.Command("templates", "export", dir)
	Must(t, err)
	settings := []string{"pages.templates_dir=" + filepath.Join(dir, "pages"), "mailer.templates_dir=" + filepath.Join(dir, "mail"), "app.messages_dir=" + filepath.Join(dir, "messages")}
	for _, setting := range settings {
		Contains(t, said, strings.Replace(setting, "=", ": ", 1))
	}
	shown := func(s *Server, address string) []string {
		defer s.Stop()
		s.Post("/auth/register", J{"email": address, "password": Password, "locale": "ja"}).Want(201)
		return []string{reading(s, "de").Open("/account/register").All("main")[0].Text(), inbox.Take(address, "").Subject}
	}
	Equal(t, "a page and a mail", shown(env.Start(settings...), "ada@example.com"), shown(env.Start(), "bo@example.com"))

	// Another export fills gaps, and loses no change.
	layout, german := filepath.Join(dir, "pages", "layout.html"), filepath.Join(dir, "messages", "de.yaml")
	Must(t, os.Remove(layout))
	_, err = env.Command("templates", "export", dir)
	Must(t, err)
	Must(t, os.Remove(layout))
	Must(t, os.WriteFile(german, []byte("common.password: Kennwort"), 0o600))
	_, err = env.Command("templates", "export", dir)
	_, missing := os.Stat(layout)
	Equal(t, "refused whole", []bool{err != nil && strings.Contains(err.Error(), german), os.IsNotExist(missing)}, []bool{true, true})
	Contains(t, reading(env.Start(settings...), "de").Open("/account/login").Body, "Kennwort")
}
