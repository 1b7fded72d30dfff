package captcha_test

import (
	"crypto/rand"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/account"
)

const (
	siteKey, secret = "the-site-key", "the-secret-key"
	ada             = "ada@example.com"
)

// verifier answers as a provider documents its siteverify.
type verifier struct {
	*httptest.Server
	provider string
	// solved has what a token's success says beside that, or nil once it has been used.
	solved sync.Map
	// instead, if it is set, answers in its place.
	instead atomic.Pointer[http.HandlerFunc]
}

func startVerifier(env *Env, provider string) *verifier {
	v := &verifier{provider: provider}
	v.Server = httptest.NewServer(v)
	env.T.Cleanup(v.Close)
	env.Settings = env.With("captcha.provider="+provider, "captcha.site_key="+siteKey, "captcha.secret="+secret, "captcha.verify_url="+v.URL,
		"captcha.timeout=20s", "account.magic_link=true", "account.email_code=true")
	return v
}

func (v *verifier) solve() string { return v.solveWith(J{}) }

func (v *verifier) solveWith(more J) string {
	token := rand.Text()
	v.solved.Store(token, more)
	return token
}

func (v *verifier) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 1<<20)
	token := r.PostFormValue("response")
	if instead := v.instead.Load(); instead != nil {
		(*instead)(w, r)
		return
	}
	answer := J{"success": false}
	_, known := v.solved.Load(token)
	switch {
	case r.PostFormValue("secret") != secret:
		if answer["error-codes"] = []string{"invalid-input-secret"}; v.provider == "turnstile" {
			w.WriteHeader(http.StatusBadRequest)
		}
	case v.provider == "hcaptcha" && r.PostFormValue("sitekey") != siteKey:
		answer["error-codes"] = []string{"sitekey-secret-mismatch"}
	case !known || r.PostFormValue("remoteip") != "127.0.0.1":
		answer["error-codes"] = []string{"invalid-input-response"}
	default:
		if more, _ := v.solved.Swap(token, nil); more != nil {
			answer = J{"success": true, "challenge_ts": "2030-01-01T00:00:00Z", "hostname": "localhost"}
			maps.Copy(answer, more.(J))
		} else if answer["error-codes"] = []string{"timeout-or-duplicate"}; v.provider == "hcaptcha" {
			answer["error-codes"] = []string{"already-seen-response"}
		}
	}
	_ = json.NewEncoder(w).Encode(answer)
}

func forgot(s *Server, token string) *Response {
	s.T.Helper()
	return s.Post("/auth/password/forgot", J{"email": ada, "captcha_token": token})
}

func TestRoutesNeedAToken(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var flows *account.Account
		provider, inbox := startVerifier(env, "turnstile"), env.Mail()
		s := env.StartWith(fx.Populate(&flows), "account.mail_cooldown=0s", "auth.require_verified_email=false")
		for i, path := range []string{"/auth/register", "/auth/email/verify/request", "/auth/password/forgot", "/auth/magic-link", "/auth/email-code"} {
			send := func(token string) *Response {
				return s.Post(path, J{"email": ada, "password": Password, "captcha_token": token})
			}
			for _, token := range []string{"", "made-up", "é\n", strings.Repeat("x", 2049)} {
				send(token).Want(403, "CAPTCHA_REQUIRED")
			}
			token := provider.solve()
			Equal(t, path, send(token).Outcome(), "OK")
			send(token).Want(403, "CAPTCHA_REQUIRED")
			s.Settle()
			Equal(t, "mails", len(inbox.All()), i+1)
		}
		token := provider.solve()
		Equal(t, "one token at once", Tally(Race(20, func(int) *Response { return forgot(s, token) })), map[string]int{"OK": 1, "CAPTCHA_REQUIRED": 19})
		Lacks(t, "a refusal that no token has paid for", s.Post("/auth/register", J{"email": ada, "password": Password, "role": 1}).Want(400).Body, "EMAIL_EXISTS", "taken")

		own := s.Login(ada)
		own.Post("/auth/email/verify/request", nil).OK()
		own.Post("/auth/email/verify/request", J{"email": "bob@example.com"}).Want(403, "CAPTCHA_REQUIRED")

		_, err := flows.Register(t.Context(), "default", account.Registration{Email: "bob@example.com", Password: Password})
		Must(t, err)
		Must(t, flows.RequestReset(t.Context(), "default", "bob@example.com"))
		inbox.Take("bob@example.com", "Reset")

		off := env.Start("account.registration=false", "account.magic_link=false", "account.email_code=false")
		off.Post("/auth/register", J{"email": ada, "password": Password}).Want(403, "REGISTRATION_DISABLED")
		off.Post("/auth/magic-link", J{"email": ada}).Want(404)
		off.Post("/auth/email-code", J{"email": ada}).Want(404)
	})
}

