package tenant_apis_test

import (
	"fmt"
	"net/http"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func newTenant(id string) J {
	return J{"id": id, "name": "Acme", "admin": J{"username": "root", "email": "admin@localhost", "password": Password}}
}

func TestTenantLifeCycle(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		admin.Post("/tenant", newTenant("acme")).Want(201).
			Has("tenant.status", "active", "admin.tenant_id", "acme", "admin.roles", `["admin"]`, "admin.email_verified", "true")
		admin.Post("/tenant", newTenant("acme")).Want(409, "ALREADY_EXISTS")
		admin.Get("/tenants").OK().Has("tenants.#.id", `["acme","default"]`)

		// One address is two people in two tenants.
		root := s.Login("acme/admin@localhost")
		root.Get("/users").Has("users.#.username", `["root"]`)
		root.Get("/tenants").Want(403, "INSUFFICIENT_PERMISSIONS")
		admin.Get("/user/"+root.UserID).Want(404, "NOT_FOUND")
		root.Post("/role", J{"key": "old"}).Want(201)
		root.Get("/audit-logs?action_type=user.create").Has("audit_logs.0.actor_id", admin.UserID, "audit_logs.0.ip_address", "")

		admin.Put("/tenant/acme", J{"status": "disabled"}).OK().Has("tenant.name", "Acme")
		root.Get("/me").Want(403, "TENANT_DISABLED")
		s.Refresh(root.RefreshToken).Want(403, "TENANT_DISABLED")
		s.TryLogin("acme/root", Password).Want(403, "TENANT_DISABLED")
		admin.Put("/tenant/acme", J{"status": "active", "name": "Acme Ltd"}).OK()
		admin.Get("/tenant/acme").Has("tenant.name", "Acme Ltd")
		root.Get("/me").OK()

		admin.Delete("/tenant/acme").OK()
		Lacks(t, "the database", s.Dump("acme"), "tenant_id:acme")
		root.Get("/me").Want(401)
		s.TryLogin("acme/root", Password).Want(404, "TENANT_NOT_FOUND")
		admin.Get("/tenant/acme").Want(404, "TENANT_NOT_FOUND")
		admin.Get("/audit-logs?resource_id=acme").Has("audit_logs.#.action_type", `["tenant.delete","tenant.update","tenant.update","tenant.create"]`)

		admin.Post("/tenant", newTenant("acme")).Want(201)
		root.Get("/me").Want(401)
		s.Refresh(root.RefreshToken).Want(401)
		s.Login("acme/root").Get("/roles").Has("roles.#.key", `["admin","user"]`)
	})
}

func TestBadTenantsAreRefusedWhole(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		admin.Post("/tenant", J{"id": "acme"}).Want(400).Has("details.#.field", `["admin"]`)
		admin.Post("/tenant", newTenant("Acme")).Want(400).Has("details.#.field", `["id"]`)
		admin.Post("/tenant", J{"id": "a-b", "admin": J{"email": "root", "password": "short"}}).
			Want(400, "VALIDATION_ERROR").Has("details.#.field", `["id","admin.email","admin.password"]`)
		admin.Put("/tenant/default", J{"status": "disabled"}).Want(400, "VALIDATION_ERROR")
		admin.Put("/tenant/default", J{"status": "gone"}).Want(400, "VALIDATION_ERROR")
		admin.Delete("/tenant/default").Want(400, "VALIDATION_ERROR")
		admin.Get("/tenants").Has("tenants.#.[id,status]", `[["default","active"]]`)

		answers := Race(20, func(int) *Response { return admin.Post("/tenant", newTenant("acme")) })
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "ALREADY_EXISTS": 19})
	})
}

func TestTenantInUseCanBeDeleted(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		for range 5 {
			admin.Post("/tenant", newTenant("acme")).Want(201)
			root := s.Login("acme/root")
			answers := Race(9, func(i int) *Response {
				if i == 4 {
					return admin.Delete("/tenant/acme")
				}
				// Which refusal these get depends on how far they came, so only its class is checked.
				path, body := "/auth/login", J{"identifier": "root", "password": Password, "display_name": fmt.Sprint(i)}
				method := http.MethodPost
				if i%2 == 0 {
					method, path = http.MethodPut, "/me"
				}
				r, err := root.In("acme").Try(method, path, body)
				if err != nil || r.Status == 500 {
					t.Error(r, err)
				}
				return r
			})
			answers[4].OK()
		}
		Lacks(t, "the log", s.Log.String(), "deadlock")
	})
}
