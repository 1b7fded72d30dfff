package auth_apis_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestSessionHoldsTheDevice(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		login := func(extra J) *Response {
			extra["identifier"], extra["password"] = "admin", Password
			return s.With("User-Agent", "Phone/1.0 \xff<b>").Post("/auth/login", extra)
		}
		phone := s.SessionOf(login(J{"remember": true, "device_token": "push-1", "device_info": J{"model": "X"}}).OK())
		phone.Get("/auth/session").OK().Has(
			"session.user_id", phone.UserID, "session.roles", `["admin"]`, "session.amr", `["pwd"]`,
			"session.ip_address", "127.0.0.1", "session.user_agent", "Phone/1.0 <b>", "session.device_token", "push-1",
			"session.device_info.model", "X", "session.last_refreshed_at", "")

		env.Advance(time.Minute)
		month := env.Now().UTC().Add(30 * 24 * time.Hour).Format(time.RFC3339)
		s.Refresh(phone.RefreshToken).OK().Has("token.refresh_expires_at", month)
		phone.Get("/auth/session").OK().Has("session.expires_at", month,
			"session.last_refreshed_at", env.Now().UTC().Truncate(time.Microsecond).Format(time.RFC3339Nano))

		form := url.Values{"identifier": {"admin"}, "password": {Password}, "device_info": {"Ada's laptop"}, "remember": {"on"}}
		s.SessionOf(s.Post("/auth/login", form).OK()).Get("/auth/session").Has("session.device_info", "Ada's laptop", "session.expires_at", month)
		login(J{"device_info": 7, "device_token": strings.Repeat("x", 5000)}).Want(400).Has("details.#.field", `["device_token","device_info"]`)
	})
}

func TestSignOutEndsOneDevice(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		laptop, phone, admin := s.Login("ada"), s.Login("ada"), s.Login("admin")
		phoneID := phone.Get("/auth/session").Text("session.id")
		laptop.Get("/me/sessions").OK().Has("sessions.#.current", "[false,true]", "sessions.0.id", phoneID, "total", "2")
		laptop.Get("/me/sessions?page=2&page_size=1").OK().Has("sessions.#.current", "[true]", "total_pages", "2")
		laptop.Get("/me/sessions?page_size=101").Want(400, "VALIDATION_ERROR")

		admin.Delete("/me/session/"+phoneID).Want(404, "NOT_FOUND")
		phone.Get("/auth/me").OK()
		laptop.Delete("/me/session/" + phoneID).OK()
		laptop.Delete("/me/session/"+phoneID).Want(404, "NOT_FOUND")
		phone.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		s.Refresh(phone.RefreshToken).Want(401)
		laptop.Get("/me/sessions").OK().Has("sessions.#", "1")

		laptop.Post("/auth/logout", nil).OK()
		laptop.Post("/auth/logout", nil).OK()
		laptop.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		s.As("junk").Post("/auth/logout", nil).Want(404, "NOT_FOUND")
		tablet := s.Login("ada")
		tablet.Post("/auth/logout", J{"refresh_token": "undefined"}).OK()
		tablet.Get("/auth/me").Want(401)
		// Clients send a stale Authorization header along with everything.
		s.As("junk").Post("/auth/logout", J{"refresh_token": admin.RefreshToken}).OK()
	})
}

func TestSignOutEverywhere(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		admin := s.Login("admin")
		for _, end := range []func(*Session) *Response{
			func(a *Session) *Response { return a.Post("/auth/revoke", nil) },
			func(a *Session) *Response { return a.Post("/auth/logout", J{"all_devices": true}) },
			func(a *Session) *Response {
				return s.Post("/auth/logout", J{"all_devices": true, "refresh_token": a.RefreshToken})
			},
		} {
			laptop, phone := s.Login("ada"), s.Login("ada")
			phone.Get("/auth/me").OK()
			end(laptop).OK()
			laptop.Get("/auth/me").Want(401)
			phone.Get("/auth/me").Want(401)
			s.Refresh(phone.RefreshToken).Want(401)

			laptop.Post("/auth/logout", J{"all_devices": true}).OK()
			later := s.Login("ada")
			laptop.Post("/auth/logout", J{"all_devices": true}).Want(401, "SESSION_NOT_FOUND")
			later.Get("/auth/me").OK()
		}
		admin.Get("/auth/me").OK()
	})
}

