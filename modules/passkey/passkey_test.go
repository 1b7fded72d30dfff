package passkey_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestSyncedPasskeySignsInAfterARestart(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Settings["http_server.public_url"] = "https://id.example.com/auth"
		inbox, s := env.Mail(), env.Start()
		s.AddTenant("acme")
		s.AddUser("acme/ada")
		ada, key := s.Login("acme/ada"), s.Passkey()
		options := ada.Post("/me/passkey/begin", nil).OK().Has("publicKey.rp.id", "id.example.com", "publicKey.authenticatorSelection.residentKey", "required")
		answer := key.Create(options.Body)
		answer["name"] = "Phone"
		id := ada.Post("/me/passkey/finish", answer).Want(201).Has("passkey.name", "Phone", "passkey.backed_up", "true").Text("passkey.id")
		ada.Post("/me/passkey/finish", answer).Want(400, "TOKEN_USED")
		ada.Post("/me/passkey/begin", nil).Has("publicKey.excludeCredentials.0.id", fmt.Sprint(answer["id"]), "publicKey.user.id", key.Handle)
		key.AddTo(ada).Want(409, "ALREADY_EXISTS")
		Contains(t, inbox.Take("ada@example.com", "").Text, "account: Passkey")

		s.Stop()
		s = env.Start()
		for range 2 {
			ada = s.SessionOf(key.SignIn(s.In("acme")).OK().Has("user.id", ada.UserID))
		}
		ada.Get("/me/passkeys").Has("passkeys.#.id", `["`+id+`"]`)
		key.SignIn(s.Client).Want(401, "INVALID_CREDENTIALS")
		s.Post("/auth/passkey/finish", key.Get(s.In("acme").Post("/auth/passkey/begin", nil).Body)).OK()
		s.In("default").Post("/auth/passkey/finish", key.Get(s.In("acme").Post("/auth/passkey/begin", nil).Body)).Want(403, "TENANT_MISMATCH")

		s.Login("admin").Delete("/me/passkey/"+id).Want(404, "NOT_FOUND")
		ada.Delete("/me/passkey/" + id).OK()
		key.SignIn(s.In("acme")).Want(401, "INVALID_CREDENTIALS")
	})
}

func TestOnlyAVerifiedUserSkipsTheSecondFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		id, key := s.AddUser("ada").ID, s.Passkey()
		ada := s.Login("ada")
		key.AddTo(ada).Want(201)
		phone := env.Enrol(ada)
		key.SignIn(s.Client).OK()
		key.Flags &^= Verified
		challenge := key.SignIn(s.Client).Want(401, "MFA_REQUIRED").Text("mfa_token")
		s.Post("/auth/mfa/challenge", J{"mfa_token": challenge, "code": phone.Next()}).OK()

		pinless := s.Passkey()
		pinless.Flags &^= Verified
		pinless.AddTo(ada).Want(201)
		pinless.Flags |= Verified
		pinless.SignIn(s.Client).Want(401, "MFA_REQUIRED")

		key.Flags |= Verified
		s.Login("admin").Put("/user/"+id, J{"status": "suspended"}).OK()
		key.SignIn(s.Client).Want(403)
	})
}

