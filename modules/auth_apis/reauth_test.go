package auth_apis_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/kit"
)

func reauthed(s *Session) *Client {
	s.T.Helper()
	return s.With("X-Reauth-Token", s.Post("/auth/reauth", J{"password": Password}).OK().Has("expires_in", "300").Text("reauth_token"))
}

func makeKey(c *Client) *Response { return c.Post("/me/access-key", J{"name": "key"}) }

func TestReauthTokenMakesOneSessionFreshForFiveMinutes(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.access_token_expiry=24h")
		s.AddUser("ada")
		ada, other := s.Login("ada"), s.Login("ada")
		key := s.SessionOf(s.Post("/auth/access-key", J{"access_key": makeKey(ada.Client).Want(201).Text("key")}))
		env.Advance(16 * time.Minute)
		makeKey(ada.Client).Want(403, "REAUTH_REQUIRED")
		s.Post("/auth/reauth", J{"password": Password}).Want(401, "UNAUTHORIZED")
		key.Post("/auth/reauth", J{"password": Password}).Want(403, "INSUFFICIENT_PERMISSIONS")

		token := ada.Post("/auth/reauth", J{"password": Password}).OK().HasHeader("Cache-Control", "no-store").Text("reauth_token")
		makeKey(ada.Client).Want(403, "REAUTH_REQUIRED")
		makeKey(other.With("X-Reauth-Token", token)).Want(403, "REAUTH_REQUIRED")
		s.As(token).Get("/me").Want(401)
		_, hash, _ := strings.Cut(token, ".")
		for _, forged := range []string{"junk", ".", token[:len(token)-2], "zzzzzzzzz." + hash, "0" + token, ada.RefreshToken, ada.AccessToken} {
			makeKey(ada.With("X-Reauth-Token", forged)).Want(403, "REAUTH_REQUIRED")
			ada.With("X-Reauth-Token", forged).Get("/me").OK()
		}
		// It holds on another replica, and across a refresh.
		env.Advance(299 * time.Second)
		replica := env.Start()
		fresh := replica.SessionOf(replica.Refresh(ada.RefreshToken).OK()).With("X-Reauth-Token", token)
		makeKey(fresh).Want(201)
		env.Advance(time.Second)
		makeKey(fresh).Want(403, "REAUTH_REQUIRED")
		Equal(t, "events", len(s.Events("user.reauthenticated")), 1)
		Lacks(t, "the log and the database", s.Log.String()+s.Dump("default"), hash)

		guesses := Race(12, func(int) *Response { return ada.Post("/auth/reauth", J{"password": "wrong"}) })
		Equal(t, "outcomes", Tally(guesses), map[string]int{"INVALID_CURRENT_PASSWORD": 5, "ACCOUNT_LOCKED": 7})
		ada.Post("/auth/reauth", J{"password": Password}).Want(403, "ACCOUNT_LOCKED")
	})
}

func TestReauthAsksForEveryFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.strict_reauth=true")
		s.AddUser("ada")
		ada, admin := s.Login("ada"), s.Login("admin")
		for _, path := range []string{"/me/passkey/begin", "/auth/mfa/setup", "/me/access-key", "/auth/oauth/unlink"} {
			ada.Post(path, J{"name": "key", "provider": "corp"}).Want(403, "REAUTH_REQUIRED")
		}
		ada.Post("/auth/reauth/passkey/begin", nil).Want(404)
		fresh := &Session{Client: reauthed(ada)}
		verifying, plain, admins := s.Passkey(), s.Passkey(), s.Passkey()
		plain.Flags = Present
		verifying.AddTo(fresh).Want(201)
		plainID := plain.AddTo(fresh).Want(201).Text("passkey.id")
		admins.AddTo(&Session{Client: reauthed(admin)}).Want(201)
		phone := env.Enrol(fresh)

		ada.Post("/auth/reauth", J{"password": Password}).Want(401, "MFA_REQUIRED").Has("mfa_token", "")
		ada.Post("/auth/reauth", J{"password": Password, "mfa_code": phone.At(5)}).Want(401, "INVALID_MFA_CODE")
		code := phone.Next()
		uses := Race(6, func(int) *Response { return ada.Post("/auth/reauth", J{"password": Password, "mfa_code": code}) })
		Equal(t, "outcomes", Tally(uses), map[string]int{"OK": 1, "INVALID_MFA_CODE": 5})

		answer := func(k *Passkey) J {
			return k.Get(ada.Post("/auth/reauth/passkey/begin", nil).OK().Has("publicKey.allowCredentials.#", "2").Body)
		}
		const finish = "/auth/reauth/passkey/finish"
		ada.Post(finish, answer(admins)).Want(401, "INVALID_CREDENTIALS")
		ada.Post(finish, answer(plain)).Want(401, "MFA_REQUIRED")
		ada.Post(finish, verifying.Get(s.Post("/auth/passkey/begin", nil).Body)).Want(400, "TOKEN_INVALID")
		withCode, good := answer(plain), answer(verifying)
		withCode["mfa_code"] = phone.Next()
		ada.Post(finish, withCode).OK()
		s.Post("/auth/passkey/finish", good).Want(400, "TOKEN_INVALID")
		makeKey(ada.With("X-Reauth-Token", ada.Post(finish, good).OK().Text("reauth_token"))).Want(201)
		ada.Post(finish, good).Want(400, "TOKEN_USED")

		// The session came by password, but holds a token from this passkey, and so ends with it.
		owner, bystander := s.SessionOf(verifying.SignIn(s.Client).OK()), s.SessionOf(verifying.SignIn(s.Client).OK())
		token := owner.Post(finish, verifying.Get(owner.Post("/auth/reauth/passkey/begin", nil).Body)).OK().Text("reauth_token")
		owner.With("X-Reauth-Token", token).Delete("/me/passkey/" + plainID).OK()
		ada.Get("/me").Want(401, "SESSION_NOT_FOUND")
		bystander.Get("/me").OK()
	})
}

