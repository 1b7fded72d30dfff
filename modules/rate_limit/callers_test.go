package rate_limit_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

func TestRefreshAndSignOutCountAgainstTheirUser(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("rate_limit.default=6/1m")
		s.AddUser("ada")
		ada, second, ended, admin := s.Login("ada"), s.Login("ada"), s.Login("ada"), s.Login("admin")
		ended.Post("/auth/logout", nil).OK()
		env.Advance(time.Minute)

		// What proves no live session uses up the address's limit, and none of ada's.
		s.Refresh("junk").Want(401).HasHeader("X-RateLimit-Remaining", "5")
		s.Refresh(ended.RefreshToken).Want(401)
		s.Post("/auth/refresh", "{").Want(400)
		s.Post("/auth/logout", nil).Want(400)
		s.Post("/auth/logout", J{"refresh_token": "junk"}).Want(404)
		ended.Post("/auth/logout", nil).OK().HasHeader("X-RateLimit-Remaining", "0")
		s.Refresh("junk").Want(429)
		s.Post("/auth/logout", J{"refresh_token": "junk"}).Want(429)

		admin.Post("/auth/logout", nil).OK().HasHeader("X-RateLimit-Remaining", "5")
		latest := ada
		for i := range 6 {
			latest = s.SessionOf(s.Refresh(latest.RefreshToken).OK().HasHeader("X-RateLimit-Remaining", fmt.Sprint(5-i)))
		}
		s.Refresh(latest.RefreshToken).Want(429, "RATE_LIMITED")
		latest.Get("/me").Want(429)
		env.Advance(time.Minute)
		latest = s.SessionOf(s.Refresh(latest.RefreshToken).OK())

		// A thief who uses up the limit stops neither the check for theft nor a sign-out.
		Equal(t, "the thief's requests", Tally(Race(10, func(int) *Response { return latest.Get("/me") })), map[string]int{"OK": 5, "RATE_LIMITED": 5})
		s.Refresh(ada.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")
		latest.Get("/auth/verify").Want(401)
		s.Post("/auth/logout", J{"refresh_token": second.RefreshToken}).OK()
		second.Get("/auth/verify").Want(401)
	})
}

func TestRequestsThatReachNoRouteCount(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("rate_limit.default=4/1m")
	admin := s.Login("admin")
	env.Advance(time.Minute)
	admin.Get("//nowhere").Want(404).HasHeader("X-RateLimit-Remaining", "3")
	strays := map[int]func() *Response{
		404: func() *Response { return s.As("junk").Get("//nowhere") },
		405: func() *Response { return s.Get("/auth/login") },
		413: func() *Response { return s.Post("/auth/login", strings.Repeat(" ", 1<<20+1)) },
		431: func() *Response { return s.With("Cookie", strings.Repeat("x", 33<<10)).Get("/auth/me") },
	}
	for status, send := range strays {
		send().Want(status)
	}
	for _, send := range strays {
		send().Want(429, "RATE_LIMITED")
	}
	s.TryLogin("admin", Password).Want(429)
	admin.Get("/me").OK().HasHeader("X-RateLimit-Remaining", "2")
}

func guess(s *Server, address string, times, status int) {
	s.T.Helper()
	for range times {
		from(s, address).Post("/auth/access-key", J{"access_key": "wrong"}).Want(status)
	}
}

func TestFloodNeitherPushesOutNorKeepsOutFailures(t *testing.T) {
	t.Parallel()
	var hooks *traffic.Hooks
	env := SQLite(t)
	s := env.StartWith(fx.Populate(&hooks), behindProxy, "rate_limit.login=3/15m")
	guess(s, "192.0.2.1", 3, 401)
	for i := range 120_000 {
		hooks.Limiter.Take(t.Context(), "login", kit.Caller{IP: netip.AddrFrom4([4]byte{10, byte(i >> 16), byte(i >> 8), byte(i)})}, 2)
	}
	guess(s, "192.0.2.1", 1, 429)
	guess(s, "192.0.2.2", 1, 401)
	env.Advance(14 * time.Minute)
	Equal(t, "guesses from an address that came after the flood", Tally(Race(10, func(int) *Response {
		return from(s, "192.0.2.3").Post("/auth/access-key", J{"access_key": "wrong"})
	}))["RATE_LIMITED"], 7)
	from(s, "192.0.2.4").Login("admin")
	env.Advance(14 * time.Minute)
	guess(s, "192.0.2.3", 1, 429)
	env.Advance(2 * time.Minute)
	from(s, "192.0.2.3").Login("admin")
}

func TestFailuresOutliveTheirKeyInRedis(t *testing.T) {
	t.Parallel()
	env := SQLite(t).Redis()
	one, other := env.Start(behindProxy, "rate_limit.login=3/15m"), env.Start(behindProxy, "rate_limit.login=3/15m")
	guess(one, "192.0.2.1", 2, 401)
	guess(other, "192.0.2.1", 1, 401)

	options, err := goredis.ParseURL(env.Settings["redis.url"])
	Must(t, err)
	redis := goredis.NewClient(options)
	defer redis.Close()
	evicted, err := redis.Del(t.Context(), env.Settings["redis.prefix"]+"rate:login::192.0.2.1/32").Result()
	Must(t, err)
	Equal(t, "keys evicted", evicted, 1)
	guess(other, "192.0.2.1", 1, 429)
	env.Advance(15 * time.Minute)
	from(other, "192.0.2.1").Login("admin")
}

func TestALongLivedSessionCountsAgainstItsUser(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("rate_limit.default=6/1m", "auth.refresh_token_expiry=1h")
		latest := s.Login("admin")
		for range 3 {
			env.Advance(40 * time.Minute)
			latest = s.SessionOf(s.Refresh(latest.RefreshToken).OK())
		}
		for range 6 {
			s.Refresh("junk")
		}
		s.Refresh("junk").Want(429)
		latest = s.SessionOf(s.Refresh(latest.RefreshToken).OK().HasHeader("X-RateLimit-Remaining", "4"))
		for range 2 { // The second counts against the address, and has succeeded all the same.
			s.Post("/auth/logout", J{"refresh_token": latest.RefreshToken}).OK()
		}
	})
}
