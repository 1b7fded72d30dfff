package rbac_test

import (
	"fmt"
	"testing"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestDeclaredRolesFollowTheSettings(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("rbac.roles.nurse.permissions=patient:read", "rbac.roles.user.permissions=news.read")
		s.AddTenant("acme")
		s.AddUser("acme/ada", "nurse")
		s.AddUser("acme/bob")
		token := s.Login("acme/ada").AccessToken
		s.As(token).Get("/auth/me").Has("user.permissions", `["patient:read"]`)
		s.TryLogin("acme/bob", Password).Has("user.roles", `["user"]`, "user.permissions", `["news.read"]`)
		s.Stop()

		s = env.Start("rbac.roles.nurse.permissions=patient:write,chart.*")
		s.As(token).Get("/auth/me").Has("user.permissions", `["chart.*","patient:write"]`)
		s.Stop()

		s = env.Start()
		s.As(token).Get("/auth/me").Has("user.roles", `["nurse"]`)
		Contains(t, s.Log.String(), "no longer in the settings")
		roles, err := s.RBAC.Roles(t.Context(), "acme")
		Must(t, err)
		system := map[string]bool{}
		for _, role := range roles {
			system[role.Key] = role.IsSystem
		}
		Equal(t, "system roles", system, map[string]bool{"admin": true, "nurse": false, "user": false})
	})
}

func TestSettingsDescribePermissions(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("rbac.permissions=patient:write,Chart.read", "rbac.roles.user.permissions=Chart.*",
		"rbac.catalogue.charts.code=Chart.read", "rbac.catalogue.charts.name=Read charts", "rbac.catalogue.charts.description=See a patient's chart",
		"rbac.catalogue.sign.code=Chart.sign", "rbac.catalogue.sign.name=Sign charts",
		"rbac.catalogue.staff.code=user.list", "rbac.catalogue.staff.name=List staff")
	const charts = `{"code":"Chart.read","name":"Read charts","description":"See a patient's chart","resource":"Chart","action":"read"}`
	admin := s.Login("admin")
	admin.Get("/permissions").OK().Has(`permissions.#(code=="Chart.read")`, charts, `permissions.#(code=="patient:write").name`, "patient:write",
		`permissions.#(code=="user.list").[name,description]`, `["List staff","List and search users"]`)
	admin.Get("/user/"+s.AddUser("ada").ID+"/permissions").Has("permissions.#.name", `["Read charts","Sign charts"]`)
	s.Browse("admin").Open("/admin/roles").Follow("New role").Sees(200, "See a patient's chart", "Sign charts")

	_, err := SQLite(t).TryStart(app.Modules(), "rbac.catalogue.a.code=x.y", "rbac.catalogue.b.code=x.y", "rbac.catalogue.c.name=C",
		"rbac.catalogue.d.code=x.*", "rbac.catalogue.e.code=x y")
	Contains(t, fmt.Sprint(err), "rbac.catalogue.b: code is also that of rbac.catalogue.a", "rbac.catalogue.c: code is required",
		"rbac.catalogue.d: code must be one permission", "rbac.catalogue.e: code must be")
}

func TestBadDeclarationsStopStartUp(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]string{
		"rbac.roles.admin.permissions=user.read": "rbac.roles.admin is built in",
		"rbac.roles.nurse.permissions=a.*.b":     `rbac.roles.nurse: permissions cannot hold "a.*.b"`,
		"rbac.roles.head nurse.name=Head":        "rbac.roles.head nurse: key must be",
		"rbac.permissions=patient read":          `rbac.permissions cannot hold "patient read"`,
	} {
		if _, err := SQLite(t).TryStart(app.Modules(), setting); err == nil {
			t.Errorf("%s started", setting)
		} else {
			Contains(t, err.Error(), want)
		}
	}
}
