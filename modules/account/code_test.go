package account_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const nobody = "nobody@example.com"

func startWithCodes(env *Env, settings ...string) (*MailServer, *Server) {
	inbox := env.Mail()
	return inbox, env.Start(append(settings, "account.email_code=true")...)
}

func askForCode(s *Server, email string) string {
	s.T.Helper()
	return s.Post("/auth/email-code", J{"email": email}).OK().Has("expires_in", "600").Text("challenge")
}

func mailedCode(inbox *MailServer) string {
	return regexp.MustCompile(`\b\d{6}\b`).FindString(inbox.Take(ada, "sign-in code").Text)
}

func otherThan(code string) string { return string('0'+(code[0]-'0'+1)%10) + code[1:] }

func tryCode(s *Server, challenge, code string) *Response {
	s.T.Helper()
	return s.Post("/auth/email-code/confirm", J{"challenge": challenge, "code": code})
}

func TestSignInByCode(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := startWithCodes(env, "auth.lockout_attempts=100")
		s.AddUser("ada")
		s.AddTenant("acme")
		challenge := askForCode(s, " ADA@example.com")
		code := mailedCode(inbox)
		s.Settle()
		Contains(t, inbox.All()[0].HTML, code, "10 minutes")
		Lacks(t, "what is kept", inbox.All()[0].Subject+s.Login("admin").Get("/mail-logs").OK().Body, code)
		Lacks(t, "what is kept", s.Rows("default")+s.Log.String(), challenge, ":"+code+" ", `"`+code+`"`, `\n`+code)
		tryCode(s, challenge, "12345").Want(400, "VALIDATION_ERROR")
		tryCode(s, "junk", code).Want(400, "TOKEN_INVALID")
		s.In("acme").Post("/auth/email-code/confirm", J{"challenge": challenge, "code": code}).Want(403, "TENANT_MISMATCH")
		tryCode(s, askForCode(s, nobody), code).Want(401, "INVALID_CREDENTIALS")
		Equal(t, "one challenge at once", Tally(Race(20, func(int) *Response { return tryCode(s, challenge, code) })), map[string]int{"OK": 1, "TOKEN_USED": 19})

		// Requests within the cooldown share one mail, whose code still works only once.
		challenges := Race(20, func(int) string { return askForCode(s, ada) })
		code = mailedCode(inbox)
		s.Settle()
		Equal(t, "mails", len(inbox.All()), 2)
		Equal(t, "one code at once", Tally(Race(20, func(i int) *Response { return tryCode(s, challenges[i], code) }))["OK"], 1)

		// A stranger's tries and requests take nothing from the owner's challenge.
		challenge, strangers := askForCode(s, ada), askForCode(s, ada)
		code = mailedCode(inbox)
		Equal(t, "guesses at once", Tally(Race(20, func(int) *Response { return tryCode(s, strangers, otherThan(code)) })), map[string]int{"INVALID_CREDENTIALS": 5, "TOKEN_INVALID": 15})
		tryCode(s, strangers, code).Want(400, "TOKEN_INVALID")
		env.Advance(time.Minute)
		askForCode(s, ada)
		mailedCode(inbox)
		s.SessionOf(tryCode(s, challenge, code[:3]+" "+code[3:]).OK()).Get("/auth/session").Has("session.amr", `["email"]`)

		env.Advance(time.Minute)
		challenge, code = askForCode(s, ada), mailedCode(inbox)
		env.Advance(30 * time.Second)
		repeat := askForCode(s, ada)
		env.Advance(10*time.Minute - 30*time.Second)
		tryCode(s, challenge, code).Want(400, "TOKEN_EXPIRED")
		tryCode(s, repeat, code).Want(400, "TOKEN_EXPIRED")

		challenge, code = askForCode(s, ada), mailedCode(inbox)
		off := env.Start()
		off.Post("/auth/email-code", J{"email": ada}).Want(404, "NOT_FOUND")
		tryCode(off, challenge, code).Want(404, "NOT_FOUND")
		off.Visitor().Open("/account/login").Misses("sign-in code")
	})
}

