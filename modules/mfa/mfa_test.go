package mfa_test

import (
	"encoding/base64"
	"image/png"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/logger"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

func challenge(s *Server) string {
	s.T.Helper()
	return s.TryLogin("ada", Password).Want(401, "MFA_REQUIRED").Has("token", "").Text("mfa_token")
}

func answer(s *Server, token, code string) *Response {
	return s.Post("/auth/mfa/challenge", J{"mfa_token": token, "code": code})
}

func withCode(s *Server, password, code string) *Response {
	return s.Post("/auth/login", J{"identifier": "ada", "password": password, "mfa_code": code})
}

func enrolled(env *Env, settings ...string) (*Server, *Session, *Authenticator) {
	s := env.Start(append(settings, "auth.access_token_expiry=24h")...)
	s.AddUser("ada")
	ada := s.Login("ada")
	return s, ada, env.Enrol(ada)
}

func TestWholeFlow(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		ada := s.Login("ada")
		ada.Post("/auth/mfa/verify", J{"code": "123456"}).Want(400)
		setup := ada.Post("/auth/mfa/setup", nil)
		phone := env.Authenticator(setup)
		Contains(t, setup.Text("otpauth_url"), "otpauth://totp/Latchkey:ada@example.com?", "secret="+phone.Secret, "digits=6", "period=30", "SHA1")
		_, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(strings.TrimPrefix(setup.Text("qr_code"), "data:image/png;base64,"))))
		Must(t, err)
		s.Login("ada")
		ada.Post("/auth/mfa/verify", J{"code": phone.At(5)}).Want(401, "INVALID_MFA_CODE")
		confirmed := ada.Post("/auth/mfa/verify", J{"code": phone.At(0)}).OK().Has("backup_codes.#", "10")
		backup := confirmed.Text("backup_codes.0")
		ada.Get("/me").Has("user.mfa_enabled", "true")

		token := s.Post("/auth/login", J{"identifier": "ada", "password": Password, "device_token": "push"}).Want(401).Text("mfa_token")
		Lacks(t, "what is kept", s.Dump("default")+s.Log.String(), phone.Secret, token, backup, strings.ToLower(strings.ReplaceAll(backup, "-", "")))
		s.As(token).Get("/me").Want(401)
		s.Refresh(token).Want(401)
		answer(s, token, phone.At(0)).Want(401, "INVALID_MFA_CODE")
		code := phone.Next()
		s.SessionOf(answer(s, token, code[:3]+" "+code[3:]).OK()).Get("/auth/session").Has("session.amr", `["pwd","otp","mfa"]`, "session.device_token", "push")
		answer(s, token, phone.Next()).Want(401, "TOKEN_INVALID")
		withCode(s, "wrong", phone.At(0)).Want(401, "INVALID_CREDENTIALS")
		withCode(s, Password, phone.At(0)).OK()

		recovery := func(code string) *Response {
			return s.Post("/auth/mfa/recovery", J{"mfa_token": challenge(s), "backup_code": code})
		}
		recovery(strings.ToLower(strings.ReplaceAll(backup, "-", ""))).OK()
		recovery(backup).Want(401, "INVALID_MFA_CODE")
		replaced := ada.Post("/auth/mfa/backup-codes", J{"code": phone.Next()}).OK()
		recovery(confirmed.Text("backup_codes.1")).Want(401, "INVALID_MFA_CODE")
		recovery(replaced.Text("backup_codes.1")).OK()

		ada.Post("/auth/mfa/disable", J{"code": phone.At(9)}).Want(401, "INVALID_MFA_CODE")
		ada.Post("/auth/mfa/disable", J{"code": phone.Next()}).OK()
		s.Login("ada")
		ada.Post("/auth/mfa/enable", J{"code": phone.Next()}).OK()
		token = challenge(s)
		env.Advance(5 * time.Minute)
		answer(s, token, phone.At(0)).Want(401, "TOKEN_EXPIRED")
	})
}

