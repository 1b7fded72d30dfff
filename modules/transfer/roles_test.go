package transfer_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestOnlyANameThatSpellsARoleBringsItsPower(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		admin.Post("/role", J{"key": "support", "permissions": []string{"user.read"}}).Want(201)
		admin.Post("/role", J{"key": "editor", "permissions": []string{"pages:edit"}}).Want(201)
		inRealm := func(id string, roles ...string) string {
			return jsonOf(J{"realm": "shop", "users": []J{realmUser(id, J{"realmRoles": roles})}})
		}
		Contains(t, mustImport(env, inRealm("a", "admin", "support", "Editor")), "may do everything, goes to 1 user", "own permissions: support\n")
		mustImport(env, inRealm("b", "ROLE_ADMIN"))
		mustImport(env, inRealm("g", "admin"), "--role", "admin=shop_admin")
		mustImport(env, `[{"model": "auth.user", "pk": "c", "fields": {"email": "c@example.com", "groups": [["admin"]]}}]`, "--verified")
		Contains(t, mustImport(env, "id,email,verified,roles\nd,d@example.com,1,Ádmin\n"), "kept apart from admin", "--role")
		Contains(t, mustImport(env, "id,email,verified,roles\ne,e@example.com,1,admin\n"), "may do everything, goes to 1 user")
		for id, want := range map[string]string{"a": "admin editor support", "g": "shop_admin", "b": "admin", "c": "imported_admin", "d": "imported_admin", "e": "admin"} {
			Equal(t, id, rolesOf(s, id), want)
		}
		s.SessionOf(s.TryLogin("g", secret).OK()).Get("/users").Want(403)

		for _, pair := range [][]string{{"Editor", "editor"}, {"ROLE_USER", "user"}, {"rédacteur", "redacteur"}, {"ádmin", "imported_admin"}, {"a&b", "a+b"}} {
			_, err := tryImport(env, inRealm("f", pair...))
			Contains(t, fmt.Sprint(err), "nothing was imported", "both become", "--role")
			mustImport(env, inRealm("f", pair...), "--dry-run", "--role", pair[1]+"=other")
		}
		_, err := tryImport(env, inRealm("f", "editor"), "--role", "edtor=x")
		Contains(t, fmt.Sprint(err), `"edtor", which no user`)
	})
}

func TestRolesKeepTheirNames(t *testing.T) {
	t.Parallel()
	env, names := SQLite(t), []string{"Rédacteur", "Große Kasse", "ｃｒｅｗ", "Модератор", "管理者", "編集者", strings.Repeat("long", 20), strings.Repeat("long", 21)}
	mustImport(env, "id,email,verified,roles\n1,a@example.com,1,"+strings.Join(names, "|")+"\n")
	s := env.Start()
	var got []string
	for key := range strings.FieldsSeq(rolesOf(s, "1")) {
		got = append(got, must(s.RBAC.Role(t.Context(), "default", key)).Name)
	}
	Contains(t, strings.Join(got, " "), names...)
	Equal(t, "roles", len(got), len(names))
	Contains(t, rolesOf(s, "1"), "redacteur", "grosse_kasse", "crew")
}

func TestImportWarnsWhenNoAdministratorIsLeft(t *testing.T) {
	t.Parallel()
	const warning, plainAdmin = "user create --email you@example.com --role admin", "username,email,verified\nAdmin,boss@example.com,1\n"
	env := SQLite(t)
	Lacks(t, "the report", mustImport(env, "email,verified\na@example.com,1\n"), warning)
	Contains(t, mustImport(env, plainAdmin, "--dry-run"), warning)
	Contains(t, mustImport(env, plainAdmin), warning)
	Contains(t, mustImport(env, "email,verified,roles,blocked\nb@example.com,1,admin,1\n"), warning)
	Lacks(t, "the report", mustImport(env, "email,verified,roles\nc@example.com,1,admin\n"), warning)
	Lacks(t, "the report", mustImport(env, "email,verified\nd@example.com,1\n"), warning)
}

func TestImportWarnsWhenItsAdministratorCannotSignIn(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	realm := jsonOf(J{
		"realm": "shop", "groups": []J{{"name": "Admins", "path": "/Admins", "realmRoles": []string{"ROLE_ADMIN"}}},
		"users": []J{{"id": "a", "username": "admin", "email": "boss@example.com", "emailVerified": true, "enabled": true, "groups": []string{"/Admins"}}},
	})
	Contains(t, mustImport(env, realm), "no administrator of this file has a password", "user create --email you@example.com --role admin")
	Equal(t, "roles", rolesOf(env.Start(), "a"), "admin")
}