func TestChallengesTellNothingOfAnAddress(t *testing.T) {
	for _, identifiers := range []string{"username,email", "username"} {
		t.Run(identifiers, func(t *testing.T) {
			Each(t, func(t *testing.T, env *Env) {
				inbox, s := startWithCodes(env, "auth.identifiers="+identifiers)
				s.AddUser("ada")
				s.Login("admin").Put("/user/"+s.AddUser("bob").ID, J{"status": "suspended"}).OK()
				register(s.Client, "cy@example.com", nil).Want(201)
				probe := func(email string) string {
					var seen []string
					guess := func(challenge string, times int) {
						s.Settle()
						wrong := "000000"
						for strings.Contains(fmt.Sprint(inbox.All()), "\n"+wrong) {
							wrong = otherThan(wrong)
						}
						for range times {
							r := tryCode(s, challenge, wrong)
							seen = append(seen, r.Outcome()+r.Text("retry_after")+r.Text("error"))
						}
					}
					first := askForCode(s, email)
					guess(first, 3)
					env.Advance(30 * time.Second)
					second := askForCode(s, email)
					guess(second, 3)
					seen = append(seen, s.TryLogin(email, "wrong").Outcome())
					env.Advance(15 * time.Minute)
					guess(first, 1)
					guess(askForCode(s, email), 6)
					return fmt.Sprint(len(first), first == second, seen)
				}
				unknown := probe(nobody)
				Contains(t, unknown, "INVALID_CREDENTIALS", "ACCOUNT_LOCKED900", "TOKEN_EXPIRED")
				for _, email := range []string{ada, "bob@example.com", "cy@example.com"} {
					Equal(t, email, probe(email), unknown)
				}
			})
		})
	}
}

func TestWrongCodesLockAsPasswordsDo(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := startWithCodes(env, "http_server.trusted_proxies=127.0.0.1")
		s.AddUser("ada")
		home := s.With("X-Forwarded-For", "192.0.2.1")
		phone := env.Enrol(home.Login("ada"))
		var challenge, code string
		for range 3 { // New challenges earn no more guesses, and the lock does not grow.
			env.Advance(15 * time.Minute)
			challenge, code = askForCode(s, ada), mailedCode(inbox)
			Equal(t, "guesses at once", Tally(Race(20, func(int) *Response { return tryCode(s, askForCode(s, ada), otherThan(code)) })),
				map[string]int{"INVALID_CREDENTIALS": 5, "ACCOUNT_LOCKED": 15})
			tryCode(s, challenge, code).Want(403, "ACCOUNT_LOCKED").Has("retry_after", "900")
		}
		s.TryLogin("ada", Password).Want(403, "ACCOUNT_LOCKED")
		s.Settle() // A request that is answered after the code has been used would mail another.
		token := home.Post("/auth/email-code/confirm", J{"challenge": challenge, "code": code}).Want(401, "MFA_REQUIRED").Text("mfa_token")
		s.SessionOf(home.Post("/auth/mfa/challenge", J{"mfa_token": token, "code": phone.Next()}).OK()).Get("/auth/session").Has("session.amr", `["email","otp","mfa"]`)

		// Whoever has the mailbox buys no guesses at the second factor.
		env.Advance(15 * time.Minute)
		for range 5 {
			token := tryCode(s, askForCode(s, ada), mailedCode(inbox)).Want(401, "MFA_REQUIRED").Text("mfa_token")
			s.Post("/auth/mfa/challenge", J{"mfa_token": token, "code": phone.At(9)}).Want(401, "INVALID_MFA_CODE")
		}
		tryCode(s, askForCode(s, ada), mailedCode(inbox)).Want(403, "ACCOUNT_LOCKED")
	})
}

func TestWaitingSoonEarnsOneGuessADay(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := startWithCodes(env, "http_server.trusted_proxies=127.0.0.1", "auth.lockout_attempts=2")
		id := s.AddUser("ada").ID
		home := s.With("X-Forwarded-For", "192.0.2.1")
		home.Login("ada")
		round := func(wait time.Duration, guesses int) (challenge, code string) {
			env.Advance(wait)
			challenge, code = askForCode(s, ada), mailedCode(inbox)
			for _, challenge := range []string{challenge, askForCode(s, nobody)} {
				for range guesses {
					tryCode(s, challenge, otherThan(code)).Want(401, "INVALID_CREDENTIALS")
				}
				tryCode(s, challenge, code).Want(403, "ACCOUNT_LOCKED")
			}
			return challenge, code
		}
		for range 4 {
			round(15*time.Minute, 2)
		}
		Contains(t, fmt.Sprint(s.Column("SELECT metadata FROM lk_audit_logs WHERE action_type = 'user.login_failed'")), `"email"`)
		round(15*time.Minute, 0)
		s.TryLogin("ada", "wrong").Want(401, "INVALID_CREDENTIALS")
		challenge, code := round(24*time.Hour, 1)
		home.Post("/auth/email-code/confirm", J{"challenge": challenge, "code": code}).OK()

		challenge, code = round(time.Hour, 0)
		home.Login("admin").Post("/user/"+id+"/unlock", nil).OK()
		tryCode(s, challenge, code).OK()
	})
}

