package account_test

import (
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestTheProfileShowsAPendingAddress(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		const moved = "ada@example.org"
		inbox, s := env.Mail(), env.Start()
		s.AddUser("ada")
		v, otherTab := s.Browse("ada").Misses("Pending"), s.Browse("ada")
		v.Press("Change email", "new_email", moved, "password", Password).Sees(200, moved, "Pending")
		first := inbox.Take(moved, "Confirm")
		s.Browse("admin").Misses(moved)
		v.Press("Resend email").Sees(429, "just sent an email", moved)
		env.Advance(time.Minute)
		v.Press("Resend email").On("/account/").Sees(200, "another confirmation link")
		second := inbox.Take(moved, "Confirm")

		otherTab.Open("/account/")
		v.Press("Cancel change").On("/account/").Sees(200, "canceled").Misses(moved)
		otherTab.Press("Resend email").Sees(404, "no pending change")
		for _, letter := range []Letter{first, second} {
			s.Post("/auth/email/verify/confirm", J{"token": letter.Token()}).Want(400, "TOKEN_INVALID")
		}
		v.Press("Change email", "new_email", moved, "password", Password).Sees(429, "just sent an email")

		env.Advance(time.Minute)
		v.Press("Change email", "new_email", moved, "password", Password)
		v.Open(inbox.Take(moved, "Confirm").Link()).Press("Verify email")
		v.Open("/account/").Sees(200, moved).Misses("Pending")
	})
}

func TestTheAPITellsOfAPendingAddress(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		const status = "/auth/email/verify/status"
		s := env.Start("account.conceal_existing_email=true")
		s.AddUser("ada")
		taken, ada := s.AddUser("bob").Email, s.Login("ada")
		key := s.SessionOf(s.Post("/auth/access-key", J{"access_key": ada.Post("/me/access-key", J{"name": "backups"}).Text("key")}).OK())
		for _, address := range []string{"ada@example.org", taken} {
			ada.Put("/me/email", J{"new_email": address, "password": Password}).OK()
			Equal(t, "the pending address", ada.Get(status).Text("pending_email"), address)
		}
		key.Delete("/me/email/pending").Want(403)
		for range 2 {
			ada.Delete("/me/email/pending").OK()
			Lacks(t, "the status", ada.Get(status).OK().Body, "pending_email")
		}
		Equal(t, "events", len(s.Events("user.email_change_canceled")), 1)

		ada.Put("/me/email", J{"new_email": "ada@example.net", "password": Password}).OK()
		env.Advance(24 * time.Hour)
		Lacks(t, "the status once the link has expired", s.Login("ada").Get(status).OK().Body, "pending_email")
	})
}
