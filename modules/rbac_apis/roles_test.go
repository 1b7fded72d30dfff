package rbac_apis_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

type list = []string

func TestRoleChangesHoldFromTheNextRequest(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		admin, ada := s.Login("admin"), s.Login("ada")
		holder := "/user/" + ada.UserID
		may := func(code string, want bool) {
			t.Helper()
			Equal(t, "may "+code, ada.Get("/auth/verify?permission="+code).Status == 200, want)
		}
		admin.Post("/role", J{"key": "nurse", "permissions": list{"patient:read", "patient:read"}, "is_system": true}).Want(201).
			Has("role.name", "nurse", "role.permissions", `["patient:read"]`, "role.is_system", "false")
		admin.Post("/role", J{"key": "nurse"}).Want(409, "ALREADY_EXISTS")
		admin.Post("/role", J{"key": "No", "permissions": list{"a b"}, "max_users": -1}).Want(400).Has("details.#.field", `["key","permissions","max_users"]`)
		admin.Get("/roles").Has("roles.#.key", `["admin","nurse","user"]`)
		may("patient:read", false)

		admin.Post(holder+"/roles", J{"role": "nurse"}).OK()
		may("patient:read", true)
		admin.Post(holder+"/roles", J{"role": "nurse"}).Want(409, "ROLE_ALREADY_ASSIGNED")
		admin.Post(holder+"/roles", J{"role": "wizard"}).Want(404, "NOT_FOUND")
		ada.Get(holder+"/roles").OK().Has("roles.#.key", `["nurse","user"]`, "roles.0.assigned_by", admin.UserID, "roles.1.assigned_by", "")
		ada.Get("/user/"+admin.UserID+"/roles").Want(403, "INSUFFICIENT_PERMISSIONS")

		admin.Post("/role/nurse/permissions", J{"permissions": list{"chart.*"}}).OK()
		may("chart.write", true)
		admin.Do(http.MethodDelete, "/role/nurse/permissions", J{"permissions": list{"chart.write"}}).Want(400, "VALIDATION_ERROR")
		admin.Delete("/role/nurse/permissions?permissions=chart.*").OK()
		may("chart.write", false)
		admin.Put("/role/nurse", J{"name": "Nurse"}).OK().Has("role.permissions", `["patient:read"]`)

		admin.Delete(holder + "/role/nurse").OK()
		may("patient:read", false)
		admin.Delete(holder+"/role/nurse").Want(404, "NOT_FOUND")
		admin.Put(holder, J{"roles": list{"nurse"}}).OK().Has("user.roles", `["nurse"]`)
		may("patient:read", true)

		// A new role of the same key starts with no holders.
		admin.Delete("/role/nurse").OK()
		admin.Post("/role", J{"key": "nurse", "permissions": list{"patient:read"}, "is_default": true}).Want(201)
		may("patient:read", false)
		admin.Post("/user", J{"email": "new@example.com"}).Want(201).Has("user.roles", `["nurse","user"]`)
	})
}

func TestCatalogueAndDeclarations(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.StartWith(fx.Options(
			rbac.DeclarePermissions(rbac.Permission{Code: "patient:read", Name: "Read patients"}),
			rbac.DeclareRoles(rbac.Role{Key: "doctor", Permissions: list{"patient:*"}}, rbac.Role{Key: "nurse", Permissions: list{"*"}}),
		), "rbac.permissions=patient:write", "rbac.roles.nurse.permissions=patient:read")
		s.AddTenant("acme")
		s.AddUser("acme/root", "admin")
		s.AddUser("acme/ada", "doctor", "nurse")
		root, ada := s.Login("acme/root"), s.Login("acme/ada")
		root.Post("/role", J{"key": "clerk", "permissions": list{"patient:bill"}}).Want(201)

		ada.Get("/user/"+ada.UserID+"/permissions").OK().Has("permissions.#.code", `["patient:bill","patient:read","patient:write"]`,
			"permissions.1", `{"code":"patient:read","name":"Read patients","description":"","resource":"patient","action":"read"}`)
		Lacks(t, "acme's catalogue", root.Get("/permissions").OK().Body, "tenant.create")
		Lacks(t, "default's catalogue", s.Login("admin").Get("/permissions").Has(`permissions.#(code=="tenant.create").action`, "create").Body, "patient:bill")

		for _, key := range (list{"admin", "doctor", "nurse"}) {
			root.Put("/role/"+key, J{"name": "x"}).Want(409, "SYSTEM_ROLE")
			root.Post("/role/"+key+"/permissions", J{"permissions": list{"x"}}).Want(409, "SYSTEM_ROLE")
			root.Delete("/role/"+key).Want(409, "SYSTEM_ROLE")
		}
	})
}

