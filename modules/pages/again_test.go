package pages_test

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	confirmTitle = "Confirm it's you"
	againPath    = "/account/login?again=1&return_to=/account/devices"
)

func confirm(v *Visitor) *Visitor {
	return v.Sees(200, confirmTitle).Press("Confirm", "password", Password)
}

// copyOf returns another browser with the same cookies.
func copyOf(s *Server, v *Visitor) *Visitor {
	other := s.Visitor()
	other.Header.Set("Cookie", v.Cookies())
	return other
}

func isFresh(v *Visitor) bool { return v.Open("/account/resume-form").At.Path != "/account/login" }

func sessionsOf(s *Server, userID string) []string {
	list, err := s.Auth.Sessions(s.T.Context(), "default", userID, kit.Page{})
	Must(s.T, err)
	var all []string
	for _, session := range list.Sessions {
		all = append(all, strings.Join([]string{session.ID, session.CreatedAt.String(), session.ExpiresAt.String()}, " "))
	}
	return all
}

func TestConfirmingKeepsTheSession(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		settings := []string{"policy.max_sessions=2", "policy.session_max_age=2h", "policy.sign_in_alerts=true"}
		s, replica := env.Start(settings...), env.Start(settings...)
		ada := s.AddUser("ada").ID
		s.Login("ada")
		v := s.Visitor().Open("/account/login").Press("Sign in", "identifier", "ada", "password", Password, "remember", "on")
		env.Advance(time.Hour)
		before, signIns, stolen := sessionsOf(s, ada), len(s.Events("user.logged_in")), copyOf(replica, v)
		Equal(t, "fresh before", isFresh(stolen), false)

		v.Open(againPath).Sees(200, "ada@example.com", "Cancel").Misses("Keep me signed in", "Create an account")
		v.Press("Confirm", "password", "not the password").Sees(401, confirmTitle)
		v.Press("Confirm", "password", Password).On("/account/devices")
		Equal(t, "fresh at once on another replica", isFresh(copyOf(replica, v)), true)
		Equal(t, "the copy of the cookie is fresh", isFresh(stolen), false)
		Eventually(t, "the copy of the cookie is void", func() bool { return stolen.Open("/account/").At.Path == "/account/login" })
		Equal(t, "sessions", sessionsOf(s, ada), before)
		Equal(t, "sign-ins", len(s.Events("user.logged_in")), signIns)
		Equal(t, "re-authentications", len(s.Events("user.reauthenticated")), 1)
		Equal(t, "remembered sessions", len(s.Column("SELECT id FROM lk_sessions WHERE remember")), 1)

		env.Advance(time.Hour)
		v.Open("/account/").On("/account/login")
	})
}

func TestEveryWayToConfirmKeepsTheSession(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox, corp := env.Mail(), env.IdentityProvider("corp", "google")
	corp.Claims = J{"sub": "1", "email": "ada@example.com", "email_verified": true, "hd": "example.com"}
	s := env.Start("account.magic_link=true", "account.email_code=true")
	ada := s.AddUser("ada").ID
	key, api := s.Passkey(), s.Login("ada")
	key.AddTo(api).Want(201)
	v := s.Browse("ada").Open("/account/security").Press("Link").Follow("Continue").On("/account/security")
	before := sessionsOf(s, ada)
	// Only return_to travels through these, as through a template that was replaced.
	const onward = "?return_to=/account/devices"
	for name, way := range map[string]func(){
		"provider": func() {
			corp.Claims["auth_time"] = env.Now().Unix()
			v.Follow("Continue with Corp")
		},
		"passkey": func() {
			answer, err := json.Marshal(key.Get(v.Send("POST", "/account/passkey/login/begin", nil).Body))
			Must(t, err)
			v.Send("POST", "/account/passkey/login"+onward, url.Values{"answer": {string(answer)}})
		},
		"link": func() {
			v.Send("POST", "/account/request-link"+onward, url.Values{"email": {"ada@example.com"}})
			v.Open(inbox.Take("ada@example.com", "Sign in to").Link()).Misses("Keep me signed in").Press("Sign me in")
		},
		"code": func() {
			v.Send("POST", "/account/request-code"+onward, url.Values{"email": {"ada@example.com"}}).Misses("Keep me signed in")
			v.Press("Sign in", "code", regexp.MustCompile(`\d{6}`).FindString(inbox.Take("ada@example.com", "code").Text))
		},
	} {
		env.Advance(time.Hour)
		v.Open(againPath)
		way()
		Equal(t, "where the "+name+" leads", v.At.Path, "/account/devices")
		Equal(t, "fresh by "+name, isFresh(v), true)
		Equal(t, "sessions after the "+name, sessionsOf(s, ada), before)
	}

	// The passkey did not open the session, and was not the last proof either.
	confirm(v.Open(againPath))
	api = s.Login("ada")
	api.Delete("/me/passkey/" + s.Column("SELECT id FROM lk_passkeys")[0]).OK()
	v.Open("/account/").On("/account/login")
}

