package access_key_test

import (
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestAnAdministratorSeesAndDeletesOneKey(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/boss", "admin")
		admin := s.Login("admin")
		admin.Post("/role", J{"key": "desk", "permissions": []string{"user.read", "user.update"}}).Want(201)
		admin.Post("/role", J{"key": "reader", "permissions": []string{"user.read"}}).Want(201)
		s.AddUser("clerk", "desk")
		s.AddUser("reader", "reader")
		id, clerk := s.AddUser("ada").ID, s.Login("clerk")
		ada, owner := "/user/"+id, s.Login("ada")
		first, second := owner.Post("/me/access-key", J{"name": "Backups"}), owner.Post("/me/access-key", J{"name": "Reports", "permissions": []string{}})
		strong := admin.Post("/me/access-key", J{"name": "Root key"}).Text("access_key.id")
		program := s.SessionOf(s.Post("/auth/access-key", J{"access_key": first.Text("key")}).OK())

		Lacks(t, "the list", clerk.Get(ada+"/access-keys").Has("access_keys.#.name", `["Reports","Backups"]`).Body, first.Text("key"))
		clerk.Get("/user/" + admin.UserID + "/access-keys").Want(403)
		clerk.Delete("/user/" + admin.UserID + "/access-key/" + strong).Want(403)
		clerk.Delete(ada + "/access-key/" + strong).Want(404)
		one := ada + "/access-key/" + first.Text("access_key.id")
		s.Login("reader").Delete(one).Want(403)
		s.Login("acme/boss").Delete(one).Want(404)
		s.Login("acme/boss").Get(ada + "/access-keys").Want(404)

		clerk.Delete(one).OK()
		program.Get("/me").Want(401)
		Equal(t, "the actor", s.Events("access_key.delete")[0].ActorID, clerk.UserID)

		s.Browse("reader").Open("/admin/user?id="+id).Sees(200, "Reports", "Permissions: none").Misses("Delete key")
		v := s.Browse("clerk").Open("/admin/user?id=" + admin.UserID).Sees(200).Misses("Root key")
		v.Open("/admin/user?id="+id).Press("Delete key").Sees(200, "Delete this access key?")
		s.Post("/auth/access-key", J{"access_key": second.Text("key")}).OK()
		v.Press("Delete access key").Sees(200, "No access keys")
		s.Post("/auth/access-key", J{"access_key": second.Text("key")}).Want(401)
	})
}
