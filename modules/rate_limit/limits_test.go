package rate_limit_test

import (
	"fmt"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const behindProxy = "http_server.trusted_proxies=127.0.0.1"

func from(s *Server, address string) *Client { return s.With("X-Forwarded-For", address) }

func TestOnlyFailedSignInsCount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start(behindProxy, "rate_limit.login=5/15m")
		s.AddUser("ada")
		office := from(s, "192.0.2.1")
		Equal(t, "right passwords", Tally(Race(20, func(int) *Response { return office.TryLogin("admin", Password) })), map[string]int{"OK": 20})
		key := office.Login("admin").Post("/me/access-key", J{"name": "CI"}).Text("key")
		for i := range 5 {
			office.TryLogin("ada", "wrong").Want(401).HasHeader("X-RateLimit-Limit", "5", "X-RateLimit-Remaining", fmt.Sprint(4-i))
		}
		office.TryLogin("ada", Password).Want(403, "ACCOUNT_LOCKED")
		office.TryLogin("admin", Password).Want(429, "RATE_LIMITED").HasHeader("Retry-After", "900")
		office.Post("/auth/access-key", J{"access_key": key}).Want(429)
		elsewhere := from(s, "192.0.2.2").Login("admin")
		elsewhere.With("X-Forwarded-For", "192.0.2.1").Put("/me/email", J{"new_email": "a@example.com", "password": Password}).Want(429)
		env.Advance(15 * time.Minute)
		office.Login("admin")

		answers := Race(20, func(i int) *Response {
			return from(s, fmt.Sprint("2001:db8::", i)).TryLogin(fmt.Sprint("nobody", i), "wrong")
		})
		Equal(t, "guesses from one /64", Tally(answers), map[string]int{"INVALID_CREDENTIALS": 5, "RATE_LIMITED": 15})
		from(s, "2001:db8:0:1::1").Login("admin")
	})
}

func TestClasses(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("rate_limit.register=2/1h", "rate_limit.mail=3/1h", "rate_limit.default=10/1m")
	s.AddUser("ada")
	admin, ada := s.Login("admin"), s.Login("ada")
	passes := func(call func(c *Client, i int) *Response, c *Client) int {
		// The header is forged, since no proxy is trusted.
		return 20 - Tally(Race(20, func(i int) *Response { return call(c.With("X-Forwarded-For", fmt.Sprint("192.0.2.", i)), i) }))["RATE_LIMITED"]
	}
	get := func(path string) func(*Client, int) *Response {
		return func(c *Client, _ int) *Response { return c.Get(path) }
	}
	post := func(path string) func(*Client, int) *Response {
		return func(c *Client, i int) *Response {
			return c.Post(path, J{"email": fmt.Sprint(i, "@example.com"), "password": Password})
		}
	}
	env.Advance(time.Minute)
	Equal(t, "requests let through", []int{
		passes(post("/auth/register"), s.Client), passes(post("/auth/password/forgot"), s.Client),
		passes(get("/me"), admin.Client), passes(get("/me"), ada.Client), passes(get("/me"), s.As("junk")),
		passes(get("/auth/verify"), admin.Client), passes(get("//.well-known/jwks.json"), s.Client), passes(get("//ready"), s.Client),
	}, []int{2, 3, 10, 10, 10, 20, 20, 20})
	admin.Get("/auth/verify").HasHeader("X-RateLimit-Limit", "")

	env.Advance(time.Minute)
	program := s.SessionOf(s.Post("/auth/access-key", J{"access_key": ada.Post("/me/access-key", J{"name": "CI"}).Text("key")}).OK())
	Equal(t, "a key's requests", passes(get("/me"), program.Client), 10)
	ada.Get("/me").OK()
	env.Advance(time.Minute)
	Equal(t, "right passwords", passes(func(c *Client, _ int) *Response { return c.TryLogin("ada", Password) }, s.Client), 10)

	off := env.Start("rate_limit.default=1/1m", "rate_limit.enabled=false")
	Equal(t, "with limits off", passes(get("/me"), off.As(admin.AccessToken)), 20)
}

func TestReplicasShareLimitsThroughRedis(t *testing.T) {
	t.Parallel()
	env := SQLite(t).Redis()
	replicas := []*Server{env.Start("rate_limit.mail=7/1h"), env.Start("rate_limit.mail=7/1h")}
	answers := Race(20, func(i int) *Response { return replicas[i%2].Post("/auth/password/forgot", J{"email": "a@example.com"}) })
	Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 7, "RATE_LIMITED": 13})
}

func TestTheGeneralLimitIsSharedInBatches(t *testing.T) {
	t.Parallel()
	env := SQLite(t).Redis()
	replicas := []*Server{env.Start("rate_limit.default=100/1h"), env.Start("rate_limit.default=100/1h")}
	admin := replicas[0].Login("admin")
	passed := 0
	for i := range 200 {
		if replicas[i%2].As(admin.AccessToken).Get("/auth/me").Outcome() == "OK" {
			passed++
		}
	}
	if passed < 96 || passed > 108 { // Each reports five at a time.
		t.Errorf("%d requests passed a limit of 100", passed)
	}
}