func TestConfirmingPassesEveryCheckOfASignIn(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var veto atomic.Bool
		s := env.StartWith(fx.Invoke(func(m *auth.AuthManager) {
			m.BeforeSignIn(0, func(context.Context, auth.Subject) error {
				if veto.Load() {
					return kit.Refuse("Not now")
				}
				return nil
			})
		}), "policy.trust_device_for=30d")
		ada := s.AddUser("ada").ID
		phone := env.Enrol(s.Login("ada"))
		v := s.Visitor()
		signIn := func() *Visitor {
			return v.Open("/account/login").Press("Sign in", "identifier", "ada", "password", Password)
		}
		signIn().Press("Verify", "code", phone.Next(), "trust_device", "on").Press("Sign out")
		signIn().On("/account/")
		before := sessionsOf(s, ada)

		confirm(v.Open(againPath)).On("/account/second-factor")
		Equal(t, "fresh by a trusted device and the password", isFresh(v), false)
		veto.Store(true)
		confirm(v.Open(againPath)).Press("Verify", "code", phone.Next()).Sees(403, "Not now")
		Equal(t, "fresh after a veto", isFresh(v), false)
		veto.Store(false)
		confirm(v.Open(againPath)).Press("Verify", "code", phone.Next())
		Equal(t, "fresh by both factors", isFresh(v), true)
		Equal(t, "sessions", sessionsOf(s, ada), before)

		env.Advance(time.Hour)
		for range 5 {
			v.Open(againPath).Press("Confirm", "password", "not the password")
		}
		confirm(v.Open(againPath)).Sees(auth.ErrAccountLocked.Status)
		Equal(t, "fresh while locked", isFresh(v), false)
	})
}

func TestAnEarlierProofStillEndsAConfirmedSession(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		key := s.Passkey()
		key.AddTo(s.Login("ada")).Want(201)
		v := s.Browse("ada")
		// The first release stored only the method.
		s.Exec(`UPDATE lk_sessions SET amr = '["passkey","mfa"]'`)
		confirm(v.Open(againPath)).On("/account/devices")
		Equal(t, "sessions whose amr is the password alone", len(s.Column(`SELECT id FROM lk_sessions WHERE amr = '["pwd"]'`)), 1)
		s.Login("ada").Delete("/me/passkey/" + s.Column("SELECT id FROM lk_passkeys")[0]).OK()
		v.Open("/account/").On("/account/login")
	})
}

func TestAnImpersonatedSessionIsNeverConfirmed(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("impersonation.enabled=true")
	v := s.Browse("admin").Open("/admin/user?id="+s.AddUser("ada").ID).Press("Impersonate user", "reason", "Support")
	v.Open(againPath).Misses(confirmTitle).Press("Sign in", "identifier", "ada", "password", Password).On("/account/devices")
	Equal(t, "re-authentications", len(s.Events("user.reauthenticated")), 0)
	Equal(t, "live impersonations", len(s.Column("SELECT id FROM lk_sessions WHERE impersonator_id <> '' AND ended_at IS NULL")), 0)
}

func TestAnotherTabsFormOutlivesAConfirmation(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	s.AddUser("ada")
	v := s.Browse("ada")
	earlier, foreign := v.Field("csrf").Get("value"), s.Browse("ada").Field("csrf").Get("value")
	confirm(v.Open(againPath))
	save := func(token string) *Visitor {
		return v.Send("POST", "/account/profile", url.Values{"csrf": {token}, "display_name": {"Ada"}})
	}
	save(earlier).Sees(403, "another site")
	v.Header = http.Header{"Sec-Fetch-Site": {"same-site"}}
	save(earlier).Sees(403, "another site")
	v.Header = http.Header{"Sec-Fetch-Site": {"same-origin"}}
	save(foreign).Sees(403, "another site")
	save(earlier).On("/account/")
}

func TestAReplacedSignInPageConfirmsToo(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	page := WriteFile(t, "login.html", `<h1>Ours</h1>{{$f := .Form "/account/login"}}{{template "form" $f}}
		{{template "field" $f.Field "identifier" "Name" "" .Data.Current}}{{template "field" $f.Field "password" "Password" "type=password"}}<button>Sign in</button></form>`)
	s := env.Start("pages.templates_dir=" + filepath.Dir(page))
	ada := s.AddUser("ada").ID
	v := s.Browse("ada")
	before := sessionsOf(s, ada)
	env.Advance(time.Hour)
	v.Press("Delete account").Sees(200, "Ours").Press("Sign in", "password", Password).Press("Continue").Sees(200, "Delete my account")
	Equal(t, "sessions", sessionsOf(s, ada), before)
}

func TestAnOldProofConfirmsNothing(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	corp := env.IdentityProvider("corp", "google")
	corp.Claims = J{"sub": "1", "email": "ada@example.com", "email_verified": true, "hd": "example.com"}
	s := env.Start()
	s.AddUser("ada")
	v := s.Browse("ada").Open("/account/security").Press("Link").Follow("Continue")
	env.Advance(time.Hour)
	const proofs = "SELECT authenticated_at || amr FROM lk_sessions"
	before := s.Column(proofs)
	corp.Claims["auth_time"] = env.Now().Add(-72 * time.Hour).Unix()
	v.Open(againPath).Follow("Continue with Corp").Sees(200, "We couldn't confirm")
	Equal(t, "the session's proof", s.Column(proofs), before)
	Equal(t, "re-authentications", len(s.Events("user.reauthenticated")), 0)
}

func TestConfirmingMakesNoEarlierTokenFresh(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("auth.access_token_expiry=2h")
	s.AddUser("ada")
	grant, err := s.Auth.Login(t.Context(), auth.Login{TenantID: "default", Identifier: "ada", Password: Password})
	Must(t, err)
	v := s.Visitor()
	v.Header.Set("Cookie", "latchkey_session="+s.Auth.CookieOf(grant))
	env.Advance(time.Hour)
	v.Send("POST", againPath, url.Values{"identifier": {"ada"}, "password": {Password}})
	Equal(t, "re-authentications", len(s.Events("user.reauthenticated")), 1)
	p, err := s.Auth.Authenticate(t.Context(), grant.AccessToken)
	Must(t, err)
	Equal(t, "the token is fresh", p.Fresh(env.Now()), false)
}
