package account_test

import (
	"context"
	"strconv"
	"testing"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user_apis"
)

const (
	changeRequired = "PASSWORD_CHANGE_REQUIRED"
	ownChoice      = "a heron wades at dusk 7"
)

func requireChange(admin *Session, id string) {
	admin.T.Helper()
	admin.Put("/user/"+id, J{"must_change_password": true}).OK().Has("user.must_change_password", "true")
}

func changeToken(s *Server) string {
	s.T.Helper()
	return s.TryLogin("ada", Password).Want(403, changeRequired).Has("token", "").Text("reset_token")
}

func changeBy(s *Server, token, password string) *Response {
	s.T.Helper()
	return s.Post("/auth/password/reset", J{"token": token, "new_password": password})
}

func TestRequiredChangeComesAfterEveryFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ada, admin := s.AddUser("ada"), s.Login("admin")
		earlier, passkey := s.Login("ada"), s.Passkey()
		passkey.AddTo(earlier)
		key := earlier.Post("/me/access-key", J{"name": "script"}).Want(201).Text("key")
		phone := env.Enrol(earlier)
		requireChange(admin, ada.ID)

		earlier.Put("/me", J{"must_change_password": false}).OK().Has("user.must_change_password", "true")
		s.Post("/auth/access-key", J{"access_key": key}).OK().Has("reset_token", "")
		s.TryLogin("ada", "not her password").Want(401, "INVALID_CREDENTIALS").Has("reset_token", "")
		passkey.SignIn(s.Client).Want(403, changeRequired)
		challenge := s.TryLogin("ada", Password).Want(401, "MFA_REQUIRED").Has("reset_token", "").Text("mfa_token")
		changeBy(s, challenge, ownChoice).Want(400, "TOKEN_INVALID")
		token := s.Post("/auth/mfa/challenge", J{"mfa_token": challenge, "code": phone.Next()}).Want(403, changeRequired).Text("reset_token")

		changeBy(s, token, Password).Want(400, "SAME_PASSWORD")
		changeBy(s, token, "short").Want(400, "WEAK_PASSWORD")
		s.Post("/auth/password/reset", J{"token": token, "new_password": ownChoice, "remove_other_credentials": true}).Want(400, "VALIDATION_ERROR")
		s.Post("/auth/email/verify/confirm", J{"token": token}).Want(400, "TOKEN_INVALID")
		s.As(token).Get("/auth/me").Want(401)
		uses := Race(6, func(int) *Response { return changeBy(s, token, ownChoice) })
		Equal(t, "uses that changed the password", Tally(uses)["OK"], 1)

		changeBy(s, token, ownChoice+"!").Want(400, "TOKEN_USED")
		earlier.Get("/auth/me").Want(401)
		s.Post("/auth/login", J{"identifier": "ada", "password": ownChoice, "mfa_code": phone.Next()}).OK().Has("user.must_change_password", "false")
		passkey.SignIn(s.Client).OK()
	})
}

func TestChangeTokenProvesNoAddressAndDoesNotLast(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.require_verified_email=false")
		admin := s.Login("admin")
		id := admin.Post("/user", J{"email": "ada@example.com", "username": "ada", "password": Password, "email_verified": false, "must_change_password": true}).
			Want(201).Text("user.id")

		token := changeToken(s)
		admin.Put("/user/"+id, J{"must_change_password": false}).OK()
		changeBy(s, token, ownChoice).Want(400, "TOKEN_INVALID")
		requireChange(admin, id)

		token = changeToken(s)
		admin.Put("/user/"+id, J{"status": "suspended"}).OK()
		s.TryLogin("ada", Password).Want(403, "ACCOUNT_DISABLED").Has("reset_token", "")
		admin.Put("/user/"+id, J{"status": "active"}).OK()
		changeBy(s, token, ownChoice).Want(400, "TOKEN_INVALID")

		token = changeToken(s)
		admin.Put("/user/"+id+"/password", J{"new_password": Password}).OK()
		changeBy(s, token, ownChoice).Want(400, "TOKEN_USED")

		token = changeToken(s)
		admin.Delete("/user/" + id + "/sessions").OK()
		changeBy(s, token, ownChoice).Want(400, "TOKEN_INVALID")

		token = changeToken(s)
		admin.Put("/user/"+id, J{"email": "lovelace@example.com"}).OK()
		changeBy(s, token, ownChoice).Want(400, "TOKEN_INVALID")

		token = changeToken(s)
		env.Advance(15 * time.Minute)
		changeBy(s, token, ownChoice).Want(400, "TOKEN_EXPIRED")

		for range 22 {
			env.Advance(time.Second)
			token = changeToken(s)
		}
		Equal(t, "tokens kept", s.Column("SELECT count(*) FROM lk_links")[0], strconv.Itoa(20))
		changeBy(s, token, ownChoice).OK()
		s.TryLogin("ada", ownChoice).OK().Has("user.email_verified", "false")
	})
}

