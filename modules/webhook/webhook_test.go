package webhook_test

import (
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/tidwall/gjson"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/webhook"
)

const secret = "whsec_YSBzZWNyZXQgdGhhdCBvbmx5IHRlc3RzIHVzZQ=="

type received struct{ id, body string }

// endpoint adds one to the Env's settings. It passes on what the library verifies.
func endpoint(env *Env, name string, answer http.HandlerFunc) <-chan received {
	verifier, err := standardwebhooks.NewWebhook(secret)
	Must(env.T, err)
	got := make(chan received, 100)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if err := verifier.Verify(body, r.Header); err != nil {
			env.T.Errorf("%s: %v", body, err)
		}
		got <- received{r.Header.Get("webhook-id"), string(body)}
		answer(w, r)
	}))
	env.T.Cleanup(server.Close)
	env.Settings["webhook.endpoints."+name+".url"], env.Settings["webhook.endpoints."+name+".secret"] = server.URL+"/hunter2", secret
	return got
}

func accept(http.ResponseWriter, *http.Request) {}

func next(t *testing.T, got <-chan received) received {
	t.Helper()
	Eventually(t, "a delivery arrives", func() bool { return len(got) > 0 })
	return <-got
}

func TestDeliveriesVerifyAndADeadEndpointDelaysNothing(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		crm, inbox := endpoint(env, "crm", accept), env.Mail()
		dead := endpoint(env, "dead", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
		s := env.Start("webhook.endpoints.crm.events=user.registered,user.logged_in,user.password_changed", "webhook.timeout=10m")
		for range 10 {
			s.TryLogin("nobody"+rand.Text(), "wrong")
		}
		next(t, dead)

		id := s.Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Text("user.id")
		body := next(t, crm).body
		Equal(t, "payload", gjson.Get(body, "[type,tenant_id,data.user_id,data.email]").String(), `["user.registered","default","`+id+`","ada@example.com"]`)
		s.Post("/auth/email/verify/confirm", J{"token": inbox.Take("ada@example.com", "Verify").Token()}).OK()
		ada := s.Login("ada@example.com")
		Equal(t, "type", gjson.Get(next(t, crm).body, "type").String(), "user.logged_in")
		ada.Put("/me/password", J{"current_password": Password, "new_password": "a new password"}).OK()
		body = next(t, crm).body
		Equal(t, "type", gjson.Get(body, "type").String(), "user.password_changed")
		Lacks(t, "the payload", body, Password, "a new password")
	})
}

func TestFailuresAreRetriedUnderOneID(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var calls, followed atomic.Int32
		elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { followed.Add(1) }))
		defer elsewhere.Close()
		got := endpoint(env, "crm", func(w http.ResponseWriter, r *http.Request) {
			switch calls.Add(1) {
			case 1:
				http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
			case 2:
				<-r.Context().Done()
			}
		})
		s := env.Start("webhook.endpoints.crm.events=user.delete", "webhook.timeout=1s")
		admin := s.Login("admin")
		admin.Delete("/user/" + s.AddUser("ada").ID).OK()
		first := next(t, got)
		Equal(t, "later attempts", []received{next(t, got), next(t, got)}, []received{first, first})
		s.Settle()
		Equal(t, "redirects followed", followed.Load(), 0)
		admin.Get("/webhook-deliveries").Has("webhook_deliveries.#.[id,endpoint,event,status]", `[["`+first.id+`","crm","user.delete","sent"]]`)
		Contains(t, s.Log.String(), "307", "Timeout")
		Lacks(t, "the log", s.Log.String(), "hunter2")
	})
}

func TestBadEndpointsStopStartUp(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]string{
		"url=crm.example": "crm.url takes", "secret=hunter2": "crm.secret takes", "events=user registered": "crm.events takes",
		"previous_secret=hunter2": "crm.previous_secret takes",
	} {
		env := SQLite(t)
		endpoint(env, "crm", accept)
		_, err := env.TryStart(app.Modules(), "webhook.endpoints.crm."+setting)
		Contains(t, fmt.Sprint(err), want)
	}
}

// oneEndpoint starts a server whose endpoint gets an event for each call of the returned function.
func oneEndpoint(env *Env, settings ...string) (s *Server, admin *Session, cause func()) {
	s = env.Start(append(settings, "webhook.endpoints.crm.events=user.delete")...)
	admin = s.Login("admin")
	return s, admin, func() { admin.Delete("/user/" + s.AddUser("ada").ID).OK() }
}

// attempted waits until the newest delivery has been tried, and returns the log.
func attempted(admin *Session) (r *Response) {
	admin.T.Helper()
	Eventually(admin.T, "the attempt is logged", func() bool {
		r = admin.Get("/webhook-deliveries").OK()
		return r.Text("webhook_deliveries.0.attempts") != "0"
	})
	return r
}

func TestGoneEndsTheDeliveryAndPausesTheEndpoint(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var mended atomic.Bool
		got := endpoint(env, "crm", func(w http.ResponseWriter, _ *http.Request) {
			if !mended.Load() {
				w.WriteHeader(http.StatusGone)
			}
		})
		s, admin, cause := oneEndpoint(env)
		cause()
		first := attempted(admin).Has("webhook_deliveries.#.[status,attempts]", `[["failed",1]]`).Text("webhook_deliveries.0.id")
		cause()
		Contains(t, attempted(admin).Has("webhook_deliveries.0.status", "queued").Text("webhook_deliveries.0.error"), "paused", "410")
		Equal(t, "requests", len(got), 1)

		mended.Store(true)
		admin.Post("/webhook-delivery/"+first+"/retry", nil).OK()
		s.Settle()
		admin.Get("/webhook-deliveries").Has("webhook_deliveries.#.status", `["sent","sent"]`)
	})
}

