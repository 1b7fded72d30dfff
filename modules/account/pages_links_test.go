package account_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestMailedLinksWorkOutOfTheBox(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		const address = "o'hara&co@example.com"
		inbox, s := env.Mail(), env.Start("tenant.require_header=true", "http_server.public_url=https://example.com/id")
		s.AddTenant("acme")
		open := func(letter Letter) (page string) {
			t.Helper()
			path := "/" + strings.TrimPrefix(letter.Link(), "https://example.com/id")
			for range 2 { // As a mail scanner would, before the person.
				s.Do(http.MethodHead, path, nil).OK()
				r := s.Get(path).OK().HasHeader("Referrer-Policy", "no-referrer", "Cache-Control", "no-store", "X-Frame-Options", "DENY")
				Contains(t, r.Body, "o&#39;hara&amp;co@example.com", `value="`+letter.Token()+`"`)
				Lacks(t, "the page", r.Body, "<script>", `href="/account`, `action="/account`, "://")
			}
			page, _, _ = strings.Cut(path, "?")
			return page
		}

		s.In("acme").Post("/auth/register", J{"email": address, "password": Password}).Want(201)
		letter := inbox.Take(address, "Verify")
		page, form := open(letter), url.Values{"token": {letter.Token()}, "password": {Password}}
		s.TryLogin("acme/"+address, Password).Want(403, "EMAIL_NOT_VERIFIED")
		s.Post(page, form).Want(303).HasHeader("Location", "/id/account/?tenant_id=acme")
		s.Login("acme/" + address)
		Contains(t, s.Post(page, form).Want(400).Body, "already been used", "login?tenant_id=acme")
		Contains(t, s.Get(page+"?token=%3Cb%3E").Want(400).HasHeader("Referrer-Policy", "no-referrer").Body, "not valid")

		s.In("acme").Post("/auth/password/forgot", J{"email": address}).OK()
		letter = inbox.Take(address, "Reset")
		page = open(letter)
		submit := func(password, again string) *Response {
			return s.Post(page, url.Values{"token": {letter.Token()}, "new_password": {password}, "password_confirmation": {again}})
		}
		Contains(t, submit("short", "short").Want(400).Body, "at least 8 characters", letter.Token())
		Contains(t, submit("a new password", "a typo").Want(400).Body, "The passwords don")
		submit("a new password", "a new password").Want(303)
		s.TryLogin("acme/"+address, "a new password").OK()
		Contains(t, s.Get("//account/assets/style.css").OK().Header.Get("Content-Type"), "text/css")
		Lacks(t, "the log", s.Log.String(), letter.Token())
	})
}
