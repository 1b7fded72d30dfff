package oauth_test

import (
	"maps"
	"path/filepath"
	"slices"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func resetByMail(s *Server, inbox *MailServer, address string, more J) {
	s.T.Helper()
	s.Post("/auth/password/forgot", J{"email": address}).OK()
	body := J{"token": inbox.Take(address, "Reset").Token(), "new_password": Password}
	maps.Copy(body, more)
	s.Post("/auth/password/reset", body).OK()
}

func TestAnUntrustedProviderVouchesForNothing(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		google, corp, inbox := env.IdentityProvider("google", "google"), env.IdentityProvider("corp", "oidc"), env.Mail()
		s := env.Start("account.mail_cooldown=0s")
		corp.Claims = person("stranger", "ada@example.com", true)
		corp.Claims["name"] = "your account is suspended"
		stranger, passkey := s.SessionOf(signIn(s, "corp").OK().Has("user.email_verified", "true")), s.Passkey()
		stranger.Post("/auth/mfa/setup", nil).Want(403, "EMAIL_NOT_VERIFIED")
		passkey.AddTo(stranger).Want(201)
		key := stranger.Post("/me/access-key", J{"name": "key"}).Want(201).Text("key")
		stranger.Put("/me/email", J{"new_email": "restore-it-at@evil.example"}).OK()
		// The link alone, which the stranger can have mailed, does not make the account trustworthy.
		stranger.Post("/auth/email/verify/request", nil).OK()
		s.Post("/auth/email/verify/confirm", J{"token": inbox.Take("ada@example.com", "Verify").Token()}).OK()
		stranger.Post("/auth/mfa/setup", nil).Want(403, "EMAIL_NOT_VERIFIED")
		s.Settle()
		for _, letter := range inbox.All() {
			if letter.Recipients[0] == "ada@example.com" {
				Lacks(t, "mail to an unproved address", letter.Text+letter.HTML, "suspended", "evil")
			}
		}

		google.Claims = person("ada", "ada@example.com", true)
		ada := s.SessionOf(signIn(s, "google").OK().Has("user.id", stranger.UserID, "user.oauth_providers", `["google"]`))
		stranger.Get("/me").Want(401)
		signIn(s, "corp").Want(409, "EMAIL_EXISTS")
		passkey.SignIn(s.Client).Want(401)
		s.Post("/auth/access-key", J{"access_key": key}).Want(401)
		env.Enrol(ada)

		// Somebody who does read the mail says so from their own session, and loses nothing.
		corp.Claims = person("bob", "bob@example.com", true)
		bob := s.SessionOf(signIn(s, "corp").OK())
		bob.Post("/auth/email/verify/request", nil).OK()
		bob.Post("/auth/email/verify/confirm", J{"token": inbox.Take("bob@example.com", "Verify").Token()}).OK()
		env.Enrol(bob)
		resetByMail(s, inbox, "bob@example.com", nil)
		signIn(s, "corp").Want(401, "MFA_REQUIRED")

		// Whoever is given a password by an administrator does not speak for whoever made the account.
		corp.Claims = person("second stranger", "bea@example.com", true)
		s.Login("admin").Put("/user/"+signIn(s, "corp").OK().Text("user.id")+"/password", J{"new_password": Password}).OK()
		bea := s.Login("bea@example.com")
		bea.Post("/auth/email/verify/request", nil).OK()
		bea.Post("/auth/email/verify/confirm", J{"token": inbox.Take("bea@example.com", "Verify").Token()}).OK()
		resetByMail(s, inbox, "bea@example.com", nil)
		signIn(s, "corp").Want(409, "EMAIL_EXISTS")
		env.Enrol(s.Login("bea@example.com"))

		// Nothing is lost either by somebody whose provider the operator comes to trust.
		corp.Claims = person("cy", "cy@example.com", true)
		signIn(s, "corp").OK()
		trusting := env.Start("oauth.providers.corp.trust_email=true")
		env.Enrol(trusting.SessionOf(signIn(trusting, "corp").OK()))
	})
}