func TestMailedResetMeetsARequiredChange(t *testing.T) {
	env := SQLite(t)
	mail := env.Mail()
	s := env.Start()
	ada := s.AddUser("ada")
	s.Login("admin").Put("/user/"+ada.ID+"/password", J{"new_password": Password, "must_change_password": true}).OK()
	changeToken(s)

	s.Post("/auth/password/forgot", J{"email": ada.Email}).OK()
	token := mail.Take(ada.Email, "Reset your password").Token()
	changeBy(s, token, Password).Want(400, "SAME_PASSWORD")
	changeBy(s, token, ownChoice).OK()
	s.TryLogin("ada", ownChoice).OK()
}

func TestVerificationLinkCannotKeepAPasswordThatMustChange(t *testing.T) {
	env := SQLite(t)
	mail := env.Mail()
	s := env.Start()
	s.Login("admin").Post("/user", J{"email": "ada@example.com", "password": Password, "email_verified": false, "must_change_password": true}).Want(201)
	s.Post("/auth/email/verify/request", J{"email": "ada@example.com"}).OK()
	v := s.Visitor().Open("/account/verify-email?token=" + mail.Take("ada@example.com", "Verify").Token())
	v.Press("Set password and verify", "new_password", Password).Sees(400, "must be different")
	v.Press("Set password and verify", "new_password", ownChoice).Sees(200)
	s.TryLogin("ada@example.com", ownChoice).OK()
}

func TestOnlyTheLastBackupCodeServesBothSignIns(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ada := s.AddUser("ada")
		codes := env.Enrol(s.Login("ada")).Backup
		requireChange(s.Login("admin"), ada.ID)
		signIn := func(password, code string) *Response {
			return s.Post("/auth/login", J{"identifier": "ada", "password": password, "mfa_code": code})
		}
		var token string
		for _, code := range codes {
			token = signIn(Password, code).Want(403, changeRequired).Text("reset_token")
		}
		changeBy(s, token, ownChoice).OK()
		signIn(ownChoice, codes[0]).Want(401, "INVALID_MFA_CODE")
		signIn(ownChoice, codes[len(codes)-1]).OK()
		signIn(ownChoice, codes[len(codes)-1]).Want(401, "INVALID_MFA_CODE")
	})
}

func TestRequiredChangeOnThePages(t *testing.T) {
	s := SQLite(t).Start()
	ada := s.AddUser("ada")
	s.Passkey().AddTo(s.Login("ada"))
	s.Browse("admin").Open("/admin/user?id="+ada.ID).Press("Save user", "must_change_password", "on").Sees(200, "has been saved")

	v := s.Visitor().Open("/account/login?return_to=/account/devices").Press("Sign in", "identifier", "ada", "password", Password)
	v.On("/account/reset-password").Sees(200, "You must change your password").Misses("Other ways to sign in")
	s.With("Cookie", v.Cookies()).Get("/auth/verify").Want(401)
	v.Press("Reset password", "new_password", Password, "password_confirmation", Password).Sees(400, "must be different")
	v.Press("Reset password", "new_password", ownChoice, "password_confirmation", ownChoice).Follow("Sign in")
	v.Press("Sign in", "identifier", "ada", "password", ownChoice).On("/account/devices")
}