func TestNoEscalation(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		for key, permissions := range map[string]list{"manager": {"user.*", "role.*", "wiki.read"}, "clerk": {"user.*"}, "finance": {"ledger.write"}, "reader": {"wiki.read"}} {
			admin.Post("/role", J{"key": key, "permissions": permissions}).Want(201)
		}
		s.AddUser("manager", "manager")
		s.AddUser("clerk", "clerk")
		manager, clerk := s.Login("manager"), s.Login("clerk")
		self, weak, strong := "/user/"+manager.UserID, "/user/"+s.AddUser("weak").ID, "/user/"+s.AddUser("strong", "finance", "reader").ID
		before := s.Column("SELECT id FROM lk_audit_logs ORDER BY id")

		for _, r := range []*Response{
			manager.Post("/user", J{"email": "x@example.com", "roles": list{"admin"}}),
			manager.Put(self, J{"roles": list{"manager", "finance"}}),
			manager.Put(weak, J{"roles": list{"finance"}}),
			manager.Post(self+"/roles", J{"role": "admin"}),
			manager.Post("/role", J{"key": "x", "permissions": list{"*"}}),
			manager.Post("/role", J{"key": "x", "permissions": list{"wiki.*"}}),
			manager.Put("/role/manager", J{"permissions": list{"user.*", "role.*", "ledger.write"}}),
			manager.Post("/role/user/permissions", J{"permissions": list{"ledger.write"}}),
			manager.Put("/role/finance", J{"is_default": true}),
			manager.Put("/role/finance", J{"self_assignable": true, "permissions": list{}}),
			manager.Delete("/role/finance/permissions?permissions=ledger.write"),
			manager.Delete("/role/finance"),
			manager.Put(strong+"/password", J{"new_password": "a new password"}),
			manager.Put(strong, J{"email": "mine@example.com"}),
			manager.Put(strong, J{"roles": list{}}),
			manager.Put(strong, J{"status": "suspended"}),
			manager.Delete(strong + "/role/reader"),
			manager.Post(strong+"/roles", J{"role": "clerk"}),
			manager.Post(strong+"/unlock", nil),
			manager.Delete(strong + "/sessions"),
			manager.Delete(strong),
			clerk.Post("/user", J{"email": "x@example.com", "roles": list{"user"}}),
			clerk.Put(weak, J{"roles": list{"clerk"}}),
		} {
			r.Want(403, "INSUFFICIENT_PERMISSIONS")
		}
		Equal(t, "changes", s.Column("SELECT id FROM lk_audit_logs ORDER BY id"), before)

		manager.Post(weak+"/roles", J{"role": "reader"}).OK()
		manager.Put(weak+"/password", J{"new_password": "a new password"}).OK()
		manager.Post("/role", J{"key": "x", "permissions": list{"user.read.*"}}).Want(201)
		clerk.Post("/user", J{"email": "x@example.com"}).Want(201)
		admin.Put("/role/finance", J{"is_default": true}).OK()
		clerk.Post("/user", J{"email": "y@example.com", "password": Password}).Want(403, "INSUFFICIENT_PERMISSIONS")
	})
}