func TestAProviderJoinsOnlyOnceEveryFactorHasPassed(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		google, inbox := env.IdentityProvider("google", "google"), env.Mail()
		s := env.Start("app.messages_dir=" + filepath.Dir(WriteFile(t, "en.yaml", "oauth.mail.credential: your {{.Provider}} account")))
		s.AddUser("ada")
		ada := s.Login("ada")
		phone := env.Enrol(ada)
		google.Claims = person("1", "ada@example.com", true)
		token := signIn(s, "google").Want(401, "MFA_REQUIRED").Text("mfa_token")
		ada.Get("/me").Has("user.oauth_providers", "[]")
		Equal(t, "links so far", len(s.Events("oauth.linked")), 0)
		s.Post("/auth/mfa/challenge", J{"mfa_token": token, "code": phone.Next()}).OK().Has("user.oauth_providers", `["google"]`)
		Contains(t, inbox.Take("ada@example.com", "way to sign in").Text, "account: your Google account")

		open := signIn(s, "google").Want(401, "MFA_REQUIRED").Text("mfa_token")
		s.Login("admin").Delete("/user/" + ada.UserID + "/provider/google").OK()
		ada.Get("/me").Want(401, "SESSION_NOT_FOUND")
		s.Post("/auth/mfa/challenge", J{"mfa_token": open, "code": phone.Next()}).Want(401, "TOKEN_INVALID")
		signIn(s, "google").Want(409, "EMAIL_EXISTS")

		// The record of that outlasts an export, and an explicit link overrules it.
		file := filepath.Join(t.TempDir(), "users.jsonl")
		_, err := env.Command("user", "export", "--output", file)
		Must(t, err)
		elsewhere := SQLite(t)
		elsewhere.IdentityProvider("google", "google").Claims = google.Claims
		_, err = elsewhere.Command("user", "import", file)
		Must(t, err)
		signIn(elsewhere.Start(), "google").Want(409, "EMAIL_EXISTS")

		ada = s.SessionOf(s.Post("/auth/login", J{"identifier": "ada", "password": Password, "mfa_code": phone.Next()}).OK())
		ada.Post("/auth/oauth/link", codeOf(s, "google")).OK()
		signIn(s, "google").Want(401, "MFA_REQUIRED")
	})
}

func TestRemovingACredentialEndsWhatItOpened(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		google, corp := env.IdentityProvider("google", "google"), env.IdentityProvider("corp", "oidc")
		s := env.Start()
		id, admin := s.AddUser("ada").ID, s.Login("admin")
		ada, first, second := s.Login("ada"), s.Passkey(), s.Passkey()
		google.Claims, corp.Claims = person("1", "ada@example.com", true), person("1", "ada@example.com", true)
		ada.Post("/auth/oauth/link", codeOf(s, "corp")).OK()
		firstID := first.AddTo(ada).Want(201).Text("passkey.id")
		second.AddTo(ada).Want(201)
		open := map[string]*Session{
			"password": ada, "google": s.SessionOf(signIn(s, "google")), "corp": s.SessionOf(signIn(s, "corp")),
			"first": s.SessionOf(first.SignIn(s.Client)), "own": s.SessionOf(first.SignIn(s.Client)), "second": s.SessionOf(second.SignIn(s.Client)),
		}
		ended := func(want ...string) {
			t.Helper()
			var got []string
			for _, name := range slices.Sorted(maps.Keys(open)) {
				if open[name].Get("/me").Status != 200 {
					got = append(got, name)
					delete(open, name)
				}
			}
			Equal(t, "sessions that ended", got, want)
		}
		open["own"].Delete("/me/passkey/" + firstID).OK()
		ended("first")
		ada.Post("/auth/oauth/unlink", J{"provider": "google"}).OK()
		ended("google")

		phone := env.Enrol(ada)
		withCode := func(code string) *Session {
			return s.SessionOf(s.Post("/auth/login", J{"identifier": "ada", "password": Password, "mfa_code": code}).OK())
		}
		open["app"], open["backup"] = withCode(phone.Next()), withCode(phone.Backup[0])
		ada.Post("/auth/mfa/backup-codes", J{"code": phone.Next()}).OK()
		ended("backup")
		replacement := env.Authenticator(ada.Post("/auth/mfa/setup", J{"code": phone.Next()}))
		ada.Post("/auth/mfa/verify", J{"code": replacement.At(0)}).OK()
		ended("app")
		open["new app"] = withCode(replacement.Next())
		ada.Post("/auth/mfa/disable", J{"code": replacement.Next()}).OK()
		ended("new app")

		admin.Delete("/user/" + id + "/passkeys").OK()
		ended("corp", "own", "password", "second")
		for _, path := range []string{"/mfa", "/provider/corp"} {
			open["password"] = s.Login("ada")
			admin.Delete("/user/" + id + path).OK()
			ended("password")
		}
	})
}

