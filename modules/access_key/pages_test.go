package access_key_test

import (
	"net/url"
	"regexp"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

var wholeKey = regexp.MustCompile(`lk_[\w.-]{20,}`)

func TestANewKeyIsMadeAndShownOnce(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		api, v := s.Login("admin"), s.Browse("admin").Follow("Access keys")
		twin := *v
		key := wholeKey.FindString(v.Press("Create key", "name", "Nightly").Sees(200, "Copy your new key").Body)
		s.Post("/auth/access-key", J{"access_key": key}).OK()
		Lacks(t, "the URL and the cookies", v.At.String()+v.Cookies(), key, "new_key")
		v.Reload().Sees(200, "Nightly").Misses(key)
		twin.Press("Create key", "name", "Nightly").Sees(200, "already been created").Reload()
		api.Get("/me/access-keys").Has("access_keys.#", "1")

		env.Advance(time.Minute)
		v.Press("Create key", "name", "Nightly").Sees(200, "Copy your new key")
		api.Get("/me/access-keys").Has("access_keys.#", "2")
	})
}

func TestAKeyIsLimitedByChoosingAmongHeldPermissions(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("rbac.roles.clerk.name=Clerk", "rbac.roles.clerk.permissions=report:read,file:*",
		"rbac.catalogue.reports.code=report:read", "rbac.catalogue.reports.name=Read reports")
	s.AddUser("ada", "clerk")
	s.AddUser("bo")
	s.Browse("bo").Follow("Access keys").Misses("ermissions").Press("Create key", "name", "Mine").Sees(200, "Copy your new key")

	api, v := s.Login("ada"), s.Browse("ada").Follow("Access keys").Sees(200, "All my permissions", "Read reports", "file:*").Misses("report:read", "List users")
	v.Press("Create key", "name", "Reports", "permissions", "report:read").Sees(400, "clear the checkboxes").Open("/account/keys")
	v.Press("Create key", "name", "Reports", "scope", "selected").Sees(400, "Select at least one")
	v.Press("Create key", "permissions", "user.list").Sees(403)
	v.Press("Create key", "permissions", "report:read").Sees(200, "Limited to: Read reports")
	api.Get("/me/access-keys").Has("access_keys.0.permissions.#", "1", "access_keys.0.permissions.0", "report:read")
	v.Press("Create key", "name", "All")
	api.Get("/me/access-keys").Has("access_keys.0.name", "All", "access_keys.0.permissions", "")

	// A template of the first release sends the codes as text.
	v.Send("POST", "/account/keys", url.Values{"csrf": {v.Field("csrf").Get("value")}, "name": {"Typed"}, "expires_at": {"never"}, "permissions": {"report:read, file:read"}})
	api.Get("/me/access-keys").Has("access_keys.0.name", "Typed", "access_keys.0.permissions.#", "2")
}