func TestEnablingTwiceChangesNothing(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, ada, phone := enrolled(env)
		key := s.SessionOf(s.Post("/auth/access-key", J{"access_key": ada.Post("/me/access-key", J{"name": "CI"}).Want(201).Text("key")}))
		key.Post("/auth/mfa/enable", nil).Want(403)
		token := challenge(s)
		for range 4 {
			withCode(s, Password, phone.At(9)).Want(401, "INVALID_MFA_CODE")
		}
		s.Settle()
		before, unspent := s.Rows("default"), phone.Next()
		for _, body := range []any{nil, J{"code": phone.At(9)}, J{"code": unspent}, J{"code": phone.Backup[0]}} {
			ada.Post("/auth/mfa/enable", body).OK().Has("@keys", `["message"]`)
		}
		Equal(t, "the secret, the codes, the count of wrong ones and the audit log", s.Rows("default"), before)
		answer(s, token, unspent).OK()

		ada.Post("/auth/mfa/disable", J{"code": phone.Next()}).OK()
		ada.Post("/auth/mfa/enable", nil).Want(400).Has("details.0.field", "code", "details.0.reason", "required")
		ada.Post("/auth/mfa/enable", J{"code": phone.At(9)}).Want(401, "INVALID_MFA_CODE")
		code := phone.Next()
		Equal(t, "a double click", Tally(Race(6, func(int) *Response { return ada.Post("/auth/mfa/enable", J{"code": code}) })), map[string]int{"OK": 6})
		Equal(t, "times turned on, with the set-up", len(s.Events("mfa.enabled")), 2)
	})
}

func TestRacedCodesWorkOnce(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, _, phone := enrolled(env)
		replicas := []*Server{s, env.Start()}
		for _, code := range []string{phone.Next(), phone.Backup[0]} {
			tokens := Race(20, func(int) string { return challenge(s) })
			answers := Race(20, func(i int) *Response { return answer(replicas[i%2], tokens[i], code) })
			Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "INVALID_MFA_CODE": 19})
		}
		token := challenge(s)
		answers := Race(9, func(i int) *Response { return answer(replicas[i%2], token, phone.Backup[1+i]) })
		Equal(t, "one challenge, many codes", Tally(answers), map[string]int{"OK": 1, "TOKEN_INVALID": 8})
	})
}

func TestWrongCodesHaveTheirOwnCount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox := env.Mail()
		s, ada, phone := enrolled(env, "auth.lockout_duration=1m")
		spare := challenge(s)
		ada.Post("/auth/mfa/disable", J{"code": phone.At(9)}).Want(401)
		withCode(s, Password, phone.At(9)).Want(401, "INVALID_MFA_CODE")
		token := challenge(s)
		Equal(t, "outcomes", Tally(Race(20, func(int) *Response { return answer(s, token, phone.At(9)) })),
			map[string]int{"INVALID_MFA_CODE": 3, "ACCOUNT_LOCKED": 17})
		answer(s, spare, phone.At(1)).Want(403, "ACCOUNT_LOCKED")
		s.TryLogin("ada", "wrong").Want(403, "ACCOUNT_LOCKED")

		s.Post("/auth/password/forgot", J{"email": "ada@example.com"})
		s.Post("/auth/password/reset", J{"token": inbox.Take("ada@example.com", "Reset").Token(), "new_password": Password}).OK()
		s.TryLogin("ada", Password).Want(403, "ACCOUNT_LOCKED")

		env.Advance(time.Minute)
		answer(s, spare, phone.At(0)).Want(401, "TOKEN_INVALID")
		env.Advance(48 * time.Hour)
		answer(s, challenge(s), phone.At(9)).Want(401, "INVALID_MFA_CODE")
		s.TryLogin("ada", Password).Want(403, "ACCOUNT_LOCKED")

		env.Advance(2 * time.Minute)
		answer(s, challenge(s), phone.At(0)).OK()
		answer(s, challenge(s), phone.At(9)).Want(401)
		challenge(s)
	})
}

func TestChallengeAllowsFiveTries(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, _, phone := enrolled(env, "auth.lockout_attempts=100")
		token := challenge(s)
		Equal(t, "outcomes", Tally(Race(20, func(int) *Response { return answer(s, token, phone.At(9)) })),
			map[string]int{"INVALID_MFA_CODE": 5, "TOKEN_INVALID": 15})
	})
}

func TestNewSetUpLeavesTheWorkingFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, ada, old := enrolled(env)
		ada.Post("/auth/mfa/setup", nil).Want(400, "VALIDATION_ERROR")
		ada.Post("/auth/mfa/setup", J{"code": old.At(9)}).Want(401, "INVALID_MFA_CODE")
		next := env.Authenticator(ada.Post("/auth/mfa/setup", J{"code": old.Next()}))
		withCode(s, Password, next.Next()).Want(401, "INVALID_MFA_CODE")
		withCode(s, Password, old.Next()).OK()
		ada.Post("/auth/mfa/verify", J{"code": next.Next()}).OK()
		withCode(s, Password, old.Next()).Want(401)
		withCode(s, Password, old.Backup[0]).Want(401)

		// A set-up begun while the factor was off cannot be finished once it is on.
		ada.Post("/auth/mfa/disable", J{"code": next.Next()}).OK()
		planted := env.Authenticator(ada.Post("/auth/mfa/setup", nil))
		ada.Post("/auth/mfa/enable", J{"code": next.Next()}).OK()
		ada.Post("/auth/mfa/verify", J{"code": planted.Next()}).Want(400)
	})
}

func TestMailDoesNotGetAroundTheFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox := env.Mail()
		s, _, phone := enrolled(env, "account.magic_link=true", "auth.require_verified_email=false")
		s.Post("/auth/magic-link", J{"email": "ada@example.com"})
		token := s.Post("/auth/magic-link/confirm", J{"token": inbox.Take("ada@example.com", "Sign in").Token()}).Want(401, "MFA_REQUIRED").Text("mfa_token")
		answer(s, token, phone.Next()).OK()

		open := challenge(s)
		s.Post("/auth/password/forgot", J{"email": "ada@example.com"})
		s.Post("/auth/password/reset", J{"token": inbox.Take("ada@example.com", "Reset").Token(), "new_password": Password}).OK()
		answer(s, open, phone.Next()).Want(401, "TOKEN_INVALID")
		challenge(s)

		unclaimed := s.SessionOf(s.Post("/auth/register", J{"email": "bob@example.com", "password": Password}))
		unclaimed.Post("/auth/mfa/setup", nil).Want(403, "EMAIL_NOT_VERIFIED")
		unclaimed.Post("/me/access-key", J{"name": "mine"}).Want(403, "EMAIL_NOT_VERIFIED")
	})
}

func TestAdministratorResetsALostFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, ada, phone := enrolled(env, "rbac.roles.helpdesk.permissions=user.update")
		s.AddUser("helper", "helpdesk")
		stale := s.Login("helper")
		env.Advance(16 * time.Minute)
		for range 5 {
			withCode(s, Password, phone.At(9))
		}
		stale.Delete("/user/"+ada.UserID+"/mfa").Want(403, "REAUTH_REQUIRED")
		s.TryLogin("ada", Password).Want(403, "ACCOUNT_LOCKED")
		helper := s.Login("helper")
		helper.Delete("/user/"+s.Login("admin").UserID+"/mfa").Want(403, "INSUFFICIENT_PERMISSIONS")
		helper.Delete("/user/" + ada.UserID + "/mfa").OK()
		s.Login("ada").Post("/auth/mfa/enable", J{"code": phone.Next()}).Want(400)
	})
}

func TestBinaryWithoutTheModuleRefuses(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		full, _, phone := enrolled(env)
		full.Stop()
		s, err := env.TryStart(fx.Options(
			config.Module("app"), logger.Module("logger"), database.Module("database", sqlite.Driver(), postgres.Driver()),
			keyring.Module("keyring"), events.Module("events"), http_server.Module("http_server"), tenant.Module("tenant"),
			rbac.Module("rbac"), user.Module("user"), auth.Module("auth"), auth_apis.Module("auth_apis")))
		Must(t, err)
		s.Login("admin")
		Equal(t, "challenge", challenge(s), "")
		withCode(s, Password, phone.Next()).Want(401, "MFA_REQUIRED")
	})
}
