package console_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestUsersAndRoles(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		api, v := s.Login("admin"), s.Browse("admin").Follow("Console").Sees(200, "Users 1", "Sign-ins 2")
		v.Follow("Roles").Follow("New role").Press("Create role", "key", "Help Desk", "name", "Support", "picked", "user.list", "permissions", "ticket:read").Sees(400)
		v.Press("Create role", "key", "support").Sees(200, "has been created").Press("Save role", "max_users", "3").Sees(200, "has been saved")
		api.Get("/role/support").Has("role.name", "Support", "role.permissions", `["ticket:read","user.list"]`, "role.max_users", "3")

		v.Follow("Users").Follow("New user").Press("Create user", "email", "admin@localhost", "password", Password).Sees(409)
		id := v.Press("Create user", "email", "ada@example.com", "password", Password).On("/admin/user").At.Query().Get("id")
		v.Press("Save user", "first_name", "Ada", "app_metadata", "[1]").Sees(400).Press("Save user", "app_metadata", `{"plan": "pro"}`).Sees(200)
		v.Press("Assign", "role", "support").Sees(200, "has been assigned")
		ada := s.Login("ada@example.com")
		ada.Get("/me").Has("user.first_name", "Ada", "user.app_metadata.plan", "pro", "user.roles", `["support","user"]`)
		api.Put("/user/"+id, J{"app_metadata": J{"plan": "paid"}}).OK()
		v.Press("Save user", "last_name", "L").Sees(400, "has changed since").Press("Save user").Sees(400, "has changed since")
		v.Open("/admin/user?id="+id).Press("Save user", "metadata", `{"a": "\u0000"}`).Sees(400, "NUL")
		v.Open("/admin/role?id=support")
		api.Put("/role/support", J{"permissions": []string{}}).OK()
		v.Press("Save role").Sees(400, "has changed since")
		env.Enrol(ada)
		s.Passkey().AddTo(ada).Want(201)

		v.Follow("Users").Press("Search", "keywords", "zed").Sees(200, "No users match").Press("Search", "keywords", "ad", "role", "support").Sees(200, "1 found").Follow("ada@example.com")
		v.Press("Reset 2FA").Press("Reset 2FA").Sees(200, "has been removed").Press("Delete all").Press("Delete passkeys").Sees(200, "have been deleted")
		for range 5 {
			s.TryLogin("ada@example.com", "wrong")
		}
		s.TryLogin("ada@example.com", Password).Want(403, "ACCOUNT_LOCKED")
		v.Open("/admin/user?id="+id).Press("Unlock").Sees(200, "has been unlocked")
		ada = s.Login("ada@example.com")
		v.Press("Disable").Sees(200, "Disable this user?")
		ada.Get("/me").OK()
		v.Press("Disable user").Press("Enable").Press("Set password", "new_password", "a new password").Sees(200, "has been set")
		ada.Get("/me").Want(401)
		s.TryLogin("ada@example.com", "a new password").OK()

		v.Follow("History").Sees(200, "user.create", "role.assign").Press("Filter", "action_type", "role.assign", "actor_id", "admin").Sees(200, "ada@example.com").Misses("user.create")
		v.Press("Filter", "to", "2001-01-01").Sees(200, "No entries match").Press("Filter", "to", "soon").Sees(400, "must be a date")
		v.Follow("Roles").Follow("Support").Press("Delete role").Press("Delete role").On("/admin/roles").Misses("Support")
		v.Open("/admin/user?id=" + id).Press("Delete user").Press("Delete user").On("/admin/users").Open("/admin/user?id=" + id).Sees(404)
		v.Open("/admin/user?id=" + api.UserID).Press("Remove").Press("Remove role").Sees(409)
	})
}

func TestSearchInsideWords(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	lindberg := s.AddUser("lindberg")
	s.AddUser("bergman")
	v := s.Browse("admin").Open("/admin/users").Press("Search", "keywords", "berg").Sees(200, "bergman@", "Contains").Misses("lindberg@")
	v.Press("Search", "match", "contains").Sees(200, "bergman@", "lindberg@").Press("Search").Sees(200, "2 found")
	v.Press("Search", "keywords", lindberg.ID).Sees(200, "lindberg@").Misses("bergman@")
}

func TestFormMarksEveryTakenName(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	s.AddUser("ada")
	v := s.Browse("admin").Open("/admin/user/new").Press("Create user", "email", "ada@example.com", "username", "ada").Sees(409)
	Equal(t, "marked", []string{v.Field("email").Get("aria-invalid"), v.Field("username").Get("aria-invalid")}, []string{"true", "true"})
}