func TestVetoedSignInGetsNoChangeToken(t *testing.T) {
	vetoes := map[string]error{"ada": kit.Refuse("Not from here"), "bob": kit.NewError(403, changeRequired, "It is 90 days old")}
	s := SQLite(t).StartWith(fx.Invoke(func(m *auth.AuthManager) {
		m.BeforeSignIn(0, func(_ context.Context, who auth.Subject) error { return vetoes[who.User.Username] })
	}))
	for name := range vetoes {
		requireChange(s.Login("admin"), s.AddUser(name).ID)
	}
	s.TryLogin("ada", Password).Want(403, "REFUSED").Has("reset_token", "")
	s.TryLogin("bob", Password).Want(403, changeRequired).Has("reset_token", "", "error", "It is 90 days old")
}

func TestAHookMayEndTheOtherSessions(t *testing.T) {
	s := SQLite(t).StartWith(fx.Invoke(func(m *auth.AuthManager) {
		m.BeforeSignIn(0, func(ctx context.Context, who auth.Subject) error {
			return m.EndSessions(ctx, who.User.TenantID, who.User.ID)
		})
	}))
	s.AddUser("ada")
	first, second := s.Login("ada"), s.Login("ada")
	first.Get("/auth/me").Want(401)
	second.Get("/auth/me").OK()
}

func TestSigningOutEverywhereStopsAChangeThatIsUnderWay(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var sessions *auth.AuthManager
		var db *database.Database
		s := env.StartWith(fx.Populate(&sessions, &db))
		ada := s.AddUser("ada")
		requireChange(s.Login("admin"), ada.ID)
		token, answer := changeToken(s), make(chan *Response, 1)
		Must(t, db.Write(t.Context(), kit.DefaultTenant, func(tx *database.Tx) error {
			err := sessions.EndSessions(tx.Context(), kit.DefaultTenant, ada.ID)
			go func() { answer <- changeBy(s, token, ownChoice) }()
			time.Sleep(300 * time.Millisecond) // The change finds the token good, and queues behind this transaction.
			return err
		}))
		(<-answer).Want(400, "TOKEN_INVALID")
	})
}

func TestChangeTokenEndsWithANewSecondFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ada := s.AddUser("ada")
		own := s.Login("ada")
		requireChange(s.Login("admin"), ada.ID)
		token := changeToken(s)
		env.Enrol(own)
		changeBy(s, token, ownChoice).Want(400, "TOKEN_INVALID")
		own.Get("/auth/me").OK()
	})
}

func TestNoLinkTellsWhichRefusedPasswordWasTheOldOne(t *testing.T) {
	for old, rule := range map[string]string{"heron-1917": "user.min_password_length=12", "lovelace-1815": "user.strict_passwords=true"} {
		env := SQLite(t)
		mail := env.Mail()
		env.Start().Login("admin").Post("/user", J{"email": "lovelace@example.com", "password": old, "email_verified": true, "must_change_password": true}).Want(201)
		s := env.Start(rule)
		s.Post("/auth/password/forgot", J{"email": "lovelace@example.com"}).OK()
		mailed := mail.Take("lovelace@example.com", "Reset your password").Token()
		for _, token := range []string{mailed, s.TryLogin("lovelace@example.com", old).Want(403, changeRequired).Text("reset_token")} {
			changeBy(s, token, old).Want(400, "WEAK_PASSWORD")
		}
	}
}

func TestRequiredChangeHoldsWithoutThisModule(t *testing.T) {
	s, err := SQLite(t).TryStart(fx.Options(core.Modules(sqlite.Driver()), user_apis.Module("user_apis")))
	Must(t, err)
	requireChange(s.Login("admin"), s.AddUser("ada").ID)
	s.TryLogin("ada", Password).Want(403, changeRequired).Has("reset_token", "")
}