func TestWrongAnswersAreRefused(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("passkey.origins=https://app.example.com")
		s.AddUser("ada")
		ada, admin, key, other := s.Login("ada"), s.Login("admin"), s.Passkey(), s.Passkey()
		key.Step, key.Flags = 1, Present|Verified
		key.AddTo(ada).Want(201)
		other.AddTo(admin).Want(201)
		for what, spoil := range map[string]func(*Passkey){
			"another origin":        func(k *Passkey) { k.Origin = "https://evil.example" },
			"another domain":        func(k *Passkey) { k.Domain = "evil.example" },
			"another user's handle": func(k *Passkey) { k.Handle = other.Handle },
			"nobody present":        func(k *Passkey) { k.Flags = Verified },
			"a copy":                func(k *Passkey) { k.Step = 0 },
			"a counter reset":       func(k *Passkey) { k.Step, k.Count = 0, 0 },
		} {
			spoilt := *key
			spoil(&spoilt)
			Equal(t, what, spoilt.SignIn(s.Client).Outcome(), "INVALID_CREDENTIALS")
		}
		begin := func() string { return s.Post("/auth/passkey/begin", nil).OK().Body }
		finish := func(answer J) *Response { return s.Post("/auth/passkey/finish", answer) }
		forged := other.Get(begin())
		forged["id"], forged["rawId"] = key.Get("")["id"], key.Get("")["id"]
		finish(forged).Want(401, "INVALID_CREDENTIALS")
		finish(J{"id": "a", "rawId": "a", "type": "public-key", "response": J{"x": 1}}).Want(400, "VALIDATION_ERROR")
		finish(key.Get(ada.Post("/me/passkey/begin", nil).Body)).Want(400, "TOKEN_INVALID")
		ada.Post("/me/passkey/finish", s.Passkey().Create(admin.Post("/me/passkey/begin", nil).Body)).Want(400, "TOKEN_INVALID")

		key.Origin = "https://app.example.com"
		answer := key.Get(begin())
		Equal(t, "outcomes", Tally(Race(10, func(int) *Response { return finish(answer) })), map[string]int{"OK": 1, "TOKEN_USED": 9})
		late := begin()
		env.Advance(5 * time.Minute)
		finish(key.Get(late)).Want(400, "TOKEN_EXPIRED")
		env.Advance(9 * time.Minute)
		ada = s.SessionOf(s.Refresh(ada.RefreshToken).OK())
		env.Advance(2 * time.Minute)
		ada.Post("/me/passkey/begin", nil).Want(403, "REAUTH_REQUIRED")
	})
}

func TestLastWayInStays(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		ada := s.Login("ada")
		ids := []string{s.Passkey().AddTo(ada).Text("passkey.id"), s.Passkey().AddTo(ada).Text("passkey.id")}
		s.Exec("UPDATE lk_users SET password_hash = '' WHERE id = ?", ada.UserID)
		Equal(t, "outcomes", Tally(Race(2, func(i int) *Response { return ada.Delete("/me/passkey/" + ids[i]) })), map[string]int{"OK": 1, "LAST_CREDENTIAL": 1})
		s.Login("admin").Delete("/user/" + ada.UserID + "/passkeys").OK()
		Equal(t, "passkeys", len(s.Column("SELECT id FROM lk_passkeys")), 0)
	})
}

func TestAUserHasAtMostFifty(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		answers := make([]J, 53)
		for i := range answers {
			answers[i] = s.Passkey().Create(admin.Post("/me/passkey/begin", nil).Body)
		}
		got := Race(len(answers), func(i int) *Response { return admin.Post("/me/passkey/finish", answers[i]) })
		Equal(t, "outcomes", Tally(got), map[string]int{"OK": 50, "VALIDATION_ERROR": 3})
	})
}

func TestUnprovenAddressGetsNoPasskey(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("auth.require_verified_email=false")
	s.Post("/auth/register", J{"email": "victim@example.com", "password": Password}).Want(201)
	s.Login("victim@example.com").Post("/me/passkey/begin", nil).Want(403, "EMAIL_NOT_VERIFIED")
}

func TestSettingsAreChecked(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]string{"passkey.rp_id=https://example.com": "passkey.rp_id takes", "passkey.origins=https://example.com/app": "passkey.origins takes"} {
		_, err := SQLite(t).TryStart(app.Modules(), setting)
		Contains(t, fmt.Sprint(err), want)
	}
	Contains(t, SQLite(t).Start("http_server.public_url=http://127.0.0.1:8080").Post("/auth/passkey/begin", nil).Want(404).Body, "need a domain name")
}