func TestAResetListsOtherCredentialsAndCanRemoveThem(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		google, inbox := env.IdentityProvider("google", "google"), env.Mail()
		s := env.Start()
		s.AddUser("ada")
		ada, passkey := s.Login("ada"), s.Passkey()
		google.Claims = person("1", "ada@example.com", true)
		signIn(s, "google").OK()
		passkey.AddTo(ada).Want(201)
		phone := env.Enrol(ada)
		page := func() *Visitor {
			s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
			return s.Visitor().Open(inbox.Take("ada@example.com", "Reset").Link())
		}
		const password = "seven quiet lanterns"
		today := env.Now().UTC().Format("2 Jan 2006")
		page().Sees(200, "Passkey: Passkey Added "+today, "Google Linked "+today).Press("Reset password", "new_password", password, "password_confirmation", password).Sees(200)
		passkey.SignIn(s.Client).OK()
		page().Press("Reset password", "new_password", password, "password_confirmation", password, "remove_other_credentials", "on").Sees(200, "have been removed")
		passkey.SignIn(s.Client).Want(401)
		signIn(s, "google").Want(409, "EMAIL_EXISTS")
		page().Misses("Other ways")

		ada = s.SessionOf(s.Post("/auth/login", J{"identifier": "ada", "password": password, "mfa_code": phone.Next()}).OK())
		passkey.AddTo(ada).Want(201)
		env.Advance(time.Minute)
		resetByMail(s, inbox, "ada@example.com", J{"remove_other_credentials": true})
		passkey.SignIn(s.Client).Want(401)
		s.TryLogin("ada", Password).Want(401, "MFA_REQUIRED")
	})
}

func TestFreshnessFollowsTheProvider(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		corp := env.IdentityProvider("corp", "oidc")
		s := env.Start("oauth.providers.corp.trust_email=true")
		corp.Claims = person("1", "ada@example.com", true)
		reauthCode := func() J {
			return J{"code": arrive(s, "corp", consent(s, "corp", "&reauth=true")).Get("code"), "code_verifier": verifier}
		}
		makeKey := func(c *Client) *Response { return c.Post("/me/access-key", J{"name": "key"}) }
		unsaid := s.SessionOf(signIn(s, "corp").OK())
		makeKey(unsaid.Client).Want(201)
		unsaid.Post("/auth/reauth/oauth", codeOf(s, "corp")).Want(403, "REAUTH_REQUIRED")
		unsaid.Post("/auth/reauth/oauth", reauthCode()).Want(403, "REAUTH_REQUIRED")
		unsaid.Post("/auth/reauth", J{"password": Password}).Want(400, "VALIDATION_ERROR")
		makeKey(s.SessionOf(s.Post("/auth/oauth/token", reauthCode()).OK()).Client).Want(403, "REAUTH_REQUIRED")

		corp.Claims["auth_time"] = env.Now().AddDate(-1, 0, 0).Unix()
		ada := s.SessionOf(signIn(s, "corp").OK())
		makeKey(ada.Client).Want(403, "REAUTH_REQUIRED")
		ada.Post("/auth/reauth/oauth", reauthCode()).Want(403, "REAUTH_REQUIRED")

		corp.Claims["auth_time"] = env.Now().Unix()
		s.Login("admin").Post("/auth/reauth/oauth", reauthCode()).Want(401, "INVALID_CREDENTIALS")
		phone, code := env.Enrol(unsaid), reauthCode()
		ada.Post("/auth/reauth/oauth", code).Want(401, "MFA_REQUIRED")
		code["mfa_code"] = phone.Next()
		makeKey(ada.With("X-Reauth-Token", ada.Post("/auth/reauth/oauth", code).OK().Text("reauth_token"))).Want(201)
	})
}

func TestAProviderAccountIsVerifiedInTheBrowserThatHoldsItsIdentity(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		corp, inbox := env.IdentityProvider("corp", "oidc"), env.Mail()
		s := env.Start()
		corp.Claims = person("1", "ada@example.com", false)
		signIn(s, "corp").Want(403, "EMAIL_NOT_VERIFIED")
		v := s.Visitor()
		v.Header.Set("Sec-Fetch-Site", "same-origin")
		v.Open(inbox.Take("ada@example.com", "Verify").Link()).Misses("Verify email").Follow("Sign in to your account").Follow("Continue with Corp")
		v.On("/account/verify-email").Press("Verify email").Sees(200, "is verified")
		env.Enrol(s.SessionOf(signIn(s, "corp").OK()))

		// Another spelling of an address does not hold it against a provider's user either.
		s.Post("/auth/register", J{"email": "ſam@example.com", "password": Password}).Want(201)
		corp.Claims = person("2", "sam@example.com", true)
		signIn(s, "corp").OK().Has("user.email", "sam@example.com")
	})
}