func TestDeadTokenCannotEndOtherSessions(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ended, spent, other := s.Login("admin"), s.Login("admin"), s.Login("admin")
		ended.Post("/auth/logout", nil).OK()
		s.Refresh(spent.RefreshToken).OK()
		env.Advance(time.Minute)
		for _, dead := range []*Session{ended, spent} {
			s.Post("/auth/logout", J{"refresh_token": dead.RefreshToken, "all_devices": true}).Want(401, "SESSION_NOT_FOUND")
		}
		other.Get("/auth/me").OK()
		spent.Get("/auth/me").Want(401)
	})
}

func TestVerify(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("rbac.roles.nurse.permissions=patient:*,chart.read")
		s.AddTenant("acme")
		ada := s.AddUser("ada", "nurse", "user")
		s.AddUser("acme/root", "admin")
		nurse, foreign := s.Login("ada"), s.Login("acme/root")

		for _, method := range []string{http.MethodGet, http.MethodHead} {
			nurse.Do(method, "/auth/verify?permission=patient:read&permission=chart.read", nil).OK().HasHeader(
				"X-User-Id", ada.ID, "X-User-Email", "ada@example.com", "X-User-Roles", "nurse,user", "X-Tenant-ID", "default")
			nurse.Do(method, "/auth/verify?permission=chart.read&permission=chart.write", nil).Want(403).HasHeader("X-User-Id", "")
			s.Do(method, "/auth/verify", nil).Want(401)
		}
		for _, query := range []string{"permission=", "permission=a%20b", "permission=%zz", "tenant_id=*&tenant_id=acme"} {
			nurse.Get("/auth/verify?"+query).Want(400, "VALIDATION_ERROR")
		}

		nurse.In("Not a tenant").Get("/auth/verify").Want(403, "TENANT_MISMATCH")
		foreign.Get("/auth/verify").Want(403, "TENANT_MISMATCH")
		foreign.In("acme").Get("/auth/verify").Want(403, "TENANT_MISMATCH")
		foreign.Get("/auth/verify?tenant_id=acme").OK().HasHeader("X-Tenant-ID", "acme")
		foreign.Get("/auth/verify?tenant_id=*&permission=user.delete").OK()
		foreign.Get("/auth/verify?tenant_id=*&permission=tenant.delete").Want(403, "INSUFFICIENT_PERMISSIONS")
	})
}

func TestTenantHeader(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/ada")
		s.TryLogin("ada", Password).Want(401)
		s.TryLogin("acme/admin", Password).Want(401)
		s.TryLogin("nowhere/ada", Password).Want(404, "TENANT_NOT_FOUND")
		s.TryLogin("Ac me/ada", Password).Want(400, "VALIDATION_ERROR")

		ada := s.Login("acme/ada")
		ada.Get("/auth/me").OK().Has("user.tenant_id", "acme")
		ada.In("default").Get("/auth/me").Want(403, "TENANT_MISMATCH")
		ada.In("default").Post("/auth/logout", nil).Want(403, "TENANT_MISMATCH")
		s.In("default").Refresh(ada.RefreshToken).Want(403, "TENANT_MISMATCH")
		ada = s.SessionOf(s.Refresh(ada.RefreshToken).OK().Has("user.tenant_id", "acme"))

		s.Exec("UPDATE lk_tenants SET status = 'disabled' WHERE id = 'acme'")
		s.Stop()
		s = env.Start()
		s.TryLogin("acme/ada", Password).Want(403, "TENANT_DISABLED")
		s.As(ada.AccessToken).Get("/auth/me").Want(403, "TENANT_DISABLED")
		s.Refresh(ada.RefreshToken).Want(403, "TENANT_DISABLED")
	})
}

func TestRequiredTenantHeader(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("tenant.require_header=true")
		s.TryLogin("admin", Password).Want(400, "TENANT_REQUIRED")
		admin := s.Login("default/admin")
		admin.Get("/auth/me").Want(400, "TENANT_REQUIRED")
		admin.Post("/auth/logout", nil).Want(400, "TENANT_REQUIRED")
		admin.In("default").Get("/auth/me").OK()
		admin.Get("/auth/verify?tenant_id=default").OK()
		s.Get("//.well-known/jwks.json").OK()
		next := s.Refresh(admin.RefreshToken).OK().Text("token.refresh_token")
		s.Post("/auth/logout", J{"refresh_token": next}).OK()
	})
}

func TestQueryToken(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		closed, open := env.Start(), env.Start("auth.allow_query_token=true")
		token := open.Login("admin").AccessToken
		closed.Get("/auth/me?access_token="+token).Want(401, "UNAUTHORIZED")
		open.Get("/auth/me?access_token=" + token).OK()
		open.Post("/auth/revoke?access_token="+token, nil).Want(401, "UNAUTHORIZED")
		Lacks(t, "the log", open.Log.String()+closed.Log.String(), token)
	})
}
