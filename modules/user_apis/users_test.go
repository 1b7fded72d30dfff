package user_apis_test

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
)

func TestUserLifeCycle(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		created := admin.Post("/user", J{
			"email": " Ada@example.com", "username": "ada", "password": Password, "first_name": "Ada", "last_name": "Byron",
			"metadata": J{"n": json.Number("12345678901234567890")}, "app_metadata": J{"plan": "gold"}, "id": "chosen",
		}).Want(201).Has("user.email", "Ada@example.com", "user.roles", `["user"]`, "user.email_verified", "true", "user.status", "active")
		path := "/user/" + created.Text("user.id")
		admin.Get(path).OK().Has("user", created.Text("user"), "user.metadata", `{"n":12345678901234567890}`)
		admin.Post("/user", J{"email": "ada@EXAMPLE.com"}).Want(409, "EMAIL_EXISTS")
		admin.Post("/user", J{"email": "b@example.com", "username": "ADA"}).Want(409, "USERNAME_EXISTS")
		admin.Post("/user", J{"email": "b@example.com", "password": "short"}).Want(400, "WEAK_PASSWORD")
		admin.Post("/user", J{"status": "gone", "avatar_url": "javascript:alert(1)", "first_name": "a\x1bb", "password": "short"}).
			Want(400, "VALIDATION_ERROR").Has("details.#.field", `["first_name","avatar_url","status","email","password"]`)

		env.Advance(time.Minute)
		updated := admin.Put(path, J{"last_name": "Lovelace", "username": "", "metadata": nil, "email": "countess@example.com"}).OK().
			Has("user.first_name", "Ada", "user.last_name", "Lovelace", "user.username", "", "user.metadata", "{}", "user.app_metadata.plan", "gold")
		admin.Get(path).Has("user", updated.Text("user"))
		admin.Put(path, updated.Text("user")).OK().Has("user", updated.Text("user"))
		Equal(t, "updates recorded", len(s.Events("user.update")), 1)
		admin.Put(path, J{"email": ""}).Want(400)
		admin.Put(path, J{"email": "ADMIN@localhost"}).Want(409, "EMAIL_EXISTS")
		s.TryLogin("ada@example.com", Password).Want(401)
		ada := s.Login("countess@example.com")

		admin.Put(path, J{"status": "suspended"}).OK()
		ada.Get("/me").Want(403, "ACCOUNT_DISABLED")
		s.Refresh(ada.RefreshToken).Want(403, "ACCOUNT_DISABLED")
		admin.Put(path, J{"status": "active", "email_verified": false}).OK().Has("user.email_verified_at", "")
		ada.Get("/me").Want(401, "SESSION_NOT_FOUND")
		s.TryLogin("countess@example.com", Password).Want(403, "EMAIL_NOT_VERIFIED")

		admin.Delete(path).OK()
		admin.Get(path).Want(404, "NOT_FOUND")
		admin.Delete(path).Want(404, "NOT_FOUND")
	})
}

func TestOwnProfile(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		ada := s.Login("ada")
		ada.Put("/me", J{
			"display_name": "<b>Ada</b>", "metadata": J{"theme": "dark"},
			"email": "x@example.com", "roles": []string{"admin"}, "app_metadata": J{"plan": "gold"}, "status": "suspended",
		}).OK()
		ada.Put("/me", url.Values{"first_name": {"Ada"}}).OK()
		ada.Get("/me").OK().Has("user.display_name", "<b>Ada</b>", "user.first_name", "Ada", "user.metadata.theme", "dark",
			"user.email", "ada@example.com", "user.roles", `["user"]`, "user.app_metadata", "{}", "user.status", "active")
		ada.Put("/me", J{"username": "Admin"}).Want(409, "USERNAME_EXISTS")
		ada.Put("/me", J{"metadata": J{"a": strings.Repeat("x", 16<<10)}}).Want(400, "VALIDATION_ERROR")
		ada.Put("/me", J{"username": "ADA"}).OK()
	})
}

