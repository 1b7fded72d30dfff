package account_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const ada = "ada@example.com"

func register(c *Client, email string, more J) *Response {
	c.T.Helper()
	body := J{"email": email, "password": Password}
	maps.Copy(body, more)
	return c.Post("/auth/register", body)
}

func confirm(s *Server, token string) *Response {
	return s.Post("/auth/email/verify/confirm", J{"token": token})
}

func reset(s *Server, token, password string) *Response {
	return s.Post("/auth/password/reset", J{"token": token, "new_password": password})
}

func resetToken(s *Server, inbox *MailServer, email string) string {
	s.T.Helper()
	s.Post("/auth/password/forgot", J{"email": email}).OK()
	return inbox.Take(email, "Reset").Token()
}

func magicToken(s *Server, inbox *MailServer) string {
	s.T.Helper()
	s.Post("/auth/magic-link", J{"email": ada}).OK()
	return inbox.Take(ada, "Sign in").Token()
}

func TestRegisterAndVerify(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		s.AddTenant("acme")
		register(s.In("acme"), "Ada@example.com", J{"display_name": "Ada", "status": "suspended", "email_verified": true, "roles": []string{"admin"}}).
			Want(201).Has("user.email_verified", "false", "user.roles", `["user"]`, "user.status", "active", "token", "")
		s.TryLogin("acme/"+ada, Password).Want(403, "EMAIL_NOT_VERIFIED")
		register(s.In("acme"), "ADA@example.com", nil).Want(409, "EMAIL_EXISTS")

		first := inbox.Take("Ada@example.com", "Verify").Token()
		env.Advance(24 * time.Hour)
		confirm(s, first).Want(400, "TOKEN_EXPIRED")
		s.In("acme").With("X-Forwarded-Host", "evil.example").Post("/auth/email/verify/request", J{"email": ada}).OK()
		letter := inbox.Take("Ada@example.com", "Verify")
		Contains(t, letter.Link(), s.HTTP.PublicURL()+"/account/verify-email?token=")

		reset(s, letter.Token(), "a new password").Want(400, "TOKEN_INVALID")
		confirm(s, "junk").Want(400, "TOKEN_INVALID")
		s.In("default").Post("/auth/email/verify/confirm", J{"token": letter.Token()}).Want(403, "TENANT_MISMATCH")
		Equal(t, "outcomes", Tally(Race(20, func(int) *Response { return confirm(s, letter.Token()) })), map[string]int{"OK": 1, "TOKEN_USED": 19})
		s.Login("acme/"+ada).Get("/auth/email/verify/status").OK().Has("verified", "true")
		Equal(t, "events", []int{len(s.Events("user.registered")), len(s.Events("user.email_verified"))}, []int{1, 1})
	})
}

func TestRegistrationRules(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox := env.Mail()
		s := env.Start("rbac.roles.patient.self_assignable=true", "auth.require_verified_email=false",
			"account.verify_url=clinic://verify?token={token}")
		s.Post("/auth/register", J{"username": "a@b", "password_confirmation": "x"}).
			Want(400, "VALIDATION_ERROR").Has("details.#.field", `["username","email","password","password_confirmation"]`)
		register(s.Client, ada, J{"password": "short"}).Want(400, "WEAK_PASSWORD")
		register(s.Client, ada, J{"username": "ADMIN"}).Want(409, "USERNAME_EXISTS")
		for _, role := range []string{"admin", "wizard"} {
			register(s.Client, ada, J{"role": role}).Want(403, "INSUFFICIENT_PERMISSIONS")
		}
		s.Settle()
		Equal(t, "mail for refused registrations", len(inbox.All()), 0)

		session := s.SessionOf(register(s.Client, ada, J{"role": "patient", "password_confirmation": Password}).Want(201).Has("user.roles", `["patient"]`))
		session.Get("/auth/email/verify/status").Has("verified", "false")
		Contains(t, inbox.Take(ada, "Verify").HTML, `href="clinic://verify?token=`)
		session.Post("/auth/email/verify/request", nil).OK()
		confirm(s, inbox.Take(ada, "Verify").Token()).OK()
		session.Get("/auth/email/verify/status").Has("verified", "true")

		register(env.Start("account.registration=false").Client, "bob@example.com", nil).Want(403, "REGISTRATION_DISABLED")
		s.Post("/auth/magic-link", J{"email": ada}).Want(404)
	})
}

