package account_test

import (
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestAnAdministratorSendsLinks(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		id, admin, v := s.AddUser("ada").ID, s.Login("admin"), s.Browse("admin")
		ada := "/user/" + id
		admin.Post(ada+"/send-verification", nil).Want(400)
		v.Open("/admin/user?id=" + id).Misses("Send verification link")

		admin.Put(ada, J{"email_verified": false}).OK()
		v.Open("/admin/user?id="+id).Press("Send verification link").Sees(200, "on its way").Press("Send verification link").Sees(429, "was sent to the user recently")
		s.Post("/auth/email/verify/confirm", J{"token": inbox.Take("ada@example.com", "Verify").Token()}).OK()

		admin.Post(ada+"/send-password-reset", nil).OK()
		admin.Post(ada+"/send-password-reset", nil).Want(429)
		link := inbox.Take("ada@example.com", "Reset")
		s.Login("ada")
		s.Post("/auth/password/reset", J{"token": link.Token(), "new_password": "seven quiet lanterns"}).OK()
		env.Advance(time.Minute)
		v.Open("/admin/user?id="+id).Press("Send reset link").Sees(200, "on its way")
		inbox.Take("ada@example.com", "Reset")
		for _, event := range []string{"user.verification_sent", "user.password_reset_requested"} {
			Equal(t, "the actor of "+event, s.Events(event)[0].ActorID, admin.UserID)
		}
	})
}

func TestLinksThatAnAdministratorCannotSend(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	s.AddTenant("acme")
	admin := s.Login("admin")
	admin.Post("/role", J{"key": "desk", "permissions": []string{"user.read", "user.update"}}).Want(201)
	s.AddUser("clerk", "desk")
	ada, bob, eve, clerk := s.AddUser("ada").ID, s.AddUser("bob").ID, s.AddUser("acme/eve").ID, s.Login("clerk")
	admin.Put("/user/"+ada, J{"status": "suspended", "email_verified": false}).OK()
	nowhere := admin.Post("/user", J{"email": "ines@import.invalid", "email_verified": false}).Want(201).Text("user.id")
	for _, link := range []string{"/send-password-reset", "/send-verification"} {
		for id, status := range map[string]int{admin.UserID: 403, eve: 404, ada: 400, nowhere: 400} {
			clerk.Post("/user/"+id+link, nil).Want(status)
		}
		s.Login("bob").Post("/user/"+bob+link, nil).Want(403)
	}
	s.Browse("clerk").Open("/admin/user?id=" + admin.UserID).Misses("Send reset link")
	admin.Get("/mail-logs").Has("total", "0")
}

func TestAnAdministratorCannotWriteToStrangersThroughLinks(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox, s := env.Mail(), env.Start("rate_limit.enabled=true", "rate_limit.mail=3/1h")
	admin := s.Login("admin")
	add := func(address, name string) string {
		return "/user/" + admin.Post("/user", J{"email": address, "email_verified": true, "display_name": name}).Want(201).Text("user.id")
	}
	admin.Post(add("ada@example.com", "call us now")+"/send-password-reset", nil).OK()
	Lacks(t, "the mail", inbox.Take("ada@example.com", "Reset").Text, "call us")
	for address, names := range map[string][2]string{"bo@example.com": {"see evil.test/now", "Hello,"}, "cy@example.com": {"J.R. Smith", "Hello J.R. Smith,"}} {
		add(address, names[0])
		s.Post("/auth/password/forgot", J{"email": address}).OK()
		Contains(t, inbox.Take(address, "Reset").Text, names[1])
	}
	admin.Put(add("ed@example.com", "WWW.24 now")+"/password", J{"new_password": Password}).OK()
	Contains(t, inbox.Take("ed@example.com", "password").Text, "Hello,")
	admin.Post(add("di@example.com", "Di")+"/send-password-reset", nil).Want(429)
}
