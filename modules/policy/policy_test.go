package policy_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
)

func TestAFieldFollowsTheSettingsUntilItIsSet(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.session_idle=2h", "policy.require_mfa=staff,elsewhere", "policy.max_sessions=9", "policy.sign_in_alerts=true")
		s.AddTenant("acme")
		s.AddUser("acme/boss", "admin")
		admin := s.Login("admin")
		inherited := list("policy.session_idle", "2h", "policy.require_mfa", `["staff","elsewhere"]`, "policy.max_sessions", "9", "policy.sign_in_alerts", "true", "own_fields", "[]")
		admin.Get("/policy").OK().Has(inherited...).Has("policy.registration", "open", "policy.allowed_domains", "[]", "policy.session_max_age", "0s")

		admin.Put("/policy", J{"session_idle": 0, "require_mfa": []string{}, "max_sessions": 0, "sign_in_alerts": false}).OK().
			Has("policy.session_idle", "0s", "policy.require_mfa", "[]", "policy.max_sessions", "0", "policy.sign_in_alerts", "false")
		admin.Put("/policy", J{"policy": J{"allowed_domains": list("Bücher.example", "@corp.example", "*.corp.example"), "session_max_age": "7d"}}).OK().
			Has("policy.allowed_domains", `["xn--bcher-kva.example","corp.example","*.corp.example"]`, "policy.session_max_age", "7d", "policy.max_sessions", "0")
		s.Login("acme/boss").Get("/policy").OK().Has(inherited...)
		admin.Put("/policy?dry_run=true", J{"registration": "closed"}).OK().Has("policy.registration", "closed")
		admin.Put("/policy", url.Values{"max_sessions": {"4"}}).OK().Has("policy.max_sessions", "4", "policy.registration", "open")

		admin.Put("/policy", J{"session_idle": nil, "require_mfa": nil, "max_sessions": "", "sign_in_alerts": nil, "allowed_domains": nil, "session_max_age": ""}).OK().Has(inherited...)
		Equal(t, "policies", s.Column("SELECT tenant_id FROM lk_policies"), nil)
		Equal(t, "events", len(s.Events("policy.update")), 4)

		bad := admin.Put("/policy", J{
			"registration": "ajar", "allowed_domains": list("a b@c"), "required_fields": list("shoe_size"), "require_mfa": list("stuff"),
			"trust_device_for": "500d", "session_max_age": "soon", "session_idle": "-1h", "max_sessions": 1.5, "sign_in_alerts": "perhaps",
		}).Want(400, "VALIDATION_ERROR").Has("details.#", "9")
		Contains(t, bad.Body, `which is not a role`, "such as 30m")
		Contains(t, admin.Put("/policy", J{"require_mfaa": "*"}).OK().Text("warnings.0"), "names no field")
		admin.Put("/policy", J{"require_mfa": 7, "registration": "ajar"}).Want(400).Has("details.#", "2")

		key := admin.Post("/me/access-key", J{"name": "CI"}).Want(201).Text("key")
		program := s.SessionOf(s.Post("/auth/access-key", J{"access_key": key}).OK())
		program.Get("/policy").OK()
		program.Put("/policy", J{"registration": "closed"}).Want(403, "REAUTH_REQUIRED")
		program.Delete("/sessions").Want(403, "REAUTH_REQUIRED")
	})
}

func TestBadSettingsAreAllNamed(t *testing.T) {
	t.Parallel()
	_, err := SQLite(t).TryStart(app.Modules(), "policy.allowed_domains=a@b@c", "policy.require_mfa=Admins!", "policy.session_idle=10ms")
	Contains(t, fmt.Sprint(err), "policy.allowed_domains cannot hold", "policy.require_mfa cannot hold", "policy.session_idle must be")
}

func TestABinaryWithoutTheModuleRefusesAPolicy(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		full, least := start(env), core.Modules(sqlite.Driver(), postgres.Driver())
		small, err := env.TryStart(least)
		Must(t, err)
		small.Login("admin")
		full.set(J{"max_sessions": 3})
		Eventually(t, "the running binary refuses", func() bool { return small.TryLogin("admin", Password).Status == 503 })
		_, err = env.TryStart(least)
		Contains(t, fmt.Sprint(err), "has a policy for default", "policy.Module")

		_, err = env.Command("policy", "reset")
		Must(t, err)
		_, err = env.TryStart(least)
		Must(t, err)
	})
}

func TestTheCommandLineLiftsAnyRule(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.require_mfa=*")
		s.TryLogin("admin", Password).Want(403, "MFA_SETUP_REQUIRED")
		run := func(args ...string) string {
			printed, err := env.Command(append(list("policy"), args...)...)
			return strings.Join(strings.Fields(fmt.Sprint(printed, err)), " ")
		}
		Contains(t, run("lift", "require_mfa"), "require_mfa - tenant")
		Eventually(t, "the server follows", func() bool { return s.TryLogin("admin", Password).Status == 200 })
		Contains(t, run("set", "session_idle=1m", "registration=invite"), "too little time", "session_idle 1m tenant", "registration invite tenant")
		Contains(t, run("reset", "session_idle"), "session_idle 0s settings", "registration invite tenant")
		Contains(t, run("set", "idle=1m"), `"idle" is not a field`, "session_idle")
		Contains(t, run("set", "registration"), "registration=VALUE")
		Contains(t, run("set", "max_sessions=many"), "max_sessions must be a whole number")
		Contains(t, run("show", "--tenant", "nowhere"), "no such tenant")
		Contains(t, run("end-sessions"), "Ended 1 session")

		// A rule from a newer release shuts the tenant, and can still be removed.
		s.Exec(`UPDATE lk_policies SET fields = '{"curfew":"22:00"}'`)
		Contains(t, run("show"), "cannot be read", "curfew")
		Contains(t, run("reset"), "registration open settings")
	})
}

func TestTheConsoleWarnsBeforeARuleSignsItsAuthorOut(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "policy.max_sessions=8")
		v, other := s.Browse("admin").Open("/admin/policy"), s.Browse("admin").Open("/admin/policy")
		v.Press("Save policy", "session_idle", "soon").Sees(400, "This must be a duration")
		v.Press("Save policy", "session_idle", "", "require_mfa", "+").Sees(400, "Selected roles")
		v.Open("/admin/policy").Press("Save policy", "max_sessions", "-", "allowed_domains", "a.example, b.example", "require_mfa", "+", "mfa_roles", "staff").Sees(200, "has been saved")
		Equal(t, "domains", v.Field("allowed_domains").Get("value"), "a.example, b.example")
		api := s.Login("admin")
		api.Get("/policy").Has("policy.max_sessions", "0", "policy.require_mfa", `["staff"]`, "own_fields", `["allowed_domains","max_sessions","require_mfa"]`)
		other.Press("Save policy").Sees(400, "has changed since you opened it")

		Contains(t, api.Put("/policy?dry_run=1", J{"require_mfa": "*"}).OK().Text("warnings.0"), "you will be signed out")
		v.Press("Save policy", "require_mfa", "*").Sees(200, "you will be signed out", "must set one up")
		api.Get("/policy").Has("policy.require_mfa", `["staff"]`)
		signInOnPage(v.Press("Save anyway").On("/account/login"), "admin").On("/account/set-up").Press("Use an authenticator app")
		v.Press("Turn on", "code", env.AuthenticatorOf(v.Field("secret").Get("value")).At(0)).Follow("I have saved them").On("/admin/policy").Sees(200, "has been saved")

		v.Press("Sign out all users").Press("Sign out all users").Sees(200, "All other users have been signed out")
		api.Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
	})
}
