package auth_test

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
)

func TestAccountStateShowsOnlyAfterThePassword(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		for name, c := range map[string]struct {
			change string
			status int
			code   string
		}{
			"unverified": {"email_verified_at = NULL", 403, "EMAIL_NOT_VERIFIED"},
			"suspended":  {"status = 'suspended'", 403, "ACCOUNT_DISABLED"},
			"factor":     {"mfa_enabled = TRUE", 401, "MFA_REQUIRED"},
			"nopassword": {"password_hash = ''", 401, "INVALID_CREDENTIALS"},
			"plaintext":  {"password_hash = '" + Password + "'", 401, "INVALID_CREDENTIALS"},
		} {
			s.AddUser(name)
			s.Exec("UPDATE lk_users SET "+c.change+" WHERE username = ?", name)
			s.TryLogin(name, "wrong").Want(401, "INVALID_CREDENTIALS")
			s.TryLogin(name, Password).Want(c.status, c.code)
			failures := s.Events("user.login_failed")
			if name != "factor" { // A challenge is no failure.
				Equal(t, "reason", failures[len(failures)-1].Event.(auth.LoginFailed).Reason, c.code)
			}
		}
		Equal(t, "sessions", len(s.Column("SELECT id FROM lk_sessions")), 0)
		Equal(t, "sign-ins noted", len(s.Column("SELECT id FROM lk_users WHERE last_login_at IS NOT NULL")), 0)
		env.Start("auth.require_verified_email=false").Login("unverified")
	})
}

func TestIdentifiersSetting(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		byEmail, byName := env.Start("auth.identifiers=email"), env.Start("auth.identifiers=username")
		byEmail.Login("admin@localhost")
		byEmail.TryLogin("admin", Password).Want(401, "INVALID_CREDENTIALS")
		byName.Login("admin")
		byName.TryLogin("admin@localhost", Password).Want(401, "INVALID_CREDENTIALS")
	})
}

func TestNewPasswordEndsSessionsAndLiftsTheLock(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		admin.Get("/auth/me").OK()
		guess(s.Client, "admin", 5)
		Must(t, s.Users.SetPassword(t.Context(), "default", admin.UserID, "a new password 1"))
		admin.Get("/auth/me").Want(401)
		s.Refresh(admin.RefreshToken).Want(401)
		Equal(t, "addresses known from the old password", len(s.Column("SELECT origin FROM lk_known_origins")), 0)
		s.TryLogin("admin", Password).Want(401)
		s.TryLogin("admin", "a new password 1").OK()

		// A sign-in that proved the old password just before the change.
		_, err := s.Auth.SignIn(t.Context(), auth.Proof{TenantID: "default", UserID: admin.UserID, CredentialVersion: 1})
		if !errors.Is(err, auth.ErrInvalidCredentials) {
			t.Errorf("a proof of the old password gave %v", err)
		}
	})
}

func TestSessionsAndKeysSurviveARestart(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		s := env.Start()
		live, ended := s.Login("admin"), s.Login("admin")
		ended.Post("/auth/logout", nil).OK()
		keys := s.Get("//.well-known/jwks.json").Body
		s.Stop()

		s = env.Start()
		Equal(t, "key set", s.Get("//.well-known/jwks.json").Body, keys)
		s.As(live.AccessToken).Get("/auth/me").OK()
		s.Refresh(live.RefreshToken).OK()
		s.As(ended.AccessToken).Get("/auth/me").Want(401)
	})
}

func TestSignOutReachesOtherProcesses(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		here, there := env.Start(), env.Start()
		admin := here.Login("admin")
		there.As(admin.AccessToken).Get("/auth/me").OK()
		admin.Post("/auth/logout", nil).OK()
		Eventually(t, "the other process refuses the token", func() bool {
			return there.As(admin.AccessToken).Get("/auth/me").Outcome() == "SESSION_NOT_FOUND"
		})
	})
}

func TestNoSecretIsStoredOrLogged(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		s := env.Start()
		first := s.Login("admin")
		second := s.SessionOf(s.Refresh(first.RefreshToken).OK())
		s.TryLogin("admin", "a-mistyped-password").Want(401)
		s.TryLogin("a-password-in-the-wrong-box", "x").Want(401)
		s.Post("/auth/login?password="+Password, `{"password":"`+Password).Want(400)
		s.Get("/auth/" + second.RefreshToken).Want(404)
		second.Get("/auth/me").OK()

		// Every form of an RSA private key holds the modulus.
		modulus, err := base64.RawURLEncoding.DecodeString(s.Get("//.well-known/jwks.json").Text("keys.0.n"))
		Must(t, err)
		raw, err := base64.RawURLEncoding.DecodeString(second.RefreshToken)
		Must(t, err)
		secrets := []string{
			Password, Secret, "a-mistyped-password", "a-password-in-the-wrong-box", "PRIVATE KEY", string(modulus[:32]),
			first.RefreshToken, second.RefreshToken, first.AccessToken, second.AccessToken,
			string(raw[33:65]), hex.EncodeToString(raw[33:65]),
		}
		dump := s.Dump("default")
		Contains(t, dump, "$argon2id$v=19$m=19456,t=2,p=1$", "lk_signing_keys", "lk_sessions")
		Lacks(t, "the database", dump, secrets...)
		Contains(t, s.Log.String(), "/apis/v1/auth/refresh")
		Lacks(t, "the log", s.Log.String()+s.Console.String(), append(secrets, "$argon2id$")...)
		published, err := json.Marshal(s.Events(""))
		Must(t, err)
		Lacks(t, "an event", string(published), append(secrets, "$argon2id$")...)
	})
}

func TestLoginLimits(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.TryLogin(strings.Repeat("é", 255), strings.Repeat("p", 1024)).Want(401)
		s.TryLogin(strings.Repeat("é", 256), strings.Repeat("p", 1025)).Want(400).Has("details.#.field", `["identifier","password"]`)
		s.TryLogin("   ", Password).Want(400, "VALIDATION_ERROR")
		for _, identifier := range []string{"@", "a@@b", "admin' OR '1'='1", "adm%", "adm_n", "?"} {
			s.TryLogin(identifier, Password).Want(401, "INVALID_CREDENTIALS")
		}
	})
}