func TestConcealedRegistration(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.conceal_existing_email=true", "auth.require_verified_email=false")
		s.AddUser("ada")
		fresh := register(s.Client, "bob@example.com", nil).Want(201).Has("@keys", `["message"]`)
		Equal(t, "a taken address", register(s.Client, ada, J{"password": "another password"}).Want(201).Body, fresh.Body)
		Equal(t, "a taken username", register(s.Client, "cy@example.com", J{"username": "ada"}).Want(201).Body, fresh.Body)
		inbox.Take("bob@example.com", "Verify")
		Equal(t, "link", inbox.Take(ada, "already have an account").Link(), "")
		inbox.Take("cy@example.com", "another username")
		s.Login("ada")
	})
}

func TestReset(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.magic_link=true", "account.mail_cooldown=0s")
		s.AddUser("ada")
		expired := resetToken(s, inbox, ada)
		env.Advance(time.Hour)
		reset(s, expired, "a new password").Want(400, "TOKEN_EXPIRED")

		laptop, phone := s.Login("ada"), s.Login("ada")
		laptop.Put("/me/email", J{"new_email": "thief@example.com", "password": Password}).OK()
		change, magic := inbox.Take("thief@example.com", "Confirm").Token(), magicToken(s, inbox)
		earlier, token := resetToken(s, inbox, ada), resetToken(s, inbox, ada)
		for range 5 {
			s.TryLogin("ada", "wrong")
		}
		Lacks(t, "the database", s.Dump("default"), token)
		confirm(s, token).Want(400, "TOKEN_INVALID")
		reset(s, token, "short").Want(400, "WEAK_PASSWORD")
		s.Post("/auth/password/reset", J{"token": token, "new_password": "a new password", "password_confirmation": "a typo"}).Want(400, "VALIDATION_ERROR")

		answers := Race(20, func(i int) *Response { return reset(s, token, fmt.Sprint("new password ", i)) })
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "TOKEN_USED": 19})
		s.TryLogin("ada", Password).Want(401)
		s.TryLogin("ada", fmt.Sprint("new password ", slices.IndexFunc(answers, func(r *Response) bool { return r.Status == 200 }))).OK()
		for _, old := range []*Session{laptop, phone} {
			old.Get("/me").Want(401)
			s.Refresh(old.RefreshToken).Want(401)
		}
		reset(s, earlier, "yet another password").Want(400, "TOKEN_USED")
		confirm(s, change).Want(400, "TOKEN_INVALID")
		s.Post("/auth/magic-link/confirm", J{"token": magic}).Want(400, "TOKEN_INVALID")
		inbox.Take(ada, "password was changed")
	})
}

func TestRequestsSayNothingAboutAnAddress(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.magic_link=true")
		s.AddUser("straße")
		s.Login("admin").Put("/user/"+s.AddUser("off").ID, J{"status": "suspended"}).OK()
		for _, path := range []string{"/auth/password/forgot", "/auth/email/verify/request", "/auth/magic-link"} {
			want := s.Post(path, J{"email": "nobody@example.com"}).OK().Body
			for _, r := range Race(9, func(i int) *Response {
				return s.Post(path, J{"email": []string{"nobody", "STRASSE", "off"}[i%3] + "@example.com"})
			}) {
				Equal(t, path, r.OK().Body, want)
			}
		}
		s.Settle()
		Equal(t, "mail", len(inbox.All()), 2)
		inbox.Take("straße@example.com", "Reset")
		inbox.Take("straße@example.com", "Sign in")
		env.Advance(time.Minute)
		resetToken(s, inbox, "straße@example.com")
	})
}

func TestRequestDoesNotLookTheAddressUp(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.Exec("ALTER TABLE lk_users RENAME TO lk_mislaid")
		s.Post("/auth/password/forgot", J{"email": "admin@localhost"}).OK()
		s.Post("/auth/email/verify/request", J{"email": "admin@localhost"}).OK()
	})
}

