package account_test

import (
	"slices"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const otherPassword = "seven quiet lanterns"

func TestAProvisionalAccountGivesWay(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		admin := s.Login("admin")
		register(s.Client, "ſam@example.com", J{"username": "sam"}).Want(201)
		register(s.Client, "sam@example.com", J{"username": "sam"}).Want(201)
		confirm(s, inbox.Take("sam@example.com", "Verify").Token()).OK()
		sam := s.Login("sam")
		register(s.Client, "ſam@example.com", nil).Want(409, "EMAIL_EXISTS")

		// It does so for an administrator, and for a change of address.
		register(s.Client, "roſa@example.com", nil).Want(201)
		admin.Post("/user", J{"email": "rosa@example.com"}).Want(201)
		register(s.Client, "straße@example.com", nil).Want(201)
		sam.Put("/me/email", J{"new_email": "strasse@example.com", "password": Password}).OK()
		confirm(s, inbox.Take("strasse@example.com", "Confirm").Token()).OK()

		register(s.Client, "noor@exampel.com", J{"username": "noor"}).Want(201)
		astray := inbox.Take("noor@exampel.com", "Verify").Token()
		register(s.Client, "noor@example.com", J{"username": "noor", "password": otherPassword}).Want(409, "USERNAME_EXISTS")
		register(s.Client, "rosa@example.com", J{"username": "noor"}).Want(409, "EMAIL_EXISTS")
		register(s.Client, "noor@example.com", J{"username": "Noor"}).Want(201)
		confirm(s, astray).Want(400, "TOKEN_INVALID")
		register(s.Client, "thief@example.com", J{"username": "sam"}).Want(409, "USERNAME_EXISTS")

		// Registering is no way around the lock.
		for range 5 {
			register(s.Client, "guess@example.com", J{"username": "noor", "password": otherPassword}).Want(409, "USERNAME_EXISTS")
		}
		register(s.Client, "guess@example.com", J{"username": "noor"}).Want(409, "USERNAME_EXISTS")
	})
}

func TestOnlyAnAccountThatNobodyHasUsedGivesWayOrExpires(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		_, err := env.Command("user", "import", "--unverified", WriteFile(t, "users.csv", "email\nſ-imported@example.com\n"))
		Must(t, err)
		admin.Post("/user", J{"email": "ſ-made@example.com", "email_verified": false}).Want(201)
		admin.Put("/user/"+register(s.Client, "ſ-banned@example.com", nil).Text("user.id"), J{"status": "suspended"}).OK()
		admin.Post("/user/"+register(s.Client, "ſ-promoted@example.com", nil).Text("user.id")+"/roles", J{"role": "admin"}).OK()
		register(env.Start("auth.require_verified_email=false").Client, "ſ-used@example.com", nil).Want(201)
		for _, kind := range []string{"imported", "made", "banned", "promoted", "used"} {
			register(s.Client, "s-"+kind+"@example.com", nil).Want(409, "EMAIL_EXISTS")
		}

		s.AddTenant("acme")
		register(s.In("acme"), "old@example.com", nil).Want(201)
		register(s.Client, "old@example.com", nil).Want(201)
		env.Advance(25 * time.Hour)
		register(s.Client, "young@example.com", nil).Want(201)
		sweeper := env.Start("account.unverified_expiry=24h")
		Eventually(t, "both have expired", func() bool { return len(sweeper.Events("user.delete")) >= 2 })
		sweeper.Stop()
		Equal(t, "users", len(s.Column("SELECT id FROM lk_users WHERE tenant_id = 'default'")), 7)
		Lacks(t, "the database", s.Dump("default")+s.Dump("acme"), "old@example.com")
	})
}

func TestAnAddressThatIsRegisteredTwiceKeepsNeitherPassword(t *testing.T) {
	for name, settings := range map[string][]string{
		"openly": nil, "concealed": {"account.conceal_existing_email=true"}, "with no user yet": {"account.create_after_verification=true"},
	} {
		t.Run(name, func(t *testing.T) {
			Each(t, func(_ *testing.T, env *Env) {
				inbox, s := env.Mail(), env.Start(settings...)
				register(s.Client, ada, J{"password": otherPassword}).Want(201)
				token := inbox.Take(ada, "Verify").Token()
				register(s.Client, "ADA@example.com", nil)
				confirm(s, token).OK()
				s.TryLogin(ada, otherPassword).Want(401)
				s.TryLogin(ada, Password).Want(401)
				reset(s, resetToken(s, inbox, ada), Password).OK()
				s.Login(ada)

				// A form that is sent twice is one person.
				Race(2, func(int) *Response { return register(s.Client, "bob@example.com", nil) })
				confirm(s, inbox.Take("bob@example.com", "Verify").Token()).OK()
				s.Login("bob@example.com")
			})
		})
	}
}