func TestChangesVoidACode(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := startWithCodes(env, "account.mail_cooldown=1h")
		admin := s.Login("admin")
		askForCode(s, ada)
		s.Settle()
		path := "/user/" + s.AddUser("ada").ID
		for _, change := range []func(){
			func() { admin.Put(path+"/password", J{"new_password": "another password"}).OK() },
			func() {
				admin.Put(path, J{"email": "ada@example.org"}).OK()
				admin.Put(path, J{"email": ada}).OK()
			},
			func() { admin.Post(path+"/reset-access", J{"email": ada}).OK() },
			func() {
				admin.Put(path, J{"status": "suspended"}).OK()
				admin.Put(path, J{"status": "active"}).OK()
			},
			func() {
				admin.Delete(path).OK()
				Lacks(t, "the codes", fmt.Sprint(s.Column("SELECT user_id FROM lk_email_codes")), strings.TrimPrefix(path, "/user/"))
				s.AddUser("ada")
			},
		} {
			challenge, code := askForCode(s, ada), mailedCode(inbox)
			change()
			tryCode(s, challenge, code).Want(401, "INVALID_CREDENTIALS")
			// The cooldown is still running, and must not leave the next challenge without a code.
			tryCode(s, askForCode(s, ada), mailedCode(inbox)).OK()
		}
		askForCode(s, ada)
		mailedCode(inbox)
		env.Advance(5 * time.Minute)
		tryCode(s, askForCode(s, ada), mailedCode(inbox)).OK()
	})
}

func TestACodeTakesAnAddressBackFromASquatter(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := startWithCodes(env, "auth.require_verified_email=false")
		squatter := s.SessionOf(register(s.Client, ada, nil).Want(201))
		password := Password
		for i := range 5 {
			askForCode(s, ada)
			s.Settle()
			next := fmt.Sprint("another password ", i)
			squatter.Put("/me/password", J{"current_password": password, "new_password": next}).OK()
			password = next
		}
		Equal(t, "mails, with that of the registration", len(inbox.All()), 1+3)
		for range 3 {
			mailedCode(inbox)
		}

		// The squatter's password clears the lock's count, and still earns no more guesses.
		env.Advance(time.Minute)
		challenge, code := askForCode(s, ada), mailedCode(inbox)
		for range 20 {
			tryCode(s, askForCode(s, ada), otherThan(code)).Want(401, "INVALID_CREDENTIALS")
			s.TryLogin(ada, password).OK()
		}
		tryCode(s, challenge, code).Want(403, "ACCOUNT_LOCKED")

		squatter = s.SessionOf(s.TryLogin(ada, password).OK())
		env.Advance(24 * time.Hour)
		tryCode(s, askForCode(s, ada), mailedCode(inbox)).OK().Has("user.email_verified", "true")
		s.Refresh(squatter.RefreshToken).Want(401)
		s.TryLogin(ada, password).Want(401, "INVALID_CREDENTIALS")
	})
}

func TestCodePages(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox, s := startWithCodes(env)
	s.AddTenant("acme")
	s.AddUser("acme/ada")
	phone := env.Enrol(s.Login("acme/ada"))
	v := s.Visitor().Open("/account/email-code").On("/account/request-code")
	v.Open("/account/login?tenant_id=acme&return_to=/account/security?tenant_id=acme").Follow("Email me a sign-in code")
	v.Press("Send code", "email", "ada").Sees(400, "Enter a valid email address")
	v.Press("Send code", "email", ada).On("/account/email-code").Sees(200, ada, "on its way")
	code := mailedCode(inbox)
	v.Press("Sign in", "code", "12").Sees(400, "6-digit code")
	v.Press("Sign in", "code", otherThan(code)).Sees(401, "ncorrect")
	env.Advance(10 * time.Minute)
	v.Press("Sign in", "code", code).Sees(400, "has expired")
	v.Press("Resend email").On("/account/email-code")
	code = mailedCode(inbox)
	v.Press("Resend email").Press("Sign in", "code", code).On("/account/second-factor").Press("Verify", "code", phone.Next()).On("/account/security")
	Lacks(t, "the cookies", v.Cookies(), "email_code")
}