func TestChangeOfAddress(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		s.AddUser("ada")
		session := s.Login("ada")
		change := func(to, password string) *Response {
			return session.Put("/me/email", J{"new_email": to, "password": password})
		}
		change("new@example.com", "wrong").Want(401, "INVALID_CURRENT_PASSWORD")
		change("admin@localhost", Password).Want(409, "EMAIL_EXISTS")
		change(ada, Password).Want(400, "VALIDATION_ERROR")

		change("typo@example.com", Password).OK()
		Contains(t, inbox.Take(ada, "was requested").Text, "typo@example.com")
		change("bob@example.com", Password).OK()
		confirm(s, inbox.Take("typo@example.com", "Confirm").Token()).Want(400, "TOKEN_INVALID")
		change("bob@example.com", Password).OK()
		change("typo@example.com", Password).Want(429, "RATE_LIMITED")
		Contains(t, inbox.Take(ada, "was requested").Text, "bob@example.com")
		s.AddUser("bob")
		confirm(s, inbox.Take("bob@example.com", "Confirm").Token()).Want(409, "EMAIL_EXISTS")

		change("new@example.com", Password).OK()
		toOldAddress := resetToken(s, inbox, ada)
		s.Login(ada)
		s.TryLogin("new@example.com", Password).Want(401)
		confirm(s, inbox.Take("new@example.com", "Confirm").Token()).OK()
		s.Login("new@example.com")
		s.TryLogin(ada, Password).Want(401)
		reset(s, toOldAddress, "a new password").Want(400, "TOKEN_INVALID")
		Contains(t, inbox.Take(ada, "address was changed").Text, "new@example.com")

		session.Delete("/me").OK()
		Lacks(t, "the database", s.Dump("default"), ada, "new@example.com", "typo@example.com")
	})
}

func TestOwnerTakesOverAnAccountThatAStrangerRegistered(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.magic_link=true", "auth.require_verified_email=false")
		stranger := s.SessionOf(register(s.Client, ada, nil).Want(201))
		stranger.Put("/me/email", J{"new_email": "stranger@example.com", "password": Password}).OK()
		pending := inbox.Take("stranger@example.com", "Confirm").Token()

		token := magicToken(s, inbox)
		answers := Race(20, func(int) *Response { return s.Post("/auth/magic-link/confirm", J{"token": token}) })
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "TOKEN_USED": 19})
		stranger.Get("/me").Want(401)
		s.TryLogin(ada, Password).Want(401)
		confirm(s, pending).Want(400, "TOKEN_INVALID")

		// From here on the account is hers, and a link takes nothing away.
		owner := s.SessionOf(s.Post("/auth/magic-link/confirm", J{"token": magicToken(s, inbox)}).OK().Has("user.email_verified", "true"))
		owner.Put("/me/password", J{"new_password": "her own password"}).OK()
		s.Post("/auth/magic-link/confirm", J{"token": magicToken(s, inbox)}).OK()
		owner.Get("/me").OK()
		s.TryLogin(ada, "her own password").OK()
	})
}

func TestLinksStopWithTheirAccount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		admin, path := s.Login("admin"), "/user/"+s.AddUser("ada").ID
		token := resetToken(s, inbox, ada)
		admin.Put(path, J{"status": "suspended"}).OK()
		reset(s, token, "a new password").Want(403, "ACCOUNT_DISABLED")
		admin.Delete(path).OK()
		s.AddUser("ada")
		reset(s, token, "a new password").Want(400, "TOKEN_INVALID")
	})
}

func TestSquatterCannotFloodOrWriteToAnAddress(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("auth.require_verified_email=false")
		for range 3 {
			squatter := s.SessionOf(register(s.Client, ada, J{"display_name": "go to https://evil.example"}).Want(201))
			squatter.Put("/me/password", J{"current_password": Password, "new_password": "a new password"}).OK()
			s.Settle()
			squatter.Delete("/me").OK()
		}
		Equal(t, "mail", len(inbox.All()), 1)
		Lacks(t, "the mail", inbox.All()[0].Text, "evil")
	})
}
