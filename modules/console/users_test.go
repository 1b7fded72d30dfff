package console_test

import (
	"fmt"
	"net/url"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func badges(v *Visitor) (texts []string) {
	for _, span := range v.All("span") {
		if class := span.Get("class"); class == "badge good" || class == "badge bad" {
			texts = append(texts, span.Text())
		}
	}
	return texts
}

func TestALockIsShownOnlyWhileItLasts(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		page, v := "/admin/user?id="+s.AddUser("ada").ID, s.Browse("admin")
		lock := func() {
			for range 5 {
				s.TryLogin("ada", "wrong")
			}
		}
		v.Open(page).Misses("Unlock", "Locked")
		lock()
		until := env.Now().Add(15 * time.Minute).UTC()
		v.Open("/admin/users").Press("Search", "locked", "true").Sees(200, "1 found", "ada@example.com")
		Equal(t, "the badges", badges(v), []string{"Locked until " + v.All("time")[0].Text()})
		Equal(t, "the time", v.All("time")[0].Get("datetime"), until.Format(time.RFC3339))
		v.Follow("ada@example.com").Sees(200, "Locked until").Press("Unlock").Sees(200, "has been unlocked").Misses("Unlock", "Locked")
		lock()
		env.Advance(15 * time.Minute)
		v.Open(page).Misses("Unlock", "Locked")
	})
}

func TestEachStateHasOneWord(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	id, v, api := s.AddUser("ada").ID, s.Browse("admin"), s.Login("admin")
	for _, state := range []struct{ button, word, notice, status string }{
		{"Suspend", "Suspended", "suspended", "suspended"}, {"Disable", "Disabled", "disabled", "inactive"}, {"Enable", "Enabled", "enabled", "active"},
	} {
		if v.Open("/admin/user?id=" + id).Press(state.button); state.status != "active" {
			v.Press(state.button + " user")
		}
		Equal(t, "the badges", badges(v.Sees(200, "has been "+state.notice)), []string{state.word})
		api.Get("/user/"+id).Has("user.status", state.status)
		Equal(t, "in the list", badges(v.Open("/admin/users").Press("Search", "keywords", "ada", "status", state.status).Misses("inactive", "active")), []string{state.word})
	}
}

// apply sends the list's form with several boxes ticked.
func apply(v *Visitor, action, role string, ids ...string) *Visitor {
	form := url.Values{"csrf": {v.Open("/admin/users").Field("csrf").Get("value")}, "action": {action}, "chosen_role": {role}, "user": ids}
	return v.Send("POST", "/admin/users/bulk", form)
}

func TestBulkActions(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		ada, bob, v, api := s.AddUser("ada").ID, s.AddUser("bob").ID, s.Browse("admin"), s.Login("admin")
		api.Post("/role", J{"key": "solo", "max_users": 1}).Want(201)
		session := s.Login("ada")
		key := J{"access_key": session.Post("/me/access-key", J{"name": "key"}).Text("key")}

		apply(v, "end-sessions", "", ada, bob, ada).Sees(200, "End the sessions of 2 users?", "ada@example.com", "bob@example.com")
		session.Get("/me").OK()
		v.Press("End sessions").On("/admin/users").Sees(200, "2 users signed out.")
		session.Get("/me").Want(401)

		apply(v, "assign", "solo", ada, bob).Press("Assign role").Reload().Sees(200, "1 of 2 users", "bob@example.com The role solo has reached its limit").Misses("ada@example.com")
		s.Browse("admin").Open(v.At.RequestURI()).On("/admin/users")
		api.Get("/users?role=solo").Has("users.#.username", `["ada"]`)
		apply(v, "unassign", "solo", ada).Press("Remove role").Sees(200, "Role removed from 1 user.")

		v.Press("Search", "keywords", "example.com").Press("Apply", "all", "on", "action", "suspend").Press("Suspend", "also", "on").Sees(200, "2 users suspended.", "2 found")
		api.Get("/users?status=suspended").Has("total", "2")
		v.Press("Apply", "user", ada, "action", "enable").Sees(200, "1 user enabled.")
		s.Post("/auth/access-key", key).Want(401)

		v.Open("/admin/users").Press("Apply", "all", "on", "action", "delete").Sees(200, "Delete 3 users?").Press("Delete").Sees(200, "2 of 3 users deleted.", "your own account")
		api.Get("/users").Has("users.#.username", `["admin"]`)
	})
}

func TestBulkActionsKeepEveryRule(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		api := s.Login("admin")
		api.Post("/role", J{"key": "desk", "permissions": []string{"user.list", "user.update", "role.assign"}}).Want(201)
		api.Post("/role", J{"key": "reader", "permissions": []string{"user.list"}}).Want(201)
		s.AddUser("clerk", "desk")
		s.AddUser("reader", "reader")
		ada, stranger, clerk, reader, admin := s.AddUser("ada").ID, s.AddUser("acme/eve").ID, s.Browse("clerk"), s.Browse("reader"), s.Browse("admin")
		before := s.Rows("default") + s.Rows("acme")

		reader.Open("/admin/users").Misses("Apply")
		post(reader, "/admin/users/bulk", "action", "disable", "user", ada).Sees(403, "user.update")
		clerk.Open("/admin/users").Misses("Delete")
		post(clerk, "/admin/users/bulk", "action", "delete", "user", ada).Sees(403, "user.delete")
		apply(clerk, "disable", "", api.UserID, stranger).Press("Disable").Sees(200, "0 of 2", "which you do not hold", "There is no such user").Misses("eve@")
		apply(clerk, "assign", "admin", ada).Press("Assign role").Sees(200, "0 of 1", "which you do not hold")
		apply(clerk, "disable", "").Sees(400, "Select at least one user")
		apply(clerk, "", "", ada).Sees(400, "Choose an action")
		apply(clerk, "assign", "", ada).Sees(400, "Choose a role")
		many := []string{ada}
		for i := range 100 {
			many = append(many, fmt.Sprint(i))
		}
		apply(clerk, "enable", "", many...).Sees(400, "at most 100")
		s.Exec("DELETE FROM lk_kept_forms") // The reports.
		Equal(t, "the database", s.Rows("default")+s.Rows("acme"), before)

		env.Advance(time.Hour)
		for _, action := range []string{"delete", "assign"} {
			post(admin, "/admin/users/bulk", "action", action, "chosen_role", "admin", "user", ada).Misses("not changed")
			Equal(t, "asks for the password", admin.Field("password").Get("type"), "password")
		}
		s.Login("admin").Get("/user/"+ada).OK().Has("user.roles", `["user"]`)
	})
}

func TestDeletingATenantTakesItsID(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/ada")
		s.AddUser("acme/bob")
		v, api := s.Browse("admin"), s.Login("admin")
		post(v, "/admin/tenant/delete?id=acme").Sees(400, "not the ID of this tenant")
		v.Open("/admin/tenant?id=acme").Press("Delete tenant").Sees(200, "has 2 users").Press("Delete tenant", "typed_id", "ACME").Sees(400, "not the ID", "has 2 users")
		api.Get("/tenant/acme").OK()
		v.Press("Delete tenant", "typed_id", "acme").On("/admin/tenants")
		api.Get("/tenant/acme").Want(404)
	})
}