var removals = []func(c *Client, path string) *Response{
	func(c *Client, path string) *Response { return c.Delete(path) },
	func(c *Client, path string) *Response { return c.Delete(path + "/role/admin") },
	func(c *Client, path string) *Response { return c.Put(path, J{"status": "inactive"}) },
	func(c *Client, path string) *Response { return c.Put(path, J{"roles": list{"user"}}) },
}

func TestLastAdministratorStays(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/elsewhere", "admin")
		admin := s.Login("admin")
		spare := admin.Post("/user", J{"email": "spare@example.com", "roles": list{"admin"}, "status": "suspended"}).Text("user.id")
		admin.Post("/user", J{"email": "unverified@example.com", "roles": list{"admin"}, "email_verified": false}).Want(201)
		for _, remove := range removals {
			remove(admin.Client, "/user/"+admin.UserID).Want(409, "LAST_ADMIN")
		}
		admin.Put("/user/"+admin.UserID, J{"email_verified": false}).Want(409, "LAST_ADMIN")
		admin.Delete("/me").Want(409, "LAST_ADMIN")
		admin.Put("/user/"+spare, J{"status": "active"}).OK()
		admin.Delete("/me").OK()
	})
}

func TestAdministratorsCannotRemoveEachOther(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		replicas := []*Server{env.Start(), env.Start()}
		for round := range 8 {
			tenantID := fmt.Sprint("round", round)
			replicas[0].AddTenant(tenantID)
			var pair [2]*Session
			for i, name := range (list{"/a", "/b"}) {
				replicas[0].AddUser(tenantID+name, "admin")
				pair[i] = replicas[i].Login(tenantID + name)
			}
			// In odd rounds each gives up their own place, and in even ones takes the other's.
			Race(20, func(i int) *Response { return removals[round/2](pair[i%2].Client, "/user/"+pair[(i+1+round)%2].UserID) })
			left, _, err := replicas[0].Users.List(t.Context(), tenantID, user.Query{Role: "admin", Status: user.Active})
			Must(t, err)
			Equal(t, "administrators left in "+tenantID, len(left), 1)
		}
	})
}

func TestMaxUsersHoldsUnderParallelRequests(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		replicas := []*Session{s.Login("admin"), env.Start().Login("admin")}
		replicas[0].Post("/role", J{"key": "owner", "max_users": 3}).Want(201)
		var paths list
		for i := range 20 {
			paths = append(paths, "/user/"+s.AddUser(fmt.Sprint("u", i)).ID)
		}
		answers := Race(20, func(i int) *Response {
			switch admin := replicas[i%2]; i % 3 {
			case 0:
				return admin.Post(paths[i]+"/roles", J{"role": "owner"})
			case 1:
				return admin.Put(paths[i], J{"roles": list{"owner"}})
			default:
				return admin.Post("/user", J{"email": fmt.Sprint(i, "@example.com"), "roles": list{"owner"}})
			}
		})
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 3, "ROLE_FULL": 17})
		replicas[0].Get("/users?role=owner").Has("total", "3")
	})
}

func TestSlowBodyDoesNotKeepAPermission(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("bob", "admin", "user")
		admin, bob := s.Login("admin"), s.Login("bob")
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(s.URL, "http://"))
		Must(t, err)
		defer conn.Close()
		const body = `{"permissions":["*"]}`
		_, err = fmt.Fprintf(conn, "PUT /apis/v1/role/user HTTP/1.1\r\nHost: x\r\nConnection: close\r\nExpect: 100-continue\r\n"+
			"Authorization: Bearer %s\r\nContent-Length: %d\r\n\r\n", bob.AccessToken, len(body))
		Must(t, err)
		reader := bufio.NewReader(conn)
		status, _ := reader.ReadString('\n')
		Contains(t, status, "100") // The guard has let the request in.

		admin.Delete("/user/" + bob.UserID + "/role/admin").OK()
		_, err = io.WriteString(conn, body)
		Must(t, err)
		answer, _ := io.ReadAll(reader)
		Contains(t, string(answer), "INSUFFICIENT_PERMISSIONS")
	})
}
