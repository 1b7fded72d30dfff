package policy_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/policy"
)

func (s *site) setUpToken(name string) *Session {
	s.T.Helper()
	return &Session{Client: s.As(s.TryLogin(name, Password).Want(403, "MFA_SETUP_REQUIRED").Text("mfa_token"))}
}

func TestASetUpTokenOnlySetsUpAFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.require_mfa=admin", "impersonation.enabled=true", "account.magic_link=true", "account.email_code=true", "auth.allow_query_token=true")
		boss := s.AddUser("boss", "admin")
		token := s.TryLogin("boss", Password).Want(403, "MFA_SETUP_REQUIRED").Text("mfa_token")
		holder := s.As(token)
		Equal(t, "as a Bearer token", s.walk(holder, boss.ID, everything(nil), isPublic), list("beginAddingPasskey", "setUpMFA"))
		s.opensNothingPublic(token, boss.ID)

		app := env.Authenticator(holder.Post("/auth/mfa/setup", nil))
		second := s.setUpToken("boss")
		holder.Post("/auth/mfa/verify", J{"code": app.At(5)}).Want(401, "INVALID_MFA_CODE")
		answers := Race(20, func(int) *Response { return holder.Post("/auth/mfa/verify", J{"code": app.At(0)}) })
		Equal(t, "successes", Tally(answers)["OK"], 1)
		done := answers[slices.IndexFunc(answers, func(r *Response) bool { return r.Status == 200 })].Has("backup_codes.#", "10", "user.id", boss.ID)
		s.SessionOf(done).Get("/auth/session").OK().Has("session.amr", `["pwd","otp","mfa"]`)
		s.Refresh(done.Text("token.refresh_token")).OK()
		holder.Post("/auth/mfa/setup", nil).Want(401, "TOKEN_INVALID")
		second.Post("/me/passkey/begin", nil).Want(401, "TOKEN_INVALID")
		s.TryLogin("boss", Password).Want(401, "MFA_REQUIRED")
		s.SessionOf(done).Post("/auth/mfa/disable", J{"code": app.Next()}).Want(409, "LAST_CREDENTIAL")
	})
}

// opensNothingPublic checks that a token gains nothing on a public route, a page or the provider, in whatever field it is sent.
func (s *site) opensNothingPublic(token, userID string, except ...string) {
	s.T.Helper()
	sending := func(token string) []string {
		body := everything(J{"email": "boss@example.com", "backup_code": "a"})
		for _, name := range list("token", "mfa_token", "refresh_token", "access_key", "challenge", "trusted_device", "id_token", "code") {
			body[name] = token
		}
		return s.walk(s.As(token), userID, body, func(r http_server.Route) bool { return !isPublic(r) || slices.Contains(except, r.ID) })
	}
	Equal(s.T, "public routes", sending(token), sending("junk"))
	v := s.Visitor()
	v.Header.Set("Authorization", "Bearer "+token)
	v.Header.Set("Cookie", "latchkey_session="+token)
	for _, route := range s.HTTP.Routes() {
		if route.ErrorPage != nil && !isPublic(route) && route.Method == http.MethodGet {
			v.Open(route.FullPath()).On("/account/login")
		}
	}
	Equal(s.T, "a code", codeOf(authorize(v, "openid")), "")
}

func TestAResetTokenOnlyChangesThePassword(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.require_mfa=staff", "impersonation.enabled=true", "account.magic_link=true", "account.email_code=true")
		boss := s.AddUser("boss", "admin", "staff")
		s.Login("admin").Put("/user/"+boss.ID, J{"must_change_password": true}).OK()
		token := s.TryLogin("boss", Password).Want(403, "PASSWORD_CHANGE_REQUIRED").Text("reset_token")
		Equal(t, "as a Bearer token", s.walk(s.As(token), boss.ID, everything(nil), isPublic), nil)
		s.opensNothingPublic(token, boss.ID, "resetPassword")
		s.Post("/auth/password/reset", J{"token": token, "new_password": "another fine password"}).OK().Has("token", "")
		s.TryLogin("boss", "another fine password").Want(403, "MFA_SETUP_REQUIRED")
	})
}

