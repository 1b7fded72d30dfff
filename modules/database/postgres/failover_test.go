//go:build unix

package postgres_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

// promised waits out the second within which a change must hold everywhere. A
// replica that is slow stops trusting its caches, so load cannot fail this.
func promised() { time.Sleep(time.Second) }

// failover is a primary, its standby, and a server for each way of reaching them by one address.
type failover struct {
	*Env
	primary, standby *cluster
	address          *address
	pooler           string
	inbox            *MailServer
	servers          map[string]*Server
}

func (f *failover) await(status int) {
	f.T.Helper()
	for name, s := range f.servers {
		Eventually(f.T, fmt.Sprint(name, " answers /ready with ", status), func() bool { return s.Get("//ready").Status == status })
	}
}

// cached signs in, and has every server check the token.
func (f *failover) cached(at *Server) *Session {
	f.T.Helper()
	session := at.Login("admin")
	for _, s := range f.servers {
		Eventually(f.T, "the token is known", func() bool { return s.As(session.AccessToken).Get("/auth/me").Status == 200 })
	}
	return session
}

func (f *failover) catchUp() {
	f.T.Helper()
	place := f.primary.admin("SELECT pg_current_wal_lsn()")
	Eventually(f.T, "the standby has caught up", func() bool { return f.standby.admin("SELECT pg_last_wal_replay_lsn() >= '"+place+"'") == "t" })
}

func (f *failover) recovers(phase string) {
	f.T.Helper()
	f.await(200)
	for name, s := range f.servers {
		// A pooler's connections to the old server are found out one by one.
		Eventually(f.T, name+" writes again", func() bool {
			return Tally(Race(8, func(int) *Response { return s.TryLogin("admin", Password) }))["OK"] == 8
		})
		works(s, f.inbox, phase+"."+name)
	}
}

func TestFailover(t *testing.T) {
	t.Parallel()
	f := &failover{primary: newCluster(t)}
	f.primary.admin("CREATE ROLE latchkey LOGIN", "CREATE DATABASE latchkey OWNER latchkey")
	f.standby, f.address = f.primary.newStandby(), newAddress(f.primary)
	f.pooler = pgBouncer(t, "latchkey", f.address.port, "admin_users = latchkey")
	fixed, moving := f.primary.url("latchkey", "latchkey"), urlOf("latchkey", f.address.port, "latchkey")
	f.Env = envOn(t, fixed)
	f.inbox = f.Mail()
	f.servers = map[string]*Server{
		"direct":     f.Start("database.url=" + moving),
		"any":        f.Start("database.url=" + moving + "&target_session_attrs=any"),
		"pooler":     f.Start("database.url=" + urlOf("latchkey", f.pooler, "latchkey")),
		"url":        f.Start("database.url="+moving, "database.direct_url="+fixed),
		"direct_url": f.Start("database.direct_url=" + moving),
	}

	f.catchUp()
	for _, wish := range []string{"any", "standby", "prefer-standby", "read-only"} {
		both := envOn(t, strings.Replace(fixed, "@", "@127.0.0.1:"+f.standby.port+",", 1)+"&target_session_attrs="+wish)
		_, err := both.Command("keys", "rotate")
		Must(t, err)
	}
	f.leadToStandby(moving)
	f.fence()
	f.promote()
}

func (f *failover) leadToStandby(moving string) {
	t := f.T
	healthy := f.Start()
	defer healthy.Stop()
	ended, live := f.cached(healthy), f.cached(healthy)
	f.catchUp()
	f.standby.admin("SELECT pg_wal_replay_pause()")
	f.address.target.Store(f.standby)
	f.address.cut()
	ended.Post("/auth/logout", nil).OK()
	promised()
	f.await(503)
	for name, s := range f.servers {
		if name == "direct_url" { // Its requests still reach the primary.
			s.As(ended.AccessToken).Get("/auth/me").Want(401)
			continue
		}
		s.As(ended.AccessToken).Get("/auth/me").Want(503, "UNAVAILABLE")
		s.TryLogin("admin", Password).Want(503, "UNAVAILABLE")
		s.Refresh(live.RefreshToken).Want(503, "UNAVAILABLE")
	}
	_, err := envOn(t, moving).Command("migrate")
	Contains(t, fmt.Sprint(err), "read-only", "standby")
	for _, setting := range []string{"database.url=", "database.direct_url="} {
		_, err = f.TryStart(app.Modules(), "database.direct_url="+f.Settings["database.url"], setting+moving)
		Contains(t, fmt.Sprint(err), "read-only", "standby")
	}

	f.address.target.Store(f.primary)
	healthy.Stop() // So that the others have to run the jobs.
	f.recovers("back")
	for _, s := range f.servers {
		s.As(ended.AccessToken).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		s.As(live.AccessToken).Get("/auth/me").OK()
	}
	Eventually(t, "nothing is connected to the standby", func() bool {
		Race(8, func(int) *Response { return f.servers["pooler"].TryLogin("admin", Password) })
		return f.standby.admin("SELECT count(*) FROM pg_stat_activity WHERE usename = 'latchkey'") == "0"
	})
	f.standby.admin("SELECT pg_wal_replay_resume()")
}

// fence makes the primary read-only under its open connections.
func (f *failover) fence() {
	session := f.cached(f.servers["direct"])
	f.primary.admin("ALTER SYSTEM SET default_transaction_read_only = on", "SELECT pg_reload_conf()")
	f.await(503)
	promised() // Until then a token may be checked from the caches.
	for _, s := range f.servers {
		s.As(session.AccessToken).Get("/auth/me").Want(503, "UNAVAILABLE")
		s.Refresh(session.RefreshToken).Want(503, "UNAVAILABLE")
	}
	f.primary.admin("ALTER SYSTEM RESET default_transaction_read_only", "SELECT pg_reload_conf()")
	f.recovers("unfenced")
}

// promote moves to a standby that is far behind in transaction ids. The pooler hides the move from its clients.
func (f *failover) promote() {
	t := f.T
	for _, name := range []string{"url", "direct_url"} {
		f.servers[name].Stop()
		delete(f.servers, name)
	}
	ended := f.cached(f.servers["direct"])
	f.catchUp()
	f.standby.admin("ALTER SYSTEM SET primary_conninfo = ''", "SELECT pg_reload_conf()")
	Eventually(t, "replication stops", func() bool { return f.standby.admin("SELECT count(*) FROM pg_stat_wal_receiver") == "0" })
	f.primary.admin("DO $$ BEGIN FOR i IN 1..5000 LOOP PERFORM pg_current_xact_id(); COMMIT; END LOOP; END $$")
	lost := f.cached(f.servers["direct"])
	Equal(t, "promoted", f.standby.admin("SELECT pg_promote()"), "t")

	console := urlOf("latchkey", f.pooler, "pgbouncer")
	query(t, console, "PAUSE")
	f.address.target.Store(f.standby)
	query(t, console, "RESUME")
	f.primary.kill()

	f.Start("database.url="+f.standby.url("latchkey", "latchkey")).As(ended.AccessToken).Post("/auth/logout", nil).OK()
	promised()
	f.recovers("promoted")
	for _, s := range f.servers {
		s.As(ended.AccessToken).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		s.As(lost.AccessToken).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
	}
}
