package policy_test

import (
	"fmt"
	"maps"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestRegistrationRulesHoldForEveryWayToRegister(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		provider := env.IdentityProvider("corp", "google")
		s := start(env)
		later := start(env, "account.create_after_verification=true")
		with := func(body, profile J) J { maps.Copy(body, profile); return body }
		ways := map[string]func(email string, profile J) *Response{
			"password": func(email string, profile J) *Response {
				return s.Post("/auth/register", with(J{"email": email, "password": Password}, profile))
			},
			"password, with no user until the link": func(email string, profile J) *Response {
				return later.Post("/auth/register", with(J{"email": email, "password": Password}, profile))
			},
			"provider": func(email string, profile J) *Response {
				return s.Post("/auth/oauth/token", with(provider.Code(s.Client, email, email), profile))
			},
			"native app": func(email string, profile J) *Response {
				return s.Post("/auth/oauth/id-token", with(provider.IDToken(email, email), profile))
			},
		}
		var n int
		check := func(rule J, domain string, profile J, outcome, fields string) {
			t.Helper()
			want := s.set(rule).Text("policy")
			watcher := later.Login("admin")
			Eventually(t, "the other replica follows", func() bool { return watcher.Get("/policy").Text("policy") == want })
			for name, way := range ways {
				n++
				r := way(fmt.Sprint("u", n, "@", domain), profile)
				Equal(t, fmt.Sprint(name, " under ", rule, " at ", domain), r.Outcome()+r.Text("details.#.field"), outcome+fields)
			}
		}
		const closed, domainField = "REGISTRATION_DISABLED", `["email"]`
		check(J{"registration": "closed"}, "corp.example", nil, closed, "")
		check(J{"registration": "invite"}, "corp.example", nil, closed, "")
		domains := J{"registration": "open", "allowed_domains": list("corp.example", "*.branch.example")}
		for _, domain := range list("CORP.example", "a.branch.example") {
			check(domains, domain, nil, "OK", "")
		}
		for _, domain := range list("evilcorp.example", "corp.example.evil.example", "a.corp.example", "branch.example") {
			check(domains, domain, nil, closed, domainField)
		}
		required := J{"required_fields": list("last_name", "metadata.company")}
		check(required, "corp.example", J{"last_name": " ", "metadata": J{"company": nil}}, "VALIDATION_ERROR", `["last_name","metadata.company"]`)
		check(required, "corp.example", J{"last_name": "Byron", "metadata": J{"company": "Acme"}}, "OK", "")
	})
}

func TestRegistrationRulesOnThePages(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		mail, untrusted := env.Mail(), env.IdentityProvider("corp", "oidc")
		s := start(env, "account.create_after_verification=true")
		s.set(J{"required_fields": list("display_name", "username", "metadata.job_title"), "allowed_domains": list("corp.example")})
		v := s.Visitor().Open("/account/login").Follow("Create an account").Sees(200, "Username", "Job title")
		v.Press("Create account", "email", "ada@other.example", "password", Password).Sees(403, "at this domain")
		v.Press("Create account", "email", "ada@corp.example", "password", Password, "username", "ada").Sees(400, "This field is required")
		v.Press("Create account", "password", Password, "display_name", "Ada", "metadata.job_title", "Analyst").Sees(200, "Check your email")
		link := mail.Take("ada@corp.example", "Verify").Token()

		// Anybody can have such a provider say that an address is theirs.
		body := untrusted.Code(s.Client, "1", "boss@corp.example")
		body["username"], body["display_name"], body["metadata"] = "boss", "Boss", J{"job_title": "Boss"}
		s.Post("/auth/oauth/token", body).Want(403, "EMAIL_NOT_VERIFIED")

		s.set(J{"registration": "invite"})
		s.Post("/auth/email/verify/confirm", J{"token": link}).Want(403, "REGISTRATION_DISABLED")
		v.Open("/account/login").Misses("Create an account").Open("/account/register").Sees(403, "You need an invitation")
		s.set(J{"registration": nil})
		s.Post("/auth/email/verify/confirm", J{"token": link}).OK()
		s.TryLogin("ada", Password).OK().Has("user.metadata.job_title", "Analyst")

		off := start(env, "account.registration=false")
		Contains(t, off.set(J{"registration": "open"}).Has("policy.registration", "closed").Text("warnings"), "stays closed")
		off.Post("/auth/register", J{"email": "eve@corp.example", "password": Password}).Want(403, "REGISTRATION_DISABLED")
	})
}

func TestAnInsiderCannotHandAnAccountToAnOutsider(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t), "policy.allowed_domains=example.com")
	move := func(own *Session, to string) *Response {
		return own.Put("/me/email", J{"new_email": to, "password": Password})
	}
	s.AddUser("ada")
	move(s.Login("ada"), "ada@outside.example").Want(400, "VALIDATION_ERROR").Has("details.0.field", "new_email", "details.0.reason", "not_allowed")
	move(s.Login("ada"), "lovelace@example.com").OK()
	move(s.Login("admin"), "admin@outside.example").OK()
}