func TestASetUpTokenEnds(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.require_mfa=staff")
		for name, end := range map[string]func(admin *Session, path string){
			"expiry":    func(*Session, string) { env.Advance(15 * time.Minute) },
			"password":  func(a *Session, path string) { a.Put(path+"/password", J{"new_password": Password}).OK() },
			"address":   func(a *Session, path string) { a.Put(path, J{"email": "moved@example.com"}).OK() },
			"sessions":  func(a *Session, path string) { a.Delete(path + "/sessions").OK() },
			"everybody": func(a *Session, _ string) { a.Delete("/sessions").OK() },
			"disabling": func(a *Session, path string) {
				a.Put(path, J{"status": "inactive"}).OK()
				a.Put(path, J{"status": "active"}).OK()
			},
		} {
			u := s.AddUser(name, "staff")
			holder := s.setUpToken(name)
			app := env.Authenticator(holder.Post("/auth/mfa/setup", nil))
			end(s.Login("admin"), "/user/"+u.ID)
			Equal(t, "after "+name, holder.Post("/auth/mfa/verify", J{"code": app.At(0)}).Status, 401)
		}
	})
}

func TestAPasswordAloneNeverReplacesAPasskey(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		mail := env.Mail()
		s := start(env, "policy.require_mfa=staff")
		s.AddUser("ada", "staff")
		s.AddUser("eve", "staff")
		key, theirs, holder := s.Passkey(), s.Passkey(), s.setUpToken("ada")
		ada := s.SessionOf(key.AddTo(holder).Want(201))
		theirs.Flags = Present // A security key with no PIN.
		eve := s.SessionOf(theirs.AddTo(s.setUpToken("eve")).Want(201))
		holder.Post("/auth/mfa/setup", nil).Want(401)

		begin := func(name string) string {
			return s.TryLogin(name, Password).Want(401, "MFA_REQUIRED").Has("mfa_method", "passkey").Text("mfa_token")
		}
		finish := func(k *Passkey, token string) *Response {
			answer := k.Get(s.Post("/auth/passkey/begin", nil).OK().Body)
			answer["mfa_token"] = token
			return s.Post("/auth/passkey/finish", answer)
		}
		token := begin("ada")
		s.As(token).Post("/auth/mfa/setup", nil).Want(401)
		s.As(token).Post("/me/passkey/begin", nil).Want(401)
		s.Post("/auth/mfa/challenge", J{"mfa_token": token, "code": "123456"}).Want(401, "TOKEN_INVALID")
		finish(theirs, token).Want(401, "INVALID_CREDENTIALS")
		s.SessionOf(finish(key, token).OK()).Get("/auth/session").Has("session.amr", `["pwd","passkey","mfa"]`)
		finish(key, token).Want(401, "TOKEN_INVALID")
		key.SignIn(s.Client).OK()
		theirs.SignIn(s.Client).Want(401, "MFA_REQUIRED").Has("mfa_token", "")
		finish(theirs, begin("eve")).OK()

		ada.Post("/auth/reauth", J{"password": Password}).Want(401, "MFA_REQUIRED")
		eve.Post("/auth/reauth", J{"password": Password}).OK()
		ada.Delete("/me/passkey/"+ada.Get("/me/passkeys").Text("passkeys.0.id")).Want(409, "LAST_CREDENTIAL")

		// Nor does a mailbox.
		s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
		reset := J{"token": mail.Take("ada@example.com", "Reset").Token(), "new_password": Password, "remove_other_credentials": true}
		s.Post("/auth/password/reset", reset).Want(409, "LAST_CREDENTIAL")
		delete(reset, "remove_other_credentials")
		s.Post("/auth/password/reset", reset).OK()
		begin("ada")

		// Nor does a binary that knows nothing of passkeys.
		without, err := env.TryStart(fx.Options(core.Modules(sqlite.Driver(), postgres.Driver()), policy.Module("policy"), mfa.Module("mfa")), "policy.require_mfa=staff", "rbac.roles.staff.name=Staff")
		Must(t, err)
		without.TryLogin("ada", Password).Want(401, "MFA_REQUIRED").Has("mfa_token", "")
		s.AddUser("bob", "staff")
		without.TryLogin("bob", Password).Want(403, "MFA_SETUP_REQUIRED")
	})
}

