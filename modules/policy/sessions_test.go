package policy_test

import (
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestMaxSessionsHoldsUnderParallelSignIns(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, replica := start(env, "policy.max_sessions=3"), start(env, "policy.max_sessions=3")
		s.AddUser("ada")
		answers := Race(20, func(i int) *Response { return []*site{s, replica}[i%2].TryLogin("ada", Password) })
		Equal(t, "sign-ins", Tally(answers), map[string]int{"OK": 20})
		for i, r := range answers {
			answers[i] = s.Refresh(r.Text("token.refresh_token"))
		}
		Equal(t, "refreshes", Tally(answers), map[string]int{"OK": 3, "INVALID_REFRESH_TOKEN": 17})
	})
}

func TestMaxSessionsSparesWhatASignInIsFor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.max_sessions=2")
		s.AddUser("ada")
		phone, laptop := s.Login("ada"), s.Browse("ada")
		tokens := s.grant(laptop, "openid")
		key := phone.Post("/me/access-key", J{"name": "CI"}).Text("key")
		s.Post("/auth/access-key", J{"access_key": key}).OK()
		signInOnPage(laptop.Open("/account/login"), "ada").On("/account/")
		phone.Get("/auth/me").OK()
		s.token("grant_type", "refresh_token", "refresh_token", tokens.Text("refresh_token")).OK()
		s.Login("ada")
		phone.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		Equal(t, "the newer session", signedIn(laptop), true)
	})
}

func TestOnlyARedeemedCodeCountsTowardMaxSessions(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.max_sessions=1")
		s.AddUser("ada")
		v := s.Browse("ada")
		refresh := func(tokens *Response) *Response {
			return s.token("grant_type", "refresh_token", "refresh_token", tokens.Text("refresh_token"))
		}
		first, codes := s.grant(v, "openid offline_access"), make([]string, 20)
		for i := range codes {
			codes[i] = codeOf(authorize(v, "openid offline_access"))
		}
		first = refresh(first).OK()
		var alive int
		for _, tokens := range append(Race(20, func(i int) *Response { return s.token("grant_type", "authorization_code", "code", codes[i]) }), first) {
			if refresh(tokens.OK()).Status == 200 {
				alive++
			}
		}
		Equal(t, "live grants", alive, 1)
	})
}

func TestAnIdleLimitSeldomWrites(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s, replica := start(env, "policy.session_idle=30m"), start(env, "policy.session_idle=30m")
		s.AddUser("ada")
		v := s.Browse("ada")
		check := func(at *site) int { return at.With("Cookie", v.Cookies()).Get("/auth/verify").Status }
		Equal(t, "the replica", check(replica), 200)
		s.Settle()
		changes, written := s.Column("SELECT entry FROM lk_changes"), map[string]bool{}
		for range 300 {
			env.Advance(3 * time.Second)
			Equal(t, "a check", check(s), 200)
			written[s.Column("SELECT coalesce(CAST(last_used_at AS text), '') FROM lk_sessions")[0]] = true
		}
		Equal(t, "writes in 15 minutes", len(written)-1, 5)
		Equal(t, "the change feed", s.Column("SELECT entry FROM lk_changes"), changes)

		env.Advance(29 * time.Minute)
		Equal(t, "a replica that has not seen the use", check(replica), 200)
		env.Advance(30 * time.Minute)
		Equal(t, "an idle session", check(s), 401)
		s.set(J{"session_idle": 0})
		Equal(t, "with the limit lifted", check(s), 401)
	})
}

func TestALowerIdleLimitSparesSessionsInUse(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.session_idle=8h")
		s.AddUser("ada")
		idle := s.Browse("ada")
		env.Advance(time.Hour)
		busy := s.Browse("ada")
		env.Advance(4 * time.Minute)
		Equal(t, "a use that is not noted", signedIn(busy), true)
		s.set(J{"session_idle": "3m"})
		env.Advance(2 * time.Minute)
		Equal(t, "the busy and the idle browser", []bool{signedIn(busy), signedIn(idle)}, []bool{true, false})
	})
}

