package auth_test

import (
	"context"
	"encoding/base64"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
)

func TestSignInHooks(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var heard []string
		s := env.StartWith(fx.Invoke(func(m *auth.AuthManager) {
			for name, order := range map[string]int{"last": 9, "first": -1} {
				m.BeforeSignIn(order, func(_ context.Context, who auth.Subject) error {
					heard = append(heard, name+" "+who.User.Username+" "+strings.Join(who.AMR, ","))
					return nil
				})
			}
			m.BeforeSignIn(0, func(_ context.Context, who auth.Subject) error {
				return map[string]error{"eve": kit.Refuse("Not today"), "bug": errors.New("a private cause")}[who.User.Username]
			})
		}))
		s.AddUser("eve")
		s.AddUser("bug")
		phone := env.Enrol(s.Login("admin"))
		s.TryLogin("admin", "wrong").Want(401)
		s.TryLogin("admin", Password).Want(401, "MFA_REQUIRED")
		s.Post("/auth/login", J{"identifier": "admin", "password": Password, "mfa_code": phone.Next()}).OK()
		s.TryLogin("eve", Password).Want(403, "REFUSED").Has("error", "Not today")
		Lacks(t, "the answer", s.TryLogin("bug", Password).Want(500).Body, "private")
		Equal(t, "what the hooks heard", heard, []string{
			"first admin pwd", "last admin pwd", "first admin pwd,otp,mfa", "last admin pwd,otp,mfa", "first eve pwd", "first bug pwd",
		})
		Equal(t, "sessions", len(s.Column("SELECT id FROM lk_sessions")), 2)
	})
}

func TestClaimHooks(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var name atomic.Value
		name.Store("plan")
		s := env.StartWith(fx.Invoke(func(m *auth.AuthManager) {
			m.AddClaims(0, func(_ context.Context, who auth.Subject, claims auth.Claims) error {
				claims[name.Load().(string)] = who.User.Roles
				return nil
			})
		}))
		payload := func(session *Session) string {
			session.Get("/auth/me").OK()
			data, err := base64.RawURLEncoding.DecodeString(strings.Split(session.AccessToken, ".")[1])
			Must(t, err)
			return string(data)
		}
		admin := s.Login("admin")
		Contains(t, payload(admin), `"plan":["admin"]`, `"tenant_id":"default"`)

		name.Store("Tenant_ID")
		s.TryLogin("admin", Password).Want(500)
		s.Refresh(admin.RefreshToken).Want(500)
		name.Store("tier")
		Contains(t, payload(s.SessionOf(s.Refresh(admin.RefreshToken).OK())), `"tier":["admin"]`)

		// A failing hook does not hide a theft.
		name.Store("sub")
		env.Advance(time.Minute)
		s.Refresh(admin.RefreshToken).Want(401)
		admin.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
	})
}