func TestABrowserIsLedThroughTheRuleToItsApplication(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		s.AddUser("ada", "staff")
		s.AddUser("bob", "staff")
		v := s.Browse("ada")
		s.set(J{"require_mfa": list("staff")})
		signInOnPage(authorize(v, "openid").On("/account/login"), "ada").On("/account/set-up").Sees(200, "ada@example.com").Press("Use an authenticator app")
		app := env.AuthenticatorOf(v.Field("secret").Get("value"))
		v.Press("Turn on", "code", app.At(5)).Sees(401, "ncorrect", app.Secret)
		v.Press("Turn on", "code", app.At(0)).Sees(200, "Save your backup codes").Follow("I have saved them")
		s.token("grant_type", "authorization_code", "code", codeOf(v)).OK()

		key := s.Passkey()
		answer := func(v *Visitor, button, begin string, sign func(string) J) *Visitor {
			at := v.At.String()
			text, err := json.Marshal(sign(v.Send(http.MethodPost, begin, nil).Body))
			Must(t, err)
			return v.Open(at).Press(button, "answer", string(text))
		}
		v = signInOnPage(authorize(s.Visitor(), "openid"), "bob").On("/account/set-up")
		s.token("grant_type", "authorization_code", "code", codeOf(answer(v, "Use a passkey", "/account/set-up/passkey/begin", key.Create))).OK()
		v = signInOnPage(authorize(s.Visitor(), "openid"), "bob").On("/account/passkey/second-factor")
		v.Open("/account/set-up").On("/account/login")
		v = signInOnPage(authorize(v, "openid"), "bob")
		s.token("grant_type", "authorization_code", "code", codeOf(answer(v, "Use my passkey", "/account/passkey/login/begin", key.Get))).OK()
	})
}

func TestAnUnprovedAddressIsVerifiedBeforeTheRequiredFactor(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		mail, provider := env.Mail(), env.IdentityProvider("corp", "oidc")
		s := start(env, "policy.require_mfa=*")
		provider.Claims = J{"sub": "1", "email": "ada@example.com", "email_verified": true}
		v := s.Visitor().Open("/account/login").Follow("Continue with Corp").On("/account/set-up").Misses("Use an authenticator app")
		v.Follow("Verify your email address").Press("Send link", "email", "ada@example.com")
		v.Open(mail.Take("ada@example.com", "Verify").Link()).Press("Verify email").Follow("Sign in")
		v.Follow("Continue with Corp").On("/account/set-up").Press("Use an authenticator app")
		v.Press("Turn on", "code", env.AuthenticatorOf(v.Field("secret").Get("value")).At(0)).Follow("I have saved them").On("/account/")
	})
}