func TestOwnPassword(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		laptop, phone := s.Login("ada"), s.Login("ada")
		change := func(current, next string, everywhere bool) *Response {
			return laptop.Put("/me/password", J{"current_password": current, "new_password": next, "logout_all_devices": everywhere})
		}
		change("", "second password", false).Want(400, "VALIDATION_ERROR")
		change(Password, Password, false).Want(400, "SAME_PASSWORD")
		change(Password, "short", false).Want(400, "WEAK_PASSWORD")
		change(Password, "second password", false).OK()
		phone.Get("/me").OK()
		s.TryLogin("ada", Password).Want(401)
		change("second password", "third password", true).OK()
		phone.Get("/me").Want(401)
		laptop.Get("/me").OK()

		for range 5 {
			change("a guess", "fourth password", false).Want(401, "INVALID_CURRENT_PASSWORD")
		}
		change("third password", "fourth password", false).Want(403, "ACCOUNT_LOCKED")
		s.TryLogin("ada", "third password").Want(403, "ACCOUNT_LOCKED")
		s.Login("admin").Post("/user/"+laptop.UserID+"/unlock", nil).OK()
		s.TryLogin("ada", "third password").OK()
	})
}

func TestFirstPasswordNeedsAFreshSession(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.access_token_expiry=1h")
		id := s.Login("admin").Post("/user", J{"email": "ada@example.com"}).Want(201).Text("user.id")
		signIn := func() *Client {
			grant, err := s.Auth.SignIn(t.Context(), auth.Proof{TenantID: "default", UserID: id, CredentialVersion: 1})
			Must(t, err)
			return s.As(grant.AccessToken)
		}
		stale := signIn()
		env.Advance(16 * time.Minute)
		stale.Put("/me/password", J{"new_password": Password}).Want(403, "REAUTH_REQUIRED")
		signIn().Put("/me/password", J{"new_password": Password}).OK()
		s.Login("ada@example.com")
	})
}

func TestAdministratorAndCredentials(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.access_token_expiry=1h")
		path := "/user/" + s.AddUser("ada").ID
		stale, ada := s.Login("admin"), s.Login("ada")
		env.Advance(16 * time.Minute)
		stale.Put(path+"/password", J{"new_password": "a new password"}).Want(403, "REAUTH_REQUIRED")
		stale.Put(path, J{"email": "mine@example.com"}).Want(403, "REAUTH_REQUIRED")
		stale.Put(path, J{"email": "ada@example.com", "display_name": "Ada"}).OK()
		ada.Delete("/me").Want(403, "REAUTH_REQUIRED")

		stale.Get(path+"/sessions").OK().Has("sessions.#.current", "[false]")
		stale.Delete(path + "/sessions").OK()
		ada.Get("/me").Want(401)

		ada = s.Login("ada")
		s.Login("admin").Put(path+"/password", J{"new_password": "a new password"}).OK()
		ada.Get("/me").Want(401)
		s.TryLogin("ada", "a new password").OK()
	})
}

func TestErasure(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("http_server.trusted_proxies=127.0.0.1")
		admin := s.With("User-Agent", "AdminBrowser").Login("admin")
		home := s.With("X-Forwarded-For", "192.0.2.77").With("User-Agent", "QuillBrowser")
		id := admin.Post("/user", J{"email": "quill@old.example", "username": "quill", "password": Password, "last_name": "Quillfeather"}).Want(201).Text("user.id")
		admin.Put("/user/"+id, J{"email": "quill@new.example", "roles": []string{"admin"}}).OK()
		her := home.Login("quill")
		her.Put("/me", J{"display_name": "Q. Quill", "metadata": J{"pet": "quill"}}).OK()
		her.Post("/user", J{"email": "friend@example.com"}).Want(201)
		home.TryLogin("quill", "wrong").Want(401)
		Contains(t, s.Dump("default"), "quill@old.example", "192.0.2.77", "QuillBrowser")
		s.Settle()
		entries := len(s.Column("SELECT id FROM lk_audit_logs"))

		her.Delete("/me").OK()
		her.Get("/me").Want(401, "SESSION_NOT_FOUND")
		s.Refresh(her.RefreshToken).Want(401)
		dump := s.Dump("default")
		Lacks(t, "the database", strings.ToLower(dump), "quill", "192.0.2.77")
		Contains(t, dump, "AdminBrowser", "friend@example.com")
		for line := range strings.Lines(dump) {
			if table, _, _ := strings.Cut(line, " "); table != "lk_audit_logs" && table != "lk_changes" {
				Lacks(t, table, strings.ReplaceAll(line, "assigned_by:"+id, ""), id)
			}
		}
		Equal(t, "audit entries", len(s.Column("SELECT id FROM lk_audit_logs")), entries+1)
		admin.Get("/audit-logs?action_type=user.delete").Has("audit_logs.0.actor_id", id, "audit_logs.0.resource_id", id)
		admin.Post("/user", J{"email": "quill@new.example", "username": "quill"}).Want(201)
	})
}

