package account_test

import (
	"net/url"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestAVerificationLinkAloneOpensNobodyElsesAccount(t *testing.T) {
	for name, settings := range map[string][]string{
		"by default": nil, "with no user yet": {"account.conceal_existing_email=true", "account.create_after_verification=true"},
	} {
		t.Run(name, func(t *testing.T) {
			Each(t, func(_ *testing.T, env *Env) {
				inbox, s := env.Mail(), env.Start(settings...)
				const hers = "seven quiet lanterns"
				register := func(address string) (*Visitor, Letter) {
					return s.Visitor().Open("/account/register").Press("Create account", "email", address, "password", Password), inbox.Take(address, "Verify")
				}

				// The browser that registered needs only the button, and its receipt serves for no other account.
				home, letter := register("home@example.com")
				_, strangers := register("ada@example.com")
				home.Send("POST", "/account/verify-email", url.Values{"token": {strangers.Token()}}).Sees(400, "Enter your password")
				home.Open(letter.Link()).Misses("Password").Press("Verify email").Reload().Sees(200, "is verified")
				s.Login("home@example.com")

				_, letter = register("phone@example.com")
				phone := s.Visitor().Open(letter.Link()).Press("Verify email", "password", "wrong").Sees(401, "password is incorrect")
				phone.Press("Verify email", "password", Password).On("/account/").Sees(200, "phone@example.com Verified")

				ada := s.Browse("admin").Open(strangers.Link()).Press("Set password and verify", "new_password", "short").Sees(400, "at least 8")
				ada.Press("Set password and verify", "new_password", hers).On("/account/").Sees(200, "ada@example.com Verified")
				s.TryLogin("ada@example.com", Password).Want(401)
				s.TryLogin("ada@example.com", hers).OK()
			})
		})
	}
}

func TestAChangeOfAddressIsConfirmedOnlyByItsAccountsHolder(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.mail_cooldown=0s")
		s.AddUser("mover")
		mover := s.Login("mover")
		phone := env.Enrol(mover)
		mover.Put("/me/email", J{"new_email": "ada@example.com", "password": Password}).OK()
		letter := inbox.Take("ada@example.com", "Confirm")
		ada := s.Browse("admin").Open(letter.Link()).Sees(200, "Nothing will change").Misses("new password", "mover@")
		ada.Send("POST", "/account/verify-email", url.Values{"token": {letter.Token()}}).Sees(400)
		ada.Send("POST", "/account/verify-email", url.Values{"token": {letter.Token()}, "new_password": {"seven quiet lanterns"}}).Sees(400)
		mover.Get("/me").Has("user.email", "mover@example.com")
		s.Visitor().Open(letter.Link()).Press("Verify email", "password", Password).On("/account/second-factor").
			Press("Verify", "code", phone.Next()).On("/account/").Sees(200, "ada@example.com")

		// A verification link that has outlived its purpose is no reset link.
		s.Post("/auth/register", J{"email": "bob@example.com", "password": Password}).Want(201)
		stale := inbox.Take("bob@example.com", "Verify")
		s.Post("/auth/password/forgot", J{"email": "bob@example.com"}).OK()
		s.Post("/auth/password/reset", J{"token": inbox.Take("bob@example.com", "Reset").Token(), "new_password": Password}).OK()
		s.Visitor().Send("POST", "/account/verify-email", url.Values{"token": {stale.Token()}, "new_password": {"seven quiet lanterns"}}).Sees(200, "is verified")
		s.Login("bob@example.com")
	})
}