func TestPagesShowEachProvidersWidget(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct{ markup, field, policy string }{
		"turnstile": {`class="cf-turnstile"`, "cf-turnstile-response", "script-src 'self' https://challenges.cloudflare.com;"},
		"hcaptcha":  {`class="h-captcha"`, "h-captcha-response", "style-src 'self' https://hcaptcha.com https://*.hcaptcha.com;"},
		"recaptcha": {`class="g-recaptcha"`, "g-recaptcha-response", "frame-src https://www.google.com/recaptcha/ "},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			env := SQLite(t)
			provider := startVerifier(env, name)
			s := env.Start()
			v := s.Visitor()
			for _, path := range []string{"/account/register", "/account/forgot-password", "/account/resend", "/account/request-link", "/account/request-code"} {
				form := url.Values{"email": {ada}, "password": {Password}}
				v.Open(path + "?return_to=/account/security")
				Contains(t, v.Body, want.markup+` data-sitekey="`+siteKey+`"`)
				Contains(t, v.Response.Header.Get("Content-Security-Policy"), want.policy)
				v.Send("POST", path, form).Sees(403, "Complete the CAPTCHA")
				Contains(t, v.Body, want.markup, `value="`+ada+`"`)
				Lacks(t, path, v.Body, secret)
				form.Set(want.field, provider.solve())
				v.Send("POST", path, form).Sees(200, "Check your email")
				Lacks(t, "a page with no such form", v.Body+v.Response.Header.Get("Content-Security-Policy"), "https://")
			}
			Equal(t, "the address to resend to", v.Follow("Resend email").Field("email").Get("value"), ada)
			Lacks(t, "the sign-in page", v.Open("/account/login").Body+v.Response.Header.Get("Content-Security-Policy"), "https://")

			env.Doctor().Finds("captcha.provider", "ok")
			env.Doctor("captcha.secret=mistyped-key").Finds("captcha.provider", "failed", "invalid-input-secret", "captcha.secret")
			mistaken := env.Start("captcha.secret=mistyped-key")
			forgot(mistaken, provider.solve()).Want(503, "UNAVAILABLE")
			Contains(t, mistaken.Log.String(), "refuses this server's keys; check captcha.secret")
			Lacks(t, "the log", mistaken.Log.String(), "mistyped-key")
		})
	}
}

func TestAReplacedTemplateGetsTheWidget(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	provider := startVerifier(env, "recaptcha")
	folder := filepath.Dir(WriteFile(t, "request.html", `<form method="post"><input name="email"><button>Send</button></form>`))
	s := env.Start("pages.templates_dir="+folder, "captcha.recaptcha_version=3", "http_server.public_url=http://localhost/id")
	v := s.Visitor().Open("http://localhost/id/account/forgot-password")
	Contains(t, v.Body, "api.js?render="+siteKey)
	v.Press("Send", "email", ada, "captcha_token", provider.solveWith(J{"score": 0.9})).Sees(200, "Check your email")
	v.Open("http://localhost/id/account/register").Field("captcha_token")
	v.Open("http://localhost" + v.All("script")[0].Get("src")).OK()
}

func TestScores(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	provider := startVerifier(env, "recaptcha")
	s := env.Start()
	forgot(s, provider.solveWith(J{"score": 0.5, "action": "submit"})).OK()
	for _, score := range []float64{0, 0.3} {
		forgot(s, provider.solveWith(J{"score": score})).Want(403, "CAPTCHA_REQUIRED")
	}
	s = env.Start("captcha.recaptcha_version=3", "captcha.min_score=0.3")
	forgot(s, provider.solveWith(J{"score": 0.3})).OK()
	forgot(s, provider.solve()).Want(503)
	Contains(t, s.Log.String(), "captcha.recaptcha_version")
	forgot(env.Start("captcha.provider=hcaptcha"), provider.solveWith(J{"score": 0})).OK()
}

func TestAnOutageRefuses(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		provider := startVerifier(env, "turnstile")
		s := env.Start("metrics.address=127.0.0.1:0")
		s.AddUser("ada")
		answers := func(status int, body string) {
			provider.instead.Store(new(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", provider.URL)
				w.WriteHeader(status)
				_, _ = io.WriteString(w, body)
			})))
		}
		for status, bodies := range map[int][]string{
			200: {
				"", "{}", "null", "<html>", `{"success": "true"}`, `{"success": false, "error-codes": ["internal-error"]}`,
				`{"success": true, "error-codes": ["over the quota"]}`, strings.Repeat(" ", 64<<10) + `{"success": true}`,
			},
			307: {`{"success": true}`}, 400: {`{"success": true}`}, 429: {`{"success": false}`}, 500: {`{"success": true}`},
		} {
			for _, body := range bodies {
				answers(status, body)
				forgot(s, "token").Want(503, "UNAVAILABLE")
			}
		}
		answers(200, `{"success": true}`)
		env.Doctor().Finds("captcha.provider", "warning", "test key")

		provider.instead.Store(new(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })))
		forgot(env.Start("captcha.timeout=20ms"), "token").Want(503, "UNAVAILABLE")

		provider.Close()
		s.Visitor().Send("POST", "/account/forgot-password", url.Values{"email": {ada}, "captcha_token": {"token"}}).Sees(503, "cannot be checked")
		forgot(s, "").Want(403, "CAPTCHA_REQUIRED")
		env.Doctor().Finds("captcha.provider", "failed", "did not answer")
		Equal(t, "jobs", len(s.Column("SELECT id FROM lk_jobs")), 0)
		Contains(t, s.Log.String(), "Turnstile did not answer")

		figures, err := NewClient(t, regexp.MustCompile(`(http://\S+)/metrics"`).FindStringSubmatch(s.Log.String())[1]).Try(http.MethodGet, "//metrics", nil)
		Must(t, err)
		Contains(t, figures.Body, `latchkey_captcha_checks_total{outcome="unavailable"} 13`, `latchkey_captcha_checks_total{outcome="missing"} 1`)
	})
}

func TestSettings(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	startVerifier(env, "turnstile")
	for _, setting := range []string{
		"captcha.provider=other", "captcha.site_key=", "captcha.secret=", "captcha.secret=" + siteKey, "captcha.verify_url=localhost", "captcha.min_score=50", "captcha.min_score=NaN",
	} {
		_, err := env.TryStart(app.Modules(), setting)
		if key, _, _ := strings.Cut(setting, "="); err == nil || !strings.Contains(err.Error(), key+" takes") {
			t.Errorf("%s gave %v", setting, err)
		}
	}
	s := env.Start("captcha.provider=")
	forgot(s, "").OK()
	Contains(t, s.Log.String(), "there is no CAPTCHA")
}
