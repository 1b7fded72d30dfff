package user_test

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func create(s *Server, email, username, password string) error {
	in := user.NewUser{Password: password}
	in.Email, in.Username = &email, &username
	_, err := s.Users.Create(s.T.Context(), "default", in)
	return err
}

func code(err error) string {
	if refusal, ok := errors.AsType[*kit.Error](err); ok {
		return refusal.Code
	}
	return fmt.Sprint(err)
}

func TestIdentifiersAsPeopleTypeThem(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		Must(t, create(s, " Zoë+news@Bücher.example ", "Σωκράτης", Password))
		for _, typed := range []string{
			"zoë+news@bücher.example", "ZOE\u0308+NEWS@BU\u0308CHER.EXAMPLE\u00A0", "zoë+news@xn--bcher-kva.example", "ΣΩΚΡΆΤΗΣ", "\u200Fσωκράτησ\n",
		} {
			s.TryLogin(typed, Password).OK().Has("user.email", "Zoë+news@Bücher.example", "user.username", "Σωκράτης")
		}
		for _, other := range []string{"zoë@bücher.example", "zoe+news@bücher.example", "zoë+news@bucher.example", "аdmin", "admın"} {
			s.TryLogin(other, Password).Want(401)
		}
		Equal(t, "same address", code(create(s, "ZOË+NEWS@xn--bcher-kva.example", "", Password)), "EMAIL_EXISTS")
		Equal(t, "same username", code(create(s, "other@example.com", "σωκράτης", Password)), "USERNAME_EXISTS")
		Must(t, create(s, "first@example.com", "", Password))
		Must(t, create(s, "second@example.com", "", Password))
	})
}

func TestPasswordsAsPeopleTypeThem(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		s := env.Start()
		Must(t, create(s, "ada@example.com", "ada", " cafe\u0301 비밀번호 🔑 "))
		s.TryLogin("ada", " café \u1107\u1175밀번호 🔑 ").OK()
		for _, other := range []string{"café 비밀번호 🔑", " CAFÉ 비밀번호 🔑 ", " cafe 비밀번호 🔑 ", " ｃafé 비밀번호 🔑 "} {
			s.TryLogin("ada", other).Want(401)
		}
	})
}

func TestOneAddressMakesOneAccount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		counts := map[string]int{}
		for _, err := range Race(20, func(i int) error { return create(s, []string{"Ada@Example.com", "ada@example.com"}[i%2], "", "") }) {
			counts[code(err)]++
		}
		Equal(t, "outcomes", counts, map[string]int{"<nil>": 1, "EMAIL_EXISTS": 19})
	})
}

func TestCreateNamesEveryBadField(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	refusal, _ := errors.AsType[*kit.Error](create(s, "not an address", "a@b", "short"))
	Equal(t, "code", refusal.Code, "VALIDATION_ERROR")
	Equal(t, "details", refusal.Details, []kit.Detail{
		{Field: "email", Code: "VALIDATION_ERROR", Message: "email must be an address such as ada@example.com"},
		{Field: "username", Code: "VALIDATION_ERROR", Message: "username must not hold @"},
		{Field: "password", Code: "WEAK_PASSWORD", Message: "Password must be at least 8 characters"},
	})
	Equal(t, "a common password", code(create(s, "ada@example.com", "", "Password123")), "WEAK_PASSWORD")
}

func TestHashIsUpgradedAtSignIn(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		var first *Session
		previous := "$2a$04$"
		env.Start("user.password_hash=bcrypt", "user.bcrypt_cost=4").Stop()
		for _, step := range [][]string{
			{"$2a$05$", "user.password_hash=bcrypt", "user.bcrypt_cost=5"},
			{"$argon2id$v=19$m=19456,t=2,p=1$"},
			{"$2a$04$", "user.password_hash=bcrypt", "user.bcrypt_cost=4"},
		} {
			s := env.Start(step[1:]...)
			hash := func() string { return s.Column("SELECT password_hash FROM lk_users")[0] }
			s.TryLogin("admin", "wrong").Want(401)
			Contains(t, hash(), previous)
			Equal(t, "parallel sign-ins", Tally(Race(4, func(int) *Response { return s.TryLogin("admin", Password) })), map[string]int{"OK": 4})
			upgraded := hash()
			Contains(t, upgraded, step[0])
			if session := s.Login("admin"); first == nil {
				first = session
			}
			Equal(t, "a current hash", hash(), upgraded)
			s.As(first.AccessToken).Get("/auth/me").OK()
			previous = step[0]
			s.Stop()
		}
	})
}

func TestNoPasswordIsCut(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		long := strings.Repeat("seven 7", 15)
		Must(t, create(env.Start(), "long@example.com", "long", long))

		s := env.Start("user.password_hash=bcrypt", "user.bcrypt_cost=4")
		for range 2 {
			s.TryLogin("long", long).OK()
			s.TryLogin("long", long[:72]).Want(401)
		}
		Contains(t, create(s, "ada@example.com", "ada", long[:73]).Error(), "at most 72 bytes")
		Must(t, create(s, "ada@example.com", "ada", long[:72]))
		s.TryLogin("ada", long[:72]).OK()
		s.TryLogin("ada", long[:73]).Want(401)
	})
}

func TestFullHashQueueIs503AndCountsNoFailure(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Shipped()
		s := env.Start("user.hash_workers=1", "user.hash_queue=0", "auth.lockout_attempts=1")
		admin := s.Login("admin")
		Eventually(t, "a sign-in finds the queue full", func() (full bool) {
			for _, r := range Race(10, func(int) *Response { return s.TryLogin("admin", Password) }) {
				if r.Status != 200 {
					r.Want(503, "UNAVAILABLE").HasHeader("Retry-After", "1")
					full = true
				}
			}
			return full
		})
		admin.Get("/auth/me").OK()
		s.Login("admin")
	})
}

var printedPassword = regexp.MustCompile(`Password: (\S+)`)

func TestFirstAdminIsMadeOnce(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Empty().Start("user.create_default_admin=false")
		Equal(t, "users", len(s.Column("SELECT id FROM lk_users")), 0)
		s.Stop()

		s = env.Start("user.default_admin_password=")
		Contains(t, s.Console.String(), "latchkey user set-password admin", s.URL)
		password := printedPassword.FindStringSubmatch(s.Console.String())[1]
		s.TryLogin("admin", password).OK().Has("user.email_verified", "true")
		Lacks(t, "the log", s.Log.String(), password)

		s.Exec("DELETE FROM lk_users")
		s.Stop()
		s = env.Start("user.default_admin_password=")
		Equal(t, "users", len(s.Column("SELECT id FROM lk_users")), 0)
		Lacks(t, "the console", s.Console.String(), "Password")
	})
}

func TestFirstAdminYieldsToAUserOfThatName(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.Start("user.create_default_admin=false").AddUser("Admin")
		s := env.Start("user.default_admin_password=")
		s.TryLogin("admin", Password).OK().Has("user.roles", `["user"]`)
		Lacks(t, "the console", s.Console.String(), "Password")
	})
}