func TestTenants(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		v := s.Browse("admin").Open("/admin/tenants").Follow("New tenant")
		v.Press("Create tenant", "new_id", "acme", "admin.email", "boss", "admin.password", Password).Sees(400)
		Equal(t, "marked", v.Field("admin.email").Get("aria-invalid"), "true")
		v.Press("Create tenant", "admin.email", "boss@example.com", "admin.password", Password).Press("Save tenant", "name", "Acme Ltd").Sees(200, "Acme Ltd")

		boss := s.Browse("acme/boss@example.com").Follow("Console").Sees(200, "Acme Ltd").Misses("Tenants")
		boss.Open("/admin/tenants").Sees(403).Open("/admin/tenant?id=default").Sees(403)
		v.Press("Disable").Press("Disable tenant").Sees(200, "has been disabled")
		boss.Open("/admin/users").Misses("boss@example.com")
		v.Press("Enable").Press("Delete tenant").Press("Delete tenant", "typed_id", "acme").On("/admin/tenants").Misses("Acme")
	})
}

func TestViewerSeesOnlyWhatTheyMayDo(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	admin := s.Login("admin")
	admin.Post("/role", J{"key": "desk", "permissions": []string{"user.list", "user.read", "user.update", "role.assign"}}).Want(201)
	s.AddUser("clerk", "desk")
	ada := s.AddUser("ada")
	s.Browse("ada").Open("/admin").Sees(403, "access to the console")

	v := s.Browse("clerk").Follow("Console").Misses("Roles", "Audit log", "Emails", "Sign-ins").Follow("Users").Misses("New user")
	v.Follow("ada@example.com").Sees(200, "Disable").Misses("Delete user", "History")
	Equal(t, "roles on offer", v.All("select")[1].Text(), "Choose desk")
	v.Press("Assign", "role", "admin").Sees(403)
	v.Open("/admin/user?id="+admin.UserID).Sees(200, "cannot change them").Misses("Save user", "Set password")
	v.Send("POST", "/admin/user/password?id="+admin.UserID, url.Values{"csrf": {v.Field("csrf").Get("value")}, "new_password": {"a new password"}}).Sees(403)
	admin.Get("/user/"+ada.ID).Has("user.roles", `["user"]`)
}

func TestDeliveriesAreRetried(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var open atomic.Bool
		inbox := env.MailWith(&MailServer{OnRecipient: func(string) error {
			if open.Load() {
				return nil
			}
			return &smtp.SMTPError{Code: 550, Message: "No such mailbox"}
		}})
		var delivered atomic.Int32
		endpoint := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			if open.Load() {
				delivered.Add(1)
			} else {
				w.WriteHeader(http.StatusBadGateway)
			}
		}))
		defer endpoint.Close()
		s := env.Start("webhook.endpoints.crm.url="+endpoint.URL, "webhook.endpoints.crm.events=user.registered", "webhook.endpoints.crm.secret=whsec_"+strings.Repeat("c2VjcmV0", 5))
		s.AddTenant("acme")
		s.AddUser("acme/boss", "admin")
		v, api := s.Browse("admin").Open("/admin/mail").Sees(200, "Nothing yet"), s.Login("admin")
		s.Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Want(201)
		Eventually(t, "both fail", func() bool {
			return strings.Contains(v.Open("/admin/mail").Body, ">Failed</span>") && strings.Contains(v.Open("/admin/webhooks").Body, "Attempt")
		})
		id := v.Open("/admin/mail").Field("delivery").Get("value")
		Contains(t, v.All("tr")[2].Text(), "No such mailbox")
		Equal(t, "the columns that the error spans", v.All("td")[5].Get("colspan"), "5")
		s.Browse("acme/boss").Open("/admin/mail").Sees(200, "Nothing yet")
		s.Login("acme/boss").Post("/mail-log/"+id+"/retry", nil).Want(404)
		api.Post("/webhook-delivery/"+id+"/retry", nil).Want(404)

		v.Open("/admin/webhooks").Press("Retry").Sees(200, "being retried")
		open.Store(true)
		Race(5, func(int) *Response { return api.Post("/mail-log/"+id+"/retry", nil) })
		s.Settle()
		Equal(t, "mails and deliveries", []int{len(inbox.All()), int(delivered.Load())}, []int{1, 1})
		api.Post("/mail-log/"+id+"/retry", nil).Want(400)
		v.Open("/admin/audit").Sees(200, "mail.retry", "webhook.retry")
	})
}
