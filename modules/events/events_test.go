package events_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/user"
)

// source stands behind a cache in place of a table, so that a test can change a
// value without telling anybody.
type source struct {
	*Server
	cache  *events.Cache[int64]
	value  atomic.Int64
	loaded func()
}

func startCache(env *Env) *source {
	s := &source{loaded: func() {}}
	s.Server = env.StartWith(fx.Invoke(func(bus *events.Bus) {
		s.cache = events.NewCache(bus, "test", 100, func(*database.Tx, string) (int64, error) {
			defer s.loaded()
			return s.value.Load(), nil
		})
	}))
	return s
}

func (s *source) get(tenantID, key string) int64 {
	value, err := s.cache.Get(context.Background(), tenantID, key)
	if err != nil {
		s.T.Error(err)
	}
	return value
}

// goStale leaves the cache holding a value for each key that is no longer true.
func (s *source) goStale(tenantID string, keys ...string) {
	Eventually(s.T, "the keys are cached", func() bool {
		for _, key := range keys {
			s.get(tenantID, key)
		}
		s.value.Add(1)
		for _, key := range keys {
			if s.current(tenantID, key) {
				return false
			}
		}
		return true
	})
}

func (s *source) current(tenantID, key string) bool { return s.get(tenantID, key) == s.value.Load() }

func (s *source) invalidate(key string) error {
	return s.Database.Write(context.Background(), "default", func(tx *database.Tx) error { return s.cache.Invalidate(tx, key) })
}

func TestChangeHoldsHereAtOnceAndElsewhereSoon(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		here, there := startCache(env), startCache(env)
		here.goStale("default", "a")
		there.goStale("default", "a", "b")
		Must(t, here.invalidate("a"))
		Equal(t, "current here", here.current("default", "a"), true)
		Eventually(t, "the change arrives", func() bool { return there.current("default", "a") })

		there.goStale("acme", "a", "b")
		Must(t, here.Database.Write(t.Context(), "acme", here.cache.InvalidateTenant))
		Eventually(t, "the tenant's change arrives", func() bool { return there.current("acme", "a") && there.current("acme", "b") })
		Eventually(t, "another tenant's entry is still served", func() bool { return !there.current("default", "b") })
	})
}

func TestSlowFillDoesNotUndoAnInvalidation(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := startCache(env)
		read, resume := make(chan struct{}), make(chan struct{})
		s.loaded = func() { close(read); <-resume }
		Race(2, func(i int) error {
			if i == 0 {
				s.get("default", "a")
				return nil
			}
			defer close(resume)
			<-read
			s.value.Add(1)
			return s.invalidate("a")
		})
		s.loaded = func() {}
		Equal(t, "current", s.current("default", "a"), true)
	})
}

func TestChangeThatCommitsOutOfOrderIsNotMissed(t *testing.T) {
	t.Parallel()
	env := Postgres(t)
	here, there := startCache(env), startCache(env)
	there.goStale("default", "slow", "fast")
	Must(t, here.Database.Write(t.Context(), "default", func(tx *database.Tx) error {
		err := errors.Join(here.cache.Invalidate(tx, "slow"), here.invalidate("fast"))
		Eventually(t, "the later change arrives", func() bool { return there.current("default", "fast") })
		return err
	}))
	Eventually(t, "the earlier change arrives", func() bool { return there.current("default", "slow") })
}

func TestCacheIsNotTrustedWithoutTheFeed(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := startCache(env)
		s.goStale("default", "a")
		s.Exec("ALTER TABLE lk_changes RENAME TO lk_mislaid")
		Eventually(t, "the server is not ready", func() bool { return s.Get("//ready").Status == 503 })
		Equal(t, "current without the feed", s.current("default", "a"), true)
		s.Get("//healthz").OK()

		s.Exec("ALTER TABLE lk_mislaid RENAME TO lk_changes")
		Eventually(t, "the server is ready", func() bool { return s.Get("//ready").Status == 200 })
		Equal(t, "current once the feed is back", s.current("default", "a"), true)
	})
}

func TestSubscriberErrorUndoesTheChange(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		refused := errors.New("refused")
		s := env.StartWith(fx.Invoke(func(bus *events.Bus) {
			events.Subscribe(bus, func(_ *database.Tx, e user.Created) error {
				if e.Email == "ada@example.com" {
					return refused
				}
				return nil
			})
		}))
		_, err := s.Users.Create(t.Context(), "default", user.NewUser{Fields: user.Fields{Email: new("ada@example.com")}})
		Equal(t, "error", errors.Is(err, refused), true)
		Equal(t, "users", s.Column("SELECT username FROM lk_users"), []string{"admin"})
	})
}
