package user_test

import (
	"context"
	"fmt"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func TestAStoredUserKeepsEveryField(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		Must(t, env.Start().Database.Write(t.Context(), "default", func(tx *database.Tx) error {
			for seed := range uint64(50) {
				stored, loaded, err := user.StoreAndLoad(tx, seed, fmt.Sprint("u", seed))
				Must(t, err)
				Equal(t, "the user", loaded, stored)
			}
			return nil
		}))
	})
}

func newUser(c *Client, name string, roles ...string) *Response {
	body := J{"email": name + "@example.com"}
	if roles != nil {
		body["roles"] = roles
	}
	return c.Post("/user", body)
}

func TestNewUsersRaceForNamesAndCappedRoles(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		replicas := []*Server{env.Start(), env.Start()}
		admin := replicas[0].Login("admin")
		at := func(i int) *Client { return replicas[i%2].As(admin.AccessToken) }
		admin.Post("/role", J{"key": "seat", "max_users": 3}).Want(201)

		Equal(t, "different people", Tally(Race(16, func(i int) *Response { return newUser(at(i), fmt.Sprint("free", i)) })), map[string]int{"OK": 16})
		Equal(t, "a capped role", Tally(Race(16, func(i int) *Response { return newUser(at(i), fmt.Sprint("seat", i), "seat") })), map[string]int{"OK": 3, "ROLE_FULL": 13})
		Equal(t, "one username", Tally(Race(16, func(i int) *Response {
			return at(i).Post("/user", J{"email": fmt.Sprint("ada", i, "@example.com"), "username": []string{"ada", "Ada"}[i/8]})
		})), map[string]int{"OK": 1, "USERNAME_EXISTS": 15})
		Equal(t, "audit entries", replicas[0].Column("SELECT count(*) FROM lk_audit_logs WHERE action_type = 'user.create' AND actor_id <> ''"), []string{"20"})
	})
}

// hold keeps a transaction open after work, until the returned function commits it.
func hold(s *Server, work func(*database.Tx) error) (commit func()) {
	held, release, done := make(chan error), make(chan struct{}), make(chan error)
	go func() {
		done <- s.Database.Write(context.Background(), "default", func(tx *database.Tx) error {
			held <- work(tx)
			<-release
			return nil
		})
	}()
	Must(s.T, <-held)
	return func() {
		close(release)
		Must(s.T, <-done)
	}
}

func awaitWaiter(s *Server) {
	Eventually(s.T, "a request waits for the lock", func() bool {
		return s.Column(`SELECT count(*) FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE locktype = 'advisory' AND NOT granted AND usename = current_user`)[0] != "0"
	})
}

func TestANewUserWaitsForOtherChangesButNotForOtherNewUsers(t *testing.T) {
	t.Parallel()
	s := Postgres(t).Start()
	second := s.AddUser("second", "admin")
	admin, demoted := s.Login("admin"), s.Login("second")

	commit := hold(s, func(tx *database.Tx) error {
		if err := pipeline.In(tx).Share(authority.Lock); err != nil {
			return err
		}
		return pipeline.In(tx).Run()
	})
	newUser(admin.Client, "beside").Want(201)
	changed := make(chan *Response)
	go func() { changed <- admin.Post("/role", J{"key": "late"}) }()
	awaitWaiter(s)
	commit()
	(<-changed).Want(201)

	commit = hold(s, func(tx *database.Tx) error { return s.Users.RemoveRole(tx.Context(), "default", second.ID, "admin") })
	go func() { changed <- newUser(demoted.Client, "planted") }()
	awaitWaiter(s)
	commit()
	(<-changed).Want(403, "INSUFFICIENT_PERMISSIONS")
}

func TestAComposersSubscriberHasTheWholeLock(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.StartWith(fx.Invoke(func(bus *events.Bus, users *user.UserManager) {
			events.Subscribe(bus, func(tx *database.Tx, e user.Created) error {
				var seats int64
				if err := tx.Table("lk_users").Count(&seats).Error; err != nil || seats > 6 {
					return kit.ErrForbidden.WithCause(err)
				}
				if seats == 1 { // The first administrator.
					return nil
				}
				return users.AssignRole(tx.Context(), tx.TenantID(), e.UserID, "admin")
			})
		}))
		admin := s.Login("admin")
		Equal(t, "outcomes", Tally(Race(16, func(i int) *Response { return newUser(admin.Client, fmt.Sprint("u", i)) })), map[string]int{"OK": 5, kit.ErrForbidden.Code: 11})
	})
}

func TestATakenNameDoesNotWaitForItsHolder(t *testing.T) {
	t.Parallel()
	s := Postgres(t).Start()
	ada := s.AddUser("ada")
	defer hold(s, func(tx *database.Tx) error {
		_, err := s.Users.RecordSignIn(tx, ada.ID, user.FirstCredential)
		return err
	})()
	Equal(t, "her address", code(create(s, "ada@example.com", "", "")), "EMAIL_EXISTS")
	Equal(t, "her username", code(create(s, "other@example.com", "ada", "")), "USERNAME_EXISTS")
}