func TestALowerIdleLimitRenewsNoSession(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.session_idle=8h")
		s.AddUser("ada")
		early := s.Browse("ada")
		env.Advance(time.Hour)
		late := s.Browse("ada")
		env.Advance(59 * time.Minute)
		s.set(J{"session_idle": "2h"})
		env.Advance(30 * time.Minute)
		Equal(t, "the early and the late browser", []bool{signedIn(early), signedIn(late)}, []bool{false, true})
	})
}

func TestLimitsReachOpenSessionsAndTheirGrants(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		ada := s.AddUser("ada")
		old, v := s.Login("ada"), s.Browse("ada")
		env.Advance(2 * time.Hour)
		tokens := s.grant(v, "openid")
		renew := func() int {
			tokens = s.token("grant_type", "refresh_token", "refresh_token", tokens.Text("refresh_token"))
			return tokens.Status
		}

		// Idling counts from when the limit is set, and the use of an application counts for its browser.
		s.set(J{"session_idle": "10m"})
		for range 3 {
			env.Advance(6 * time.Minute)
			Equal(t, "a refresh", renew(), 200)
		}
		tokens.Has("expires_in", "300")
		Equal(t, "the browser", signedIn(v), true)
		s.Login("admin").Get("/user/"+ada.ID+"/sessions").Has("total", "2")
		s.set(J{"session_idle": nil})
		s.Refresh(old.RefreshToken).Want(401, "INVALID_REFRESH_TOKEN")

		young := s.Login("ada")
		s.set(J{"session_max_age": "1h"})
		s.set(J{"session_max_age": "3h"})
		Equal(t, "an old browser", signedIn(v), false)
		Equal(t, "its young grant", renew(), 400)
		env.Advance(175 * time.Minute)
		last := s.Refresh(young.RefreshToken).OK().Has("token.expires_in", "300")
		Equal(t, "the session's end", last.Text("token.refresh_expires_at"), last.Text("token.expires_at"))
	})
}

func TestEverybodyCanBeSignedOut(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		s.AddUser("ada")
		s.AddTenant("acme")
		s.AddUser("acme/bob")
		ada, bob, v, admin, other := s.Login("ada"), s.Login("acme/bob"), s.Browse("ada"), s.Login("admin"), s.Login("admin")
		offline := s.grant(v, "openid offline_access")
		ada.Get("/auth/me").OK()
		admin.Put("/user/"+s.AddUser("cy").ID, J{"must_change_password": true}).OK()
		reset := s.TryLogin("cy", Password).Want(403, "PASSWORD_CHANGE_REQUIRED").Text("reset_token")
		admin.Delete("/sessions").OK().Has("ended", "4")
		s.Post("/auth/password/reset", J{"token": reset, "new_password": "another fine password"}).Want(400, "TOKEN_INVALID")
		ada.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		other.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		Equal(t, "the browser", signedIn(v), false)
		s.token("grant_type", "refresh_token", "refresh_token", offline.Text("refresh_token")).Want(400)
		bob.Get("/auth/me").OK()
		admin.Get("/audit-logs?action_type=session.all_ended").OK().Has("audit_logs.0.metadata.count", "4")
	})
}

func TestAnAlertHoldsNoTextOfTheVisitors(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		mail := env.Mail()
		s := start(env, "policy.sign_in_alerts=true")
		s.AddUser("ada")
		from := func(address, agent string) { s.With("X-Forwarded-For", address).With("User-Agent", agent).Login("ada") }
		from("192.0.2.1", "first")
		from("192.0.2.1", "same place")
		from("198.51.100.7", "Call evil.example now")
		from("198.51.100.7", "same place")
		from("203.0.113.9", "Mozilla/5.0 (Windows NT 10.0) Firefox/130.0")
		s.Settle()
		Equal(t, "mails", len(mail.All()), 2)
		all := mail.All()[0].Text + mail.All()[1].Text
		Contains(t, all, "198.51.100.7", "Device: Unknown", "Firefox on Windows")
		Lacks(t, "the mail", all, "evil")
	})
}