func TestListAndSearch(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		for _, u := range []J{
			{"username": "ada", "email": "ada.lovelace@maths.example", "display_name": "Ada King", "status": "suspended"},
			{"username": "Bob", "email": "b_b@example.com", "last_name": "O'Brien", "roles": []string{"admin"}},
			{"username": "cy", "email": "bxb@example.com", "display_name": `100% "Ünique" \`},
			{"username": "dee", "email": "king@example.com", "display_name": "1000 Viking"},
		} {
			env.Advance(time.Second)
			admin.Post("/user", u).Want(201)
		}
		find := func(query, want string) {
			t.Helper()
			admin.Get("/users?"+query).OK().Has("users.#.username", want)
		}
		find("", `["dee","cy","Bob","ada","admin"]`)
		find("orderby=username", `["ada","admin","Bob","cy","dee"]`)
		find("orderby=last_login_at&page_size=1", `["admin"]`)
		find("status=suspended", `["ada"]`)
		find("role=admin&order=1", `["admin","Bob"]`)
		admin.Get("/users?orderby=username&order=-1&page=2&page_size=2").Has("users.#.username", `["Bob","admin"]`,
			"users.0.roles", `["admin"]`, "[total,page,page_size,total_pages]", "[5,2,2,3]")
		find("page=9", `[]`)
		for _, field := range []string{"created_at", "updated_at", "email", "display_name", "first_name", "last_name", "status", "id"} {
			admin.Get("/users?orderby="+field).OK().Has("users.#", "5")
		}

		for keywords, want := range map[string]string{
			"KING": `["dee","ada"]`, "king ada": `["ada"]`, "love": `["ada"]`, "maths.example": `["ada"]`, "ada.lovelace@maths": `["ada"]`,
			"u\u0308NIQUE": `["cy"]`, "velac": `["ada"]`, "brien": `["Bob"]`,
			"b_b": `["Bob"]`, "_": `["Bob"]`, "100%": `["cy"]`, "%": `["cy"]`, "'": `["Bob"]`, `"`: `["cy"]`, `\`: `["cy"]`,
			"' OR '1'='1": `[]`, "a%a": `[]`, "?": `[]`, "@tenant_id": `[]`,
		} {
			find("keywords="+url.QueryEscape(keywords), want)
		}
		admin.Put("/me", J{"display_name": "Zed"}).OK()
		find("keywords=zed", `["admin"]`)
		find("keywords=system", `[]`)

		for _, query := range []string{"orderby=password_hash", "orderby=id%3BDROP%20TABLE%20lk_users", "order=2", "page_size=101", "page=-1", "page=x", "status=gone"} {
			admin.Get("/users?"+query).Want(400, "VALIDATION_ERROR")
		}
	})
}

func TestOneAddressMakesOneAccount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		replicas := []*Session{env.Start().Login("admin"), env.Start().Login("admin")}
		answers := Race(20, func(i int) *Response {
			return replicas[i%2].Post("/user", J{"email": []string{"Ada@Example.com", "ada@example.com", "ADA@example.com"}[i%3]})
		})
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 1, "EMAIL_EXISTS": 19})
	})
}