func TestATrustedDeviceSkipsTheCode(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		mail := env.Mail()
		s := start(env, "policy.require_mfa=staff")
		enrol := func(name string) (*Authenticator, string) {
			u := s.AddUser(name, "staff")
			return env.Enrol(s.setUpToken(name)), u.ID
		}
		trust := func(name string, app *Authenticator) *Response {
			return s.Post("/auth/mfa/challenge", J{"mfa_token": s.TryLogin(name, Password).Text("mfa_token"), "code": app.Next(), "trust_device": true}).OK()
		}
		login := func(name, device string) *Response {
			return s.Post("/auth/login", J{"identifier": name, "password": Password, "trusted_device": device})
		}
		ada, _ := enrol("ada")
		trust("ada", ada).Has("trusted_device", "")
		s.set(J{"trust_device_for": "30d"})
		adas := trust("ada", ada).Text("trusted_device")
		skipped := s.SessionOf(login("ada", adas).OK())
		skipped.Get("/auth/session").Has("session.amr", `["pwd","trusted_device"]`)
		skipped.Post("/me/passkey/begin", nil).Want(403, "REAUTH_REQUIRED")
		s.Refresh(skipped.RefreshToken).OK()

		for name, end := range map[string]func(own *Session, app *Authenticator, id string){
			"everywhere": func(own *Session, _ *Authenticator, _ string) { own.Post("/auth/revoke", nil).OK() },
			"codes": func(own *Session, app *Authenticator, _ string) {
				thief := s.SessionOf(login("codes", trust("codes", app).Text("trusted_device")).OK())
				own.Post("/auth/mfa/backup-codes", J{"code": app.Next()}).OK()
				thief.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
			},
			"passkey": func(own *Session, _ *Authenticator, _ string) { s.Passkey().AddTo(own).Want(201) },
			"reset": func(*Session, *Authenticator, string) {
				s.Post("/auth/password/forgot", J{"email": "reset@example.com"}).OK()
				s.Post("/auth/password/reset", J{"token": mail.Take("reset@example.com", "Reset").Token(), "new_password": Password}).OK()
			},
			"shortened": func(*Session, *Authenticator, string) {
				s.set(J{"trust_device_for": 0})
				s.set(J{"trust_device_for": "30d"})
			},
			"expiry": func(*Session, *Authenticator, string) { env.Advance(30 * 24 * time.Hour) },
		} {
			app, id := enrol(name)
			passed := trust(name, app)
			login(name, adas).Want(401, "MFA_REQUIRED")
			login(name, passed.Text("trusted_device")).OK()
			end(s.SessionOf(passed), app, id)
			Equal(t, "after "+name, login(name, passed.Text("trusted_device")).Outcome(), "MFA_REQUIRED")
		}

		v := s.Visitor()
		again := func() *Visitor {
			return signInOnPage(v.Open("/account/").Press("Sign out").On("/account/login"), "ada")
		}
		signInOnPage(v.Open("/account/login"), "ada").Sees(200, "for 30 days").Press("Verify", "code", ada.Next()).On("/account/")
		again().On("/account/second-factor").Press("Verify", "code", ada.Next(), "trust_device", "on").On("/account/")
		again().On("/account/")
		recent := "/oidc/authorize?client_id=app&response_type=code&scope=openid&prompt=none&max_age=600&redirect_uri=" + callback
		Equal(t, "a code within max_age", codeOf(v.Open(recent)) != "", true)
		// What needs a fresh session asks for the code after all.
		v.Open("/account/").Press("Delete account").Press("Confirm", "password", Password).On("/account/second-factor")
		signInOnPage(v.Open("/account/").Press("Sign out").Open("/account/login?again=1"), "ada").On("/account/second-factor")
	})
}

func TestASessionWithOneFactorNeverOutlivesTheRule(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.require_mfa=staff")
		id := s.AddUser("ada").ID
		weak := s.Login("ada")
		key := weak.Post("/me/access-key", J{"name": "CI"}).Want(201).Text("key")
		program := s.SessionOf(s.Post("/auth/access-key", J{"access_key": key}).OK())
		app := env.Enrol(weak)
		strong := s.SessionOf(s.Post("/auth/login", J{"identifier": "ada", "password": Password, "mfa_code": app.Next()}).OK())
		s.Login("admin").Put("/user/"+id, J{"roles": list("staff")}).OK()
		weak.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		strong.Get("/auth/me").OK()
		program.Get("/auth/me").OK()

		s.AddUser("bob")
		cookies := s.Browse("bob").Cookies()
		s.set(J{"require_mfa": "user"})
		s.With("Cookie", cookies).Get("/auth/verify").Want(401)
		s.set(J{"require_mfa": list()})
		s.With("Cookie", cookies).Get("/auth/verify").Want(401)
	})
}