func TestRetryAfterPutsOffTheNextAttemptWithinBounds(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		asks := make(chan string, 1)
		endpoint(env, "crm", func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", <-asks)
			w.WriteHeader(http.StatusInternalServerError)
		})
		s, _, cause := oneEndpoint(env)
		hours := "(julianday(scheduled_at) - julianday(attempted_at)) * 24"
		if env.Postgres {
			hours = "extract(epoch FROM scheduled_at - attempted_at) / 3600"
		}
		for i, c := range []struct {
			ask   string
			hours float64
		}{{"7200", 2}, {time.Now().Add(5 * time.Hour).UTC().Format(http.TimeFormat), 5}, {"31536000", 12}} {
			asks <- c.ask
			cause()
			var waits []string
			Eventually(t, "the next attempt is planned", func() bool {
				waits = s.Column("SELECT CAST(" + hours + " AS text) FROM river_job WHERE state = 'retryable' AND max_attempts > 72 ORDER BY id")
				return len(waits) > i
			})
			if wait, _ := strconv.ParseFloat(waits[i], 64); wait < c.hours-0.1 || wait > c.hours*1.2+0.1 {
				t.Errorf("Retry-After: %s gives a wait of %s hours", c.ask, waits[i])
			}
		}
	})
}

func TestBothSecretsSignDuringARotation(t *testing.T) {
	t.Parallel()
	const newSecret = "whsec_YW5vdGhlciBzZWNyZXQgdGhhdCBvbmx5IHRlc3RzIHVzZQ=="
	env, headers := SQLite(t), make(chan http.Header, 1)
	got := endpoint(env, "crm", func(_ http.ResponseWriter, r *http.Request) { headers <- r.Header }) // It knows only the old secret.
	_, _, cause := oneEndpoint(env, "webhook.endpoints.crm.secret="+newSecret, "webhook.endpoints.crm.previous_secret="+secret)
	cause()
	verifier, err := standardwebhooks.NewWebhook(newSecret)
	Must(t, err)
	Must(t, verifier.Verify([]byte(next(t, got).body), <-headers))
}

func TestDoubtfulSecretsStartWithAWarning(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]string{"secret=whsec_c2l4dGVlbiBieXRlcyEhIQ==": "crm.secret has 16 bytes", "previous_secret=" + secret: "is the same as"} {
		env := SQLite(t)
		endpoint(env, "crm", accept)
		var settings *config.Config
		env.StartWith(fx.Populate(&settings), "webhook.endpoints.crm.events=user.delete", "webhook.endpoints.crm."+setting)
		Contains(t, fmt.Sprint(settings.Warnings()), want)
	}
}

// warningsAbout returns what is said of an endpoint with these events, in a binary that has few of the modules.
func warningsAbout(t *testing.T, events ...string) []string {
	t.Helper()
	var settings *config.Config
	flags := map[string]string{"webhook.endpoints.crm.url": "https://crm.invalid", "webhook.endpoints.crm.secret": secret, "webhook.endpoints.crm.events": strings.Join(events, ",")}
	_, err := core.New(kit.Host{Settings: config.Source{Flags: flags}, Command: true},
		core.Modules(sqlite.Driver()), jobs.Module("jobs"), webhook.Module("webhook"), fx.Populate(&settings))
	Must(t, err)
	return settings.Warnings()
}

func TestAMisspeltEventIsWarnedOf(t *testing.T) {
	t.Parallel()
	for typed, meant := range map[string]string{
		"user.registred": "user.registered", "user.created": "user.create", "role.assigned": "role.assign", "user.register": "user.registered",
		"user.lock": "user.locked", "user.unlockd": "user.unlocked", "users.delete": "user.delete", "uesr.deleted": "user.delete",
		"User.Create": "user.create", "user:create": "user.create", "user_create": "user.create", "user.logged-in": "user.logged_in", "user.email.verified": "user.email_verified",
		"role.permission.update": "role.permissions.update", "accesskey.create": "access_key.create", "mfa.enable": "mfa.enabled",
		"users.*": "user.*", "user:*": "user.*", "tennant.*": "tenant.*", "role.permission.*": "role.permissions.*", "role": "role.*",
	} {
		Contains(t, fmt.Sprint(warningsAbout(t, "user.update", typed)), "webhook.endpoints.crm.events has "+typed+",", "did you mean "+meant+"?")
	}
	Equal(t, "warnings of patterns and of a program's own events", warningsAbout(t, "*", "user.*", "passkey.*", "role.permissions.*", "patient.*", "rule.*",
		"patient.admitted", "note.create", "rule.create", "user.invited", "user.blocked", "user.report", "email.retry", "tenant.billed", "order"), nil)
}

// This keeps the module's list of names in step with the manual's.
func TestEveryDocumentedEventIsKnown(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/reference/events.md")
	Must(t, err)
	_, table, _ := strings.Cut(string(manual), "## Events")
	table, _, _ = strings.Cut(table, "\n## ")
	var names, shouted []string
	for _, cell := range regexp.MustCompile(`(?m)^\|[^|]*`).FindAllString(table, -1) {
		for _, name := range regexp.MustCompile(`\w+\.[\w.]+`).FindAllString(cell, -1) {
			names, shouted = append(names, name), append(shouted, strings.ToUpper(name))
		}
	}
	Contains(t, fmt.Sprint(names), "user.create", "tenant.delete")
	Equal(t, "warnings", warningsAbout(t, names...), nil)
	warnings := fmt.Sprint(warningsAbout(t, shouted...))
	for _, name := range names {
		Contains(t, warnings, "did you mean "+name+"?")
	}
}
