package auth_test

import (
	"context"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
)

func TestWhatOneUserCanMakeTheServerKeepIsLimited(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.Post("/auth/register", J{"email": "new@example.com", "password": Password}).Want(201)
		for day := 1; day <= 2; day++ {
			refusals := Race(12, func(int) *Response { return s.TryLogin("new@example.com", Password) })
			Equal(t, "outcomes", Tally(refusals), map[string]int{"EMAIL_NOT_VERIFIED": 12})
			Equal(t, "audit entries", len(s.Column("SELECT id FROM lk_audit_logs WHERE action_type = 'user.login_failed'")), 5*day)
			env.Advance(24 * time.Hour)
		}

		s.AddUser("ada")
		login := func(info string) *Response {
			return s.Post("/auth/login", J{"identifier": "ada", "password": Password, "device_info": info})
		}
		small, large := s.SessionOf(login("a phone").OK()), strings.Repeat("x", 16000)
		var latest *Session
		for range 53 {
			latest = s.SessionOf(login(large).OK())
		}
		latest.Get("/auth/session").Has("session.device_info", large)
		small.Get("/auth/session").Has("session.device_info", "a phone")
		Equal(t, "large sessions", len(s.Column("SELECT id FROM lk_sessions WHERE length(device_info) > 1000")), 50)
		Equal(t, "device_info in the audit log", s.Column("SELECT personal FROM lk_audit_logs WHERE personal LIKE '%device_info%'"), []string{`{"device_info":"a phone"}`})

		phone := env.Enrol(latest)
		var token string
		for range 103 {
			token = login("a phone").Want(401, "MFA_REQUIRED").Text("mfa_token")
		}
		Equal(t, "challenges", len(s.Column("SELECT user_id FROM lk_mfa_challenges")), 100)
		s.Post("/auth/mfa/challenge", J{"mfa_token": token, "code": phone.Next()}).OK()

		answer := s.Passkey().Create(latest.Post("/me/passkey/begin", nil).OK().Body)
		answer["response"].(J)["transports"] = append([]string{large[:5000]}, slices.Repeat([]string{"usb"}, 1000)...)
		Lacks(t, "the passkey", latest.Post("/me/passkey/finish", answer).Want(201).Has("passkey.transports.#", "8").Body, "xxx")
	})
}

func TestLocksByWrongCodesGrow(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		s.AddUser("ada")
		phone := env.Enrol(s.Login("ada"))
		try := func(code string) *Response {
			return s.Post("/auth/login", J{"identifier": "ada", "password": Password, "mfa_code": code})
		}
		for range 4 {
			try("wrong").Want(401, "INVALID_MFA_CODE")
		}
		for _, minutes := range []int{15, 30, 60, 120, 240, 480, 960, 1440, 1440} {
			try("wrong").Want(401, "INVALID_MFA_CODE")
			try(phone.At(0)).Want(403, "ACCOUNT_LOCKED").Has("retry_after", strconv.Itoa(minutes*60))
			env.Advance(time.Duration(minutes) * time.Minute)
		}
		inbox.Take("ada@example.com", "temporarily locked")
		try(phone.Next()).OK()
		try("wrong").Want(401)
		try(phone.Next()).OK()
	})
}

func TestTheTokenSaysWhetherTheAddressIsVerified(t *testing.T) {
	t.Parallel()
	hook := fx.Invoke(func(m *auth.AuthManager) {
		m.AddClaims(0, func(_ context.Context, who auth.Subject, claims auth.Claims) error {
			if claims["plan"] = "free"; who.User.Username == "hooked" {
				claims["email_verified"] = "by hand"
			}
			return nil
		})
	})
	s := SQLite(t).StartWith(hook, "auth.require_verified_email=false")
	s.AddUser("hooked")
	s.Post("/auth/register", J{"email": "new@example.com", "password": Password}).Want(201)
	for name, want := range map[string]string{"admin": "true", "new@example.com": "false", "hooked": `"by hand"`} {
		session := s.Login(name)
		session.Get("/me").OK()
		payload, err := base64.RawURLEncoding.DecodeString(strings.Split(session.AccessToken, ".")[1])
		Must(t, err)
		Contains(t, string(payload), `"email_verified":`+want)
		Equal(t, "times that the claim is there", strings.Count(string(payload), "email_verified"), 1)
	}
}
