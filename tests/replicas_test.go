package tests

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// promised waits out the second within which a change must hold everywhere. A
// replica that is slow stops trusting its caches, so load cannot fail this.
func promised() { time.Sleep(time.Second) }

func serveTogether(env *Env, n int, settings ...string) []*process {
	env.T.Helper()
	replicas := make([]*process, n)
	for i := range replicas {
		replicas[i] = command(env.T, env.With(append(settings, "user.default_admin_password="+Password)...), "serve").start()
	}
	for _, p := range replicas {
		p.listen()
	}
	return replicas
}

func checkChangesReachEveryReplica(t *testing.T, replicas []*process) {
	t.Helper()
	first, second, third := replicas[0], replicas[1], replicas[2]
	admin := first.Login("admin")
	sessions := map[string]*Session{}
	for _, name := range []string{"leaver", "disabled", "demoted"} {
		admin.Post("/user", J{"email": name + "@example.com", "password": Password, "roles": []string{"admin"}}).Want(201)
		sessions[name] = first.Login(name + "@example.com")
		for _, p := range replicas {
			p.As(sessions[name].AccessToken).Get("/users").OK()
		}
	}
	third.As(sessions["leaver"].AccessToken).Post("/auth/logout", nil).OK()
	second.As(admin.AccessToken).Put("/user/"+sessions["disabled"].UserID, J{"status": "suspended"}).OK()
	admin.Delete("/user/" + sessions["demoted"].UserID + "/role/admin").OK()
	promised()
	for _, p := range replicas {
		for name, want := range map[string]string{"leaver": "SESSION_NOT_FOUND", "disabled": "ACCOUNT_DISABLED", "demoted": "INSUFFICIENT_PERMISSIONS"} {
			Equal(t, name, p.As(sessions[name].AccessToken).Get("/users").Outcome(), want)
		}
	}
}

func TestThreeReplicas(t *testing.T) {
	t.Parallel()
	replicas := serveTogether(Postgres(t).Redis(), 3, "rate_limit.login=7/15m")
	checkChangesReachEveryReplica(t, replicas)
	for i := range 5 {
		replicas[i%3].TryLogin("leaver@example.com", "wrong").Want(401)
	}
	replicas[2].TryLogin("leaver@example.com", Password).Want(403, "ACCOUNT_LOCKED")
	replicas[0].TryLogin("nobody", "wrong").Want(401)
	replicas[1].TryLogin("nobody", "wrong").Want(401)
	replicas[2].TryLogin("admin", Password).Want(429, "RATE_LIMITED")
}

// pgBouncer returns a URL of the Env's database through a pooler in transaction mode.
func pgBouncer(env *Env) string {
	t := env.T
	t.Helper()
	program := tool(t, "pgbouncer")
	env.SuperuserURL() // The pooler passes on no search_path, so the Env needs its own role.
	u, err := url.Parse(env.Settings["database.url"])
	Must(t, err)
	password, _ := u.User.Password()
	address := closedPort(t)
	_, port, _ := net.SplitHostPort(address)
	args := []string{WriteFile(t, "pgbouncer.ini", fmt.Sprintf("[databases]\npooled = host=%s port=%s dbname=%s user=%s password=%s\n"+
		"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %s\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\ndefault_pool_size = 5\n",
		u.Hostname(), cmp.Or(u.Port(), "5432"), u.Path[1:], u.User.Username(), password, port))}
	if os.Geteuid() == 0 { // It refuses to run as root.
		args = append([]string{"--user", "nobody"}, args...)
	}
	pooler := command(t, nil, args...).of(program).start()
	Eventually(t, "PgBouncer listens", func() bool { return strings.Contains(pooler.stderr.String(), "process up") })
	return "postgres://anybody@" + address + "/pooled?sslmode=disable"
}

func TestFiveReplicasStartTogetherThroughPgBouncer(t *testing.T) {
	Full(t)
	t.Parallel()
	env := Postgres(t)
	inbox := env.Mail()
	replicas := serveTogether(env, 5, "database.url="+pgBouncer(env))
	checkChangesReachEveryReplica(t, replicas)
	replicas[3].Get("//.well-known/jwks.json").Has("keys.#", "1")
	replicas[4].Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Want(201)
	inbox.Take("ada@example.com", "Verify")
	for _, p := range replicas {
		p.terminate()
		Lacks(t, "the log", p.stderr.String(), "SQLSTATE")
	}
}

var cuts = map[string]cableState{"closed": closed, "silent": silent}

func TestReplicaCutOffFromPostgres(t *testing.T) {
	t.Parallel()
	for name, cut := range cuts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			env := Postgres(t)
			line := newCable(t, env.Settings["database.url"], "5432")
			healthy, cutOff := serve(env), serve(env, "database.url="+line.url)
			ended, live := healthy.Login("admin"), healthy.Login("admin")
			for _, session := range []*Session{ended, live} {
				cutOff.As(session.AccessToken).Get("/auth/me").OK()
			}

			line.set(cut)
			ended.Post("/auth/logout", nil).OK()
			promised()
			cutOff.As(ended.AccessToken).Get("/auth/me").Want(503, "UNAVAILABLE")
			cutOff.Get("//ready").Want(503)
			cutOff.Get("//healthz").OK()
			cutOff.TryLogin("admin", Password).Want(503, "UNAVAILABLE")
			cutOff.Refresh(live.RefreshToken).Want(503, "UNAVAILABLE")

			line.set(whole)
			Eventually(t, "the replica recovers", func() bool {
				return cutOff.Get("//ready").Status == 200 && cutOff.TryLogin("admin", Password).Status == 200
			})
			cutOff.As(ended.AccessToken).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
			cutOff.As(live.AccessToken).Get("/auth/me").OK()
		})
	}
}

func TestReplicaCutOffFromRedis(t *testing.T) {
	t.Parallel()
	for name, cut := range cuts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			env := Postgres(t).Redis()
			env.Settings["rate_limit.mail"], env.Settings["rate_limit.register"] = "3/1h", "2/1h"
			line := newCable(t, env.Settings["redis.url"], "6379")
			healthy, cutOff := serve(env), serve(env, "redis.url="+line.url)
			ended := healthy.Login("admin")
			cutOff.As(ended.AccessToken).Get("/auth/me").OK()
			forgot := func() *Response { return cutOff.Post("/auth/password/forgot", J{"email": "a@example.com"}) }
			forgot().OK()

			line.set(cut)
			ended.Post("/auth/logout", nil).OK()
			promised()
			cutOff.As(ended.AccessToken).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
			cutOff.Get("//ready").OK()
			cutOff.Login("admin")
			Equal(t, "outcomes", Tally(Race(10, func(int) *Response { return forgot() })), map[string]int{"OK": 2, "RATE_LIMITED": 8})
			Equal(t, "warnings", strings.Count(cutOff.stderr.String(), "limits by itself"), 1)

			line.set(whole)
			Eventually(t, "Redis is back", func() bool { return strings.Contains(cutOff.stderr.String(), "Redis is back") })
			for range 2 {
				healthy.Post("/auth/register", nil).Want(400)
			}
			cutOff.Post("/auth/register", nil).Want(429)
		})
	}
}
