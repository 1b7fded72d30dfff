package user_apis_test

import (
	"encoding/json"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/user"
)

func TestAdministratorsSeeLocks(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/ada")
		s.AddUser("acme/boss", "admin")
		ada, bob, admin, own := "/user/"+s.AddUser("ada").ID, "/user/"+s.AddUser("bob").ID, s.Login("admin"), s.Login("ada")
		s.TryLogin("bob", "wrong")
		for range 5 {
			s.TryLogin("ada", "wrong")
			s.TryLogin("nobody", "wrong")
		}

		var answer struct{ User user.User }
		Must(t, json.Unmarshal([]byte(admin.Get(ada).Body), &answer))
		Equal(t, "the lock's length", answer.User.Lock.Until.Sub(env.Now()).Round(time.Second), 15*time.Minute)
		until := admin.Get(ada).Text("user.locked_until")
		admin.Put(ada, J{"first_name": "Ada"}).Has("user.locked_until", until, "user.status", "active")
		admin.Get("/users?locked=true").Has("users.#.username", `["ada"]`, "users.0.locked_until", until, "total", "1")
		admin.Get("/users?locked=true&orderby=username&keywords=ada").Has("total", "1")
		admin.Get("/users?locked=false&orderby=username").Has("users.#.username", `["admin","bob"]`, "users.#.locked_until", "[null,null]")
		admin.Get("/users?locked=").Has("total", "3")
		admin.Get("/users?locked=maybe").Want(400)
		s.Login("acme/boss").Get("/users?locked=true").Has("total", "0")
		for _, r := range []*Response{
			admin.Get(bob), admin.Post("/user", J{"email": "new@example.com"}), admin.Post(bob+"/reset-access", J{}),
			admin.Post("/tenant", J{"id": "beta", "admin": J{"email": "boss@example.com", "password": Password}}),
		} {
			Contains(t, r.Body, `"locked_until":null`)
		}
		for _, r := range []*Response{own.Get("/me"), own.Get("/auth/me"), own.Put("/me", J{"last_name": "L"}), s.TryLogin("admin", Password)} {
			Lacks(t, "a user's own answer", r.OK().Body, "locked_until")
		}
		listed, err := env.Command("user", "list", "--locked")
		Must(t, err)
		Contains(t, listed, "ada@example.com")
		Contains(t, listed, answer.User.Lock.Until.Format(time.RFC3339))
		Lacks(t, "the locked users", listed, "bob@example.com")

		env.Advance(15 * time.Minute)
		s.Login("admin").Get("/users?locked=true").Has("total", "0")
	})
}

func TestALockOnMailedCodesIsShown(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		s := env.Start("account.email_code=true", "auth.lockout_attempts=1", "auth.lockout_duration=1s")
		ada, admin := "/user/"+s.AddUser("ada").ID, s.Login("admin")
		lock := func() {
			for range 4 {
				challenge := s.Post("/auth/email-code", J{"email": "ada@example.com"}).Text("challenge")
				s.Post("/auth/email-code/confirm", J{"challenge": challenge, "code": "000000"})
				env.Advance(2 * time.Second)
			}
			admin.Get("/users?locked=true").Has("total", "1")
		}
		lock()
		admin.Post(ada+"/unlock", nil).OK()
		admin.Get("/users?locked=true").Has("total", "0")
		lock()
		admin.Put(ada, J{"email": "new@example.com"}).Has("user.locked_until", "")
	})
}
