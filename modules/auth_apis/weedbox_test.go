package auth_apis_test

import (
	"encoding/json"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth_apis"
)

// These tests hold the three routes that weedbox clients use to every status
// and body that those clients expect.

func TestWeedboxFlow(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		s := env.Start("user.default_admin_password=1qaz@WSX")
		issued := env.Now().UTC().Truncate(time.Second)
		tokenFields := []string{
			"token.token_type", "Bearer", "token.expires_in", "900",
			"token.expires_at", issued.Add(15 * time.Minute).Format(time.RFC3339),
			"token.refresh_expires_at", issued.Add(7 * 24 * time.Hour).Format(time.RFC3339),
		}

		login := s.Post("/auth/login", auth_apis.LoginRequestBody{Identifier: "admin", Password: "1qaz@WSX"}).OK().
			Has(tokenFields...).HasHeader("Cache-Control", "no-store").
			Has("message", "Login successful", "user.username", "admin", "user.email", "admin@localhost",
				"user.display_name", "System Administrator", "user.roles", `["admin"]`, "user.permissions", `["*"]`)
		var first auth_apis.LoginResponse
		Must(t, json.Unmarshal([]byte(login.Body), &first))
		s.As(first.Token.AccessToken).Get("/auth/me").OK().Has("user.id", first.User.ID)
		s.TryLogin("admin@localhost", "1qaz@WSX").OK()

		second := s.SessionOf(s.Refresh(first.Token.RefreshToken).OK().Has(tokenFields...).
			Has("message", "Token refreshed successfully", "user.id", first.User.ID))
		if second.RefreshToken == first.Token.RefreshToken || second.AccessToken == first.Token.AccessToken {
			t.Error("a refresh gave the same token again")
		}
		s.Refresh(first.Token.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")

		for range 2 {
			s.Post("/auth/logout", J{"refresh_token": second.RefreshToken}).OK().Has("message", "Logged out successfully")
		}
		s.Refresh(second.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
		second.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		Equal(t, "sign-outs recorded", len(s.Events("user.logged_out")), 1)
	})
}

func TestWeedboxErrors(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		for _, path := range []string{"/auth/login", "/auth/refresh", "/auth/logout"} {
			for _, body := range []any{nil, "{", J{}, J{"identifier": "admin"}, J{"refresh_token": ""}} {
				s.Post(path, body).Want(400, "VALIDATION_ERROR")
			}
		}
		s.TryLogin("admin", "wrong").Want(401, "INVALID_CREDENTIALS")
		s.TryLogin("nobody", "wrong").Want(401, "INVALID_CREDENTIALS")
		s.Refresh("bm90IGEgdG9rZW4=").Want(401, "INVALID_REFRESH_TOKEN")
		s.Post("/auth/logout", J{"refresh_token": "bm90IGEgdG9rZW4="}).Want(404, "NOT_FOUND")

		expiring := s.Login("admin")
		env.Advance(7 * 24 * time.Hour)
		s.Refresh(expiring.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
	})
}

func TestWeedboxInactiveUser(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		live, ended := s.Login("ada"), s.Login("ada")
		ended.Post("/auth/logout", nil).OK()
		for _, status := range []string{"inactive", "suspended"} {
			s.Exec("UPDATE lk_users SET status = ? WHERE username = 'ada'", status)
			s.Stop()
			s = env.Start()
			s.TryLogin("ada", Password).Want(403, "ACCOUNT_DISABLED")
			s.TryLogin("ada", "wrong").Want(401, "INVALID_CREDENTIALS")
			s.Refresh(live.RefreshToken).Want(403, "ACCOUNT_DISABLED")
			s.Refresh(ended.RefreshToken).Want(403, "ACCOUNT_DISABLED")
			s.As(live.AccessToken).Get("/auth/me").Want(403, "ACCOUNT_DISABLED")
		}
	})
}

func TestWeedboxInternalError(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		s.Exec("ALTER TABLE lk_sessions RENAME TO lk_mislaid")
		for _, r := range []*Response{
			s.TryLogin("admin", Password), s.Refresh(admin.RefreshToken), s.Post("/auth/logout", J{"refresh_token": admin.RefreshToken}),
		} {
			Lacks(t, "the answer", r.Want(500, "INTERNAL").Body, "lk_sessions")
			Contains(t, s.Log.String(), r.Text("request_id"), "lk_sessions")
		}
	})
}
