package account_test

import (
	"fmt"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestResetAccess(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox := env.Mail()
		s := env.Start("account.magic_link=true", "auth.access_token_expiry=1000h", "auth.refresh_token_expiry=1000h", "rbac.roles.support.permissions=user.update")
		path := "/user/" + s.AddUser("ada").ID + "/reset-access"
		thief, passkey, admin := s.Login("ada"), s.Passkey(), s.Login("admin")
		passkey.AddTo(thief).Want(201)
		key := thief.Post("/me/access-key", J{"name": "key"}).Text("key")
		thief.Put("/me/email", J{"new_email": "thief@example.com", "password": Password}).OK()
		confirm(s, inbox.Take("thief@example.com", "Confirm").Token()).OK()
		thiefsLink := resetToken(s, inbox, "thief@example.com")
		register(s.Client, ada, nil).Want(201)
		env.Enrol(thief)
		for range 5 {
			s.Post("/auth/login", J{"identifier": "ada", "password": Password, "mfa_code": "wrong"}).Want(401)
		}

		s.AddUser("sue", "support")
		s.Login("sue").Post("/user/"+admin.UserID+"/reset-access", nil).Want(403, "INSUFFICIENT_PERMISSIONS")
		adminKey := s.SessionOf(s.Post("/auth/access-key", J{"access_key": admin.Post("/me/access-key", J{"name": "key"}).Text("key")}))
		adminKey.Post(path, J{"email": ada}).Want(403, "REAUTH_REQUIRED")
		admin.Post("/user/nobody/reset-access", nil).Want(404)
		admin.Post(path, nil).Want(400, "VALIDATION_ERROR").Has("details.0.field", "email")
		admin.Post(path, J{"email": "no address"}).Want(400, "VALIDATION_ERROR")
		Contains(t, admin.Post(path, J{"email": "sue@example.com"}).Want(409, "EMAIL_EXISTS").Body, s.Login("sue").UserID)
		_, err := env.Command("user", "reset-access", ada)
		Contains(t, fmt.Sprint(err), "may be a decoy")
		thief.Get("/me").OK()

		// It works on an account that was suspended first, and the link outlasts enabling it.
		admin.Put("/user/"+thief.UserID, J{"status": "suspended"}).OK()
		admin.Post(path, J{"email": ada}).OK().Has("user.email", ada, "user.mfa_enabled", "false")
		admin.Put("/user/"+thief.UserID, J{"status": "active"}).OK()
		thief.Get("/me").Want(401)
		s.TryLogin("ada", Password).Want(401, "INVALID_CREDENTIALS")
		passkey.SignIn(s.Client).Want(401)
		s.Post("/auth/access-key", J{"access_key": key}).Want(401)
		reset(s, thiefsLink, otherPassword).Want(400, "TOKEN_INVALID")
		letter := inbox.Take(ada, "Reset")
		Contains(t, letter.Text, "An administrator has removed")
		reset(s, letter.Token(), otherPassword).OK()
		owner := s.SessionOf(s.TryLogin(ada, otherPassword).OK())
		admin.Get("/audit-logs?action_type=user.access_reset").Has("audit_logs.#.actor_id", `["`+admin.UserID+`"]`)

		_, err = env.Command("user", "reset-access", "ada")
		Contains(t, fmt.Sprint(err), "email is required")
		env.Advance(30*24*time.Hour + time.Second)
		admin.Post(path, nil).Want(403, "REAUTH_REQUIRED")
		printed, err := env.Command("user", "reset-access", "--id", thief.UserID)
		Must(t, err)
		Contains(t, printed, ada, thief.UserID, "/account/reset-password?token=...")
		Eventually(t, "the server hears of it", func() bool { return owner.Get("/me").Status == 401 })
		reset(s, inbox.Take(ada, "Reset").Token(), Password).OK()
	})
}

func TestDisablingAUserVoidsLinksAndChallenges(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.magic_link=true", "account.mail_cooldown=0s")
		admin, path := s.Login("admin"), "/user/"+s.AddUser("ada").ID
		session := s.Login("ada")
		phone := env.Enrol(session)
		for _, status := range []string{"suspended", "inactive"} {
			session.Put("/me/email", J{"new_email": "thief@example.com", "password": Password}).OK()
			change, magic, forgot := inbox.Take("thief@example.com", "Confirm").Token(), magicToken(s, inbox), resetToken(s, inbox, ada)
			challenge := s.TryLogin("ada", Password).Text("mfa_token")
			admin.Put(path, J{"status": status}).OK()
			admin.Put(path, J{"status": "active"}).OK()
			confirm(s, change).Want(400, "TOKEN_INVALID")
			s.Post("/auth/magic-link/confirm", J{"token": magic}).Want(400, "TOKEN_INVALID")
			reset(s, forgot, otherPassword).Want(400, "TOKEN_INVALID")
			s.Post("/auth/mfa/challenge", J{"mfa_token": challenge, "code": phone.Next()}).Want(401, "TOKEN_INVALID")
			challenge = s.Post("/auth/magic-link/confirm", J{"token": magicToken(s, inbox)}).Want(401, "MFA_REQUIRED").Text("mfa_token")
			session = s.SessionOf(s.Post("/auth/mfa/challenge", J{"mfa_token": challenge, "code": phone.At(0)}).OK())
		}
	})
}

func TestEachChangeOfTheSecondFactorIsMailed(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		s.AddUser("ada")
		session := s.Login("ada")
		phone := env.Enrol(session)
		inbox.Take(ada, "authentication was turned on")
		for _, step := range [][2]string{{"backup-codes", "backup codes were replaced"}, {"disable", "turned off"}, {"enable", "turned on"}} {
			session.Post("/auth/mfa/"+step[0], J{"code": phone.Next()}).OK()
			inbox.Take(ada, step[1])
		}
		s.Login("admin").Delete("/user/" + session.UserID + "/mfa").OK()
		inbox.Take(ada, "authentication was reset")
		env.Enrol(s.Login("ada"))
		_, err := env.Command("user", "reset-mfa", "ada")
		Must(env.T, err)
		inbox.Take(ada, "authentication was reset")
	})
}