func TestNoUserExistsUntilTheLinkIsUsed(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox := env.Mail()
		s := env.Start("account.conceal_existing_email=true", "account.create_after_verification=true", "rbac.roles.patient.self_assignable=true")
		s.AddUser("taken")
		probe := func(address, username string) []string {
			r := register(s.Client, address, J{"username": username, "password": otherPassword, "role": "patient", "display_name": "Ada", "metadata": J{"a": 1}})
			return []string{r.Want(201).Body, s.TryLogin(address, otherPassword).Outcome(), s.TryLogin(username, otherPassword).Outcome()}
		}
		Equal(t, "what a stranger sees", probe(ada, "ada"), probe("taken@example.com", "probe"))
		inbox.Take("taken@example.com", "already have an account")
		first := inbox.Take(ada, "Verify")
		Lacks(t, "the mail", first.Text, "Ada")
		// The username is as free as if the address had been taken.
		register(s.Client, "rival@example.com", J{"username": "ada"}).Want(201)
		rival := inbox.Take("rival@example.com", "Verify").Token()
		register(s.Client, "bob@example.com", J{"role": "admin"}).Want(403)
		register(s.Client, "bob@example.com", J{"password": "short"}).Want(400, "WEAK_PASSWORD")
		Equal(t, "users", len(s.Column("SELECT id FROM lk_users")), 2)

		s.Post("/auth/email/verify/request", J{"email": ada}).OK()
		tokens := []string{first.Token(), inbox.Take(ada, "Verify").Token()}
		reset(s, tokens[0], Password).Want(400, "TOKEN_INVALID")
		s.Post("/auth/email/verify/confirm", J{"token": tokens[0], "password": "wrong"}).Want(401, "INVALID_CURRENT_PASSWORD")
		Equal(t, "outcomes", Tally(Race(10, func(i int) *Response { return confirm(s, tokens[i%2]) })), map[string]int{"OK": 1, "TOKEN_USED": 9})
		session := s.SessionOf(s.TryLogin("ada", otherPassword).OK().Has("user.roles", `["patient"]`, "user.display_name", "Ada", "user.metadata", `{"a":1}`))
		Equal(t, "events", []int{len(s.Events("user.registered")), len(s.Events("user.email_verified"))}, []int{1, 1})
		confirm(s, rival).Want(409, "USERNAME_EXISTS")
		session.Delete("/me").OK()
		Lacks(t, "the database", s.Dump("default"), ada)

		env.Advance(24 * time.Hour)
		confirm(s, rival).Want(400, "TOKEN_EXPIRED")
		register(env.Start("account.create_after_verification=true").Client, "taken@example.com", nil).Want(409, "EMAIL_EXISTS")
	})
}

func TestMailToAnUnprovedAddressHoldsNoTextOfTheRegistrant(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("auth.require_verified_email=false", "account.magic_link=true", "account.conceal_existing_email=true")
		register(s.Client, ada, J{"display_name": "your account is suspended", "first_name": "suspended"}).Want(201)
		register(s.Client, ada, nil).Want(201)
		resetToken(s, inbox, ada)
		magicToken(s, inbox)
		stranger := s.Login(ada)
		stranger.Put("/me/email", J{"new_email": "suspended@evil.example", "password": Password}).OK()
		confirm(s, inbox.Take("suspended@evil.example", "Confirm").Token()).OK()
		stranger.Put("/me/email", J{"new_email": ada, "password": Password}).OK()
		s.Settle()
		toAda := slices.DeleteFunc(inbox.All(), func(l Letter) bool { return l.Recipients[0] != ada })
		Equal(t, "mails", len(toAda), 5)
		for _, letter := range toAda {
			Lacks(t, letter.Subject, letter.Text+letter.HTML, "suspended")
		}
		Contains(t, inbox.Take("suspended@evil.example", "was requested").Text, "Hello your account")

		// After a takeover the address is proved, and the name is still the stranger's.
		register(s.Client, "bob@example.com", J{"display_name": "restore it at evil.example"}).Want(201)
		reset(s, resetToken(s, inbox, "bob@example.com"), otherPassword).OK()
		Lacks(t, "the notice", inbox.Take("bob@example.com", "was changed").Text, "evil")
	})
}
