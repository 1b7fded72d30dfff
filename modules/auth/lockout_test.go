package auth_test

import (
	"fmt"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func guess(c *Client, identifier string, times int) {
	c.T.Helper()
	for range times {
		c.TryLogin(identifier, "a wrong guess").Want(401, "INVALID_CREDENTIALS")
	}
}

func TestLockLooksTheSameForAnUnknownAccount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		story := func(spellings ...string) (answers []string) {
			try := func(password string) {
				r := s.TryLogin(spellings[len(answers)%len(spellings)], password)
				answers = append(answers, fmt.Sprint(r.Status, r.Text("[error,code,retry_after]"), r.Header.Get("Retry-After")))
			}
			for range 6 {
				try("wrong")
			}
			env.Advance(14 * time.Minute)
			try(Password)
			env.Advance(time.Minute)
			try("wrong")
			try("wrong")
			return answers
		}
		wrong := `401["Invalid credentials","INVALID_CREDENTIALS"]`
		locked := `403["Too many failed attempts; try again later","ACCOUNT_LOCKED",%d]%[1]d`
		want := []string{wrong, wrong, wrong, wrong, wrong, fmt.Sprintf(locked, 900), fmt.Sprintf(locked, 60), wrong, wrong}
		Equal(t, "a known account", story("ada", " ADA", "ada@example.com"), want)
		Equal(t, "an unknown account", story("bob", " BOB"), want)
		s.Login("ada")
		Equal(t, "locks recorded", len(s.Events("user.locked")), 1)
		Equal(t, "failures recorded", len(s.Events("user.login_failed")), 14)
	})
}

func TestOnlyFailuresInARowCount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.lockout_attempts=3")
		for range 3 {
			guess(s.Client, "admin", 2)
			s.Login("admin")
		}
		guess(s.Client, "admin", 3)
		s.TryLogin("admin", Password).Want(403, "ACCOUNT_LOCKED")
	})
}

// slowHash is a cost at which attempts that start together are in flight together.
const slowHash = "10"

func TestLockHoldsUnderParallelGuesses(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Settings["user.bcrypt_cost"] = slowHash
		replicas := []*Server{env.Start("user.hash_workers=8"), env.Start("user.hash_workers=8")}
		for _, identifier := range []string{"admin", "nobody"} {
			answers := Race(20, func(i int) *Response { return replicas[i%2].TryLogin(identifier, fmt.Sprint("guess ", i)) })
			Equal(t, identifier, Tally(answers), map[string]int{"INVALID_CREDENTIALS": 5, "ACCOUNT_LOCKED": 15})
		}
		replicas[0].Stop()
		env.Start().TryLogin("admin", Password).Want(403, "ACCOUNT_LOCKED")
	})
}

func TestParallelRightPasswordsAllPass(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Settings["user.bcrypt_cost"] = slowHash
		s := env.Start("user.hash_workers=8")
		guess(s.Client, "admin", 4)
		answers := Race(20, func(int) *Response { return s.TryLogin("admin", Password) })
		Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 20})
	})
}

func TestStrangerCannotLockTheOwnerOut(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("http_server.trusted_proxies=127.0.0.1")
		from := func(address string) *Client { return s.With("X-Forwarded-For", address) }
		from("192.0.2.1").Login("admin")
		from("2001:db8:0:1::a").Login("admin")

		// Strangers share one count, so changing address gains no guesses.
		for i := range 5 {
			guess(from(fmt.Sprint("198.51.100.", i)), "admin", 1)
		}
		from("192.0.2.1").Login("admin")
		from("2001:db8:0:1::b").Login("admin")
		from("2001:db8:0:2::a").TryLogin("admin", Password).Want(403, "ACCOUNT_LOCKED")

		guess(from("192.0.2.1"), "admin", 5)
		from("192.0.2.1").TryLogin("admin", Password).Want(403, "ACCOUNT_LOCKED")
		from("2001:db8:0:1::a").Login("admin")
	})
}

func TestKnownAddressesAreBounded(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("http_server.trusted_proxies=127.0.0.1")
		for i := range 23 {
			env.Advance(time.Second)
			s.With("X-Forwarded-For", fmt.Sprint("192.0.2.", i)).Login("admin")
		}
		Equal(t, "addresses kept", len(s.Column("SELECT origin FROM lk_known_origins")), 20)
		guess(s.Client, "admin", 5)
		s.With("X-Forwarded-For", "192.0.2.2").TryLogin("admin", Password).Want(403)
		s.With("X-Forwarded-For", "192.0.2.3").Login("admin")
	})
}

func TestLockStaysInItsTenant(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("auth.lockout_attempts=1")
		s.AddTenant("acme")
		guess(s.Client, "nobody", 1)
		guess(s.Client, "acme/nobody", 1)
		s.TryLogin("acme/nobody", "wrong").Want(403, "ACCOUNT_LOCKED")
	})
}
