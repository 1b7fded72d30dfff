package rbac_test

import (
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