type call struct {
	method, path string
	body         J
}

func (c call) by(client *Client) *Response { return client.Do(c.method, c.path, c.body) }

func TestStrictReauth(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.strict_reauth=true", "rbac.roles.reader.permissions=report:read", "rbac.roles.support.permissions=user.*")
		admin := s.Login("admin")
		fresh := reauthed(admin)
		key := s.SessionOf(s.Post("/auth/access-key", J{"access_key": makeKey(fresh).Want(201).Text("key")})).Client
		plain, staff := "/user/"+s.AddUser("plain").ID, "/user/"+s.AddUser("staff", "support").ID
		fresh.Put(staff, J{"email_verified": false}).OK()
		fresh.Post("/role", J{"key": "desk", "permissions": []string{"audit.read"}, "max_users": 1}).Want(201)
		s.AddTenant("doomed")
		password := J{"new_password": "seven quiet lanterns"}

		keyMay := []call{
			{"POST", "/user", J{"email": "new@example.com", "password": Password, "roles": []string{"reader"}}},
			{"POST", plain + "/roles", J{"role": "reader"}},
			{"PUT", plain + "/password", password},
			{"PUT", plain, J{"email": "moved@example.com"}},
			{"DELETE", plain + "/mfa", nil},
			{"POST", "/role", J{"key": "app", "permissions": []string{"user:*"}}},
			{"POST", "/role/desk/permissions", J{"permissions": []string{"report:write"}}},
			{"PUT", "/role/app", J{"self_assignable": true}},
			{"DELETE", "/user/" + s.AddUser("gone").ID, nil},
			{"DELETE", "/tenant/doomed", nil},
		}
		keyMayNot := []call{
			{"POST", "/user", J{"email": "boss@example.com", "roles": []string{"admin"}}},
			{"POST", staff + "/roles", J{"role": "reader"}},
			{"PUT", staff + "/password", password},
			{"PUT", staff, J{"email": "other@example.com"}},
			{"PUT", staff, J{"email_verified": true}},
			{"DELETE", staff + "/mfa", nil},
			{"DELETE", staff + "/passkeys", nil},
			{"POST", "/role", J{"key": "wide", "permissions": []string{"*"}}},
			{"POST", "/role/app/permissions", J{"permissions": []string{"mail.*"}}},
			{"PUT", "/role/desk", J{"max_users": 0}},
			{"PUT", "/role/desk", J{"self_assignable": true}},
			{"PUT", plain, J{"roles": []string{"admin"}}},
			{"POST", "/tenant", J{"id": "acme", "admin": J{"email": "boss@example.com", "password": Password}}},
			{"PUT", "/role/desk", J{"is_default": true}},
			{"POST", "/user", J{"email": "by-default@example.com", "password": Password}},
		}
		for _, c := range keyMay {
			c.by(admin.Client).Want(403, "REAUTH_REQUIRED")
			Equal(t, fmt.Sprint("a key's ", c), c.by(key).Outcome(), "OK")
		}
		for _, c := range keyMayNot {
			c.by(admin.Client).Want(403, "REAUTH_REQUIRED")
			c.by(key).Want(403, "INSUFFICIENT_PERMISSIONS")
			Equal(t, fmt.Sprint("a fresh ", c), c.by(fresh).Outcome(), "OK")
		}
		// What takes away, or only renames, needs no more than before.
		admin.Put(staff, J{"display_name": "Sam", "status": "suspended"}).OK()
		admin.Put("/role/desk", J{"name": "Desk", "permissions": []string{"audit.read"}, "max_users": 5}).OK()
		admin.Delete(staff + "/role/reader").OK()

		own := "/user/" + admin.UserID
		for _, c := range []call{
			{"PUT", own + "/password", password}, {"PUT", own, J{"email": "me@example.com"}}, {"PUT", own, J{"app_metadata": J{"plan": "free"}}},
			{"DELETE", own + "/mfa", nil}, {"DELETE", own + "/passkeys", nil}, {"DELETE", own + "/provider/corp", nil}, {"POST", own + "/reset-access", J{}},
			{"POST", own + "/unlock", nil},
		} {
			c.by(fresh).Want(403, "INSUFFICIENT_PERMISSIONS")
		}
		admin.Put(own, J{"display_name": "Me", "email": "admin@localhost", "email_verified": true}).OK()

		// Without the setting, a program written before it existed goes on as it did.
		lax := env.Start("auth.strict_reauth=false", "auth.access_token_expiry=24h")
		admin = lax.Login("admin")
		admin.Put(own, J{"app_metadata": J{"plan": "free"}}).OK()
		admin.Delete(own + "/mfa").OK()
		env.Advance(time.Hour)
		admin.Post("/user", J{"email": "late@example.com", "roles": []string{"admin"}}).Want(201)
		admin.Delete(plain).OK()
	})
}

func TestEveryPermissionOfTheStockModulesCountsAsOurOwn(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	catalogue, err := s.RBAC.Catalogue(t.Context(), kit.DefaultTenant)
	Must(t, err)
	Equal(t, "a catalogue", len(catalogue) > 20, true)
	for _, entry := range catalogue {
		Equal(t, entry.Code, authority.Administers([]string{entry.Code}), true)
	}
}
