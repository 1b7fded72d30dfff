package access_key_test

import (
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/ident"
)

func TestAKeySeesNoDeviceTokensAndIsNamedInTheAuditLog(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		s.AddUser("ada", "admin")
		ada := s.SessionOf(s.Post("/auth/login", J{"identifier": "ada", "password": Password, "device_token": "push-me"}).OK())
		made := ada.Post("/me/access-key", J{"name": "key", "expires_at": env.Now().Add(time.Minute)}).Want(201)
		id, secret := made.Text("access_key.id"), made.Text("key")
		Lacks(t, "the mail", inbox.Take("ada@example.com", "way to sign in").Text, secret)
		key := s.SessionOf(s.Post("/auth/access-key", J{"access_key": secret}).OK())
		for _, path := range []string{"/me/sessions", "/user/" + ada.UserID + "/sessions"} {
			Contains(t, ada.Get(path).OK().Body, "push-me")
			Lacks(t, path, key.Get(path).OK().Has("sessions.#", "2").Body, "push-me")
		}

		key.Post("/role", J{"key": "desk"}).Want(201)
		env.Advance(time.Minute)
		for _, wrong := range []string{secret, "lk_" + ident.NewToken("default"), "lk_" + ident.NewToken("nowhere"), "junk"} {
			s.Post("/auth/access-key", J{"access_key": wrong}).Want(401, "INVALID_CREDENTIALS")
		}
		ada.Get("/audit-logs?access_key_id="+id).OK().Has("audit_logs.#.action_type", `["user.login_failed","role.create","user.logged_in"]`)
		ada.Get("/audit-logs?action_type=user.login_failed").Has("audit_logs.#.metadata.method", `["key","key","key","key"]`)
		s.Browse("ada").Open("/admin/audit").Sees(200, "Access key "+id)
		Lacks(t, "the database", s.Dump("default"), secret, "junk")
	})
}
