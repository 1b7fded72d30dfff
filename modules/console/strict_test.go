package console_test

import (
	"fmt"
	"net/url"
	"slices"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// post sends a form that has been confirmed, with the token of the visitor's session.
func post(v *Visitor, path string, pairs ...string) *Visitor {
	form := url.Values{"csrf": {v.Open("/account/").Field("csrf").Get("value")}, "confirmed": {"yes"}}
	for pair := range slices.Chunk(pairs, 2) {
		form.Add(pair[0], pair[1])
	}
	return v.Send("POST", path, form)
}

func TestTheConsoleIsAlwaysStrict(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		ada, v, api := "?id="+s.AddUser("ada").ID, s.Browse("admin"), s.Login("admin")
		own := "?id=" + api.UserID
		api.Post("/role", J{"key": "desk"}).Want(201)
		v.Open("/admin/user"+own).Misses("Set password", "Reset access")
		v.Press("Save user", "email", "me@example.com").Sees(403, "from your account")
		v.Open("/admin/user"+own).Press("Save user", "app_metadata", `{"plan":"free"}`).Sees(403)
		v.Open("/admin/user"+own).Press("Save user", "display_name", "Me").Sees(200, "has been saved")
		for _, action := range []string{"password", "reset-factor", "reset-passkeys", "unlink", "reset-access", "unlock"} {
			post(v, "/admin/user/"+action+own, "new_password", "seven quiet lanterns", "name", "corp").Sees(403, "from your account")
		}

		env.Advance(time.Hour)
		before := s.Rows("default") + s.Rows("acme")
		seen := v.Open("/admin/role?id=desk").Field("seen").Get("value")
		for path, fields := range map[string][]string{
			"/admin/user/new":                {"email", "boss@example.com"},
			"/admin/user/assign" + ada:       {"role", "admin"},
			"/admin/user/delete" + ada:       nil,
			"/admin/user/reset-access" + ada: nil,
			"/admin/role/new":                {"key", "boss"},
			"/admin/role?id=desk":            {"seen", seen, "permissions", "*"},
			"/admin/tenant/new":              {"new_id", "mine", "admin.email", "me@example.com", "admin.password", Password},
			"/admin/tenant/delete?id=acme":   nil,
		} {
			post(v, path, fields...).Sees(200, "Confirm it's you")
		}
		s.Exec("DELETE FROM lk_kept_forms")
		Equal(t, "the database", s.Rows("default")+s.Rows("acme"), before)
		post(v, "/admin/user/assign"+ada, "role", "admin").Press("Confirm", "password", Password).Press("Continue").Sees(200, "has been assigned")
	})
}

func TestCleaningUpFromTheConsole(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		page := "/admin/user?id=" + s.AddUser("ada").ID
		key := J{"access_key": s.Login("ada").Post("/me/access-key", J{"name": "key"}).Text("key")}
		v := s.Browse("admin").Open(page).Press("Disable").Press("Disable user").Press("Enable")
		s.Post("/auth/access-key", key).OK()
		v.Press("Disable").Press("Disable user", "also", "on").Press("Enable")
		s.Post("/auth/access-key", key).Want(401)

		thief := s.Login("ada")
		v.Press("Save user", "email", "thief@example.com")
		v.Press("Reset access").Press("Reset access").Sees(400, "may be a thief's")
		v.Press("Reset access", "email", "ada@example.com").Press("Reset access").Sees(200, "a reset link is on its way")
		thief.Get("/me").Want(401)
		inbox.Take("ada@example.com", "Reset")
	})
}

func TestOfFormsThatShowedTheSameThingOneIsSaved(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.Login("admin").Post("/role", J{"key": "desk"}).Want(201)
		var tabs []*Visitor
		for range 6 {
			tabs = append(tabs, s.Browse("admin"))
		}
		for _, form := range [][3]string{
			{"/admin/role?id=desk", "Save role", "permissions"}, {"/admin/tenant?id=acme", "Save tenant", "name"},
			{"/admin/user?id=" + s.AddUser("ada").ID, "Save user", "display_name"},
		} {
			for _, tab := range tabs {
				tab.Open(form[0])
			}
			statuses := Race(len(tabs), func(i int) int { return tabs[i].Press(form[1], form[2], fmt.Sprint("value", i)).Status })
			Equal(t, form[1], slices.Sorted(slices.Values(statuses)), []int{200, 400, 400, 400, 400, 400})
		}
	})
}
