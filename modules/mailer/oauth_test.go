package mailer_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

// exchange is a token endpoint and a mail server that takes its tokens. Both repeat what they refuse.
type exchange struct {
	*MailServer
	issued, revoked, lifetime atomic.Int32
}

func newExchange(env *Env) *exchange {
	x := &exchange{}
	x.lifetime.Store(3600)
	x.MailServer = env.MailWith(&MailServer{TLS: "starttls", Mechanism: "XOAUTH2", OnToken: func(user, token string) error {
		var n int32
		if _, err := fmt.Sscanf(token, "t0ken-%d", &n); err == nil && n > x.revoked.Load() && user == "no-reply@example.com" {
			return nil
		}
		return &smtp.SMTPError{Code: 535, Message: "Refused " + token + " in " + encode("user="+user+"\x01auth=Bearer "+token+"\x01\x01")}
	}})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		form := r.PostFormValue
		if got := fmt.Sprint([]string{form("grant_type"), form("client_id"), form("client_secret"), form("scope")}); got != "[client_credentials app hunter2 smtp]" {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprintf(w, `{"error": "invalid_client", "error_description": %q}`, got)
			return
		}
		fmt.Fprintf(w, `{"token_type": "Bearer", "access_token": "t0ken-%d", "expires_in": %d}`, x.issued.Add(1), x.lifetime.Load())
	}))
	env.T.Cleanup(server.Close)
	env.Settings = env.With("mailer.oauth.token_url="+server.URL, "mailer.oauth.client_id=app", "mailer.oauth.client_secret=hunter2", "mailer.oauth.scopes=smtp")
	return x
}

func encode(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func TestXOAUTH2KeepsATokenUntilItIsRefusedOrExpires(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	x := newExchange(env)
	s := env.Start()
	Race(5, func(i int) *Response {
		return s.Post("/auth/register", J{"email": fmt.Sprint(i, "@example.com"), "password": Password})
	})
	s.Settle()
	Equal(t, "mail and tokens", []int{len(x.All()), int(x.issued.Load())}, []int{5, 1})

	x.revoked.Store(1)
	x.lifetime.Store(1)
	register(s, "ada@example.com", "")
	Equal(t, "mechanism", x.Take("ada@example.com", "Verify").Mechanism, "XOAUTH2")
	Equal(t, "tokens after a refusal", x.issued.Load(), 2)
	register(s, "bob@example.com", "")
	x.Take("bob@example.com", "Verify")
	Equal(t, "tokens after one expired", x.issued.Load(), 3)
	Contains(t, s.Log.String(), "cannot log in", "535")
	Lacks(t, "the log", s.Log.String(), "t0ken", "hunter2", encode("user=no-reply@e"))
}

func TestARefusedClientIsNamedAndTheMailWaits(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	newExchange(env)
	s := env.Start("mailer.oauth.client_secret=hunter3")
	register(s, "ada@example.com", "")
	r := logged(s, "1").Has("mail_logs.0.status", "queued")
	Contains(t, r.Text("mail_logs.0.error"), "access token", "401 invalid_client")
	Lacks(t, "the logs", r.Body+s.Log.String(), "hunter")
}

func TestBadOAuthSettingsAreNamed(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	x := newExchange(env)
	for settings, want := range map[string]string{
		"mailer.oauth.token_url=":                      "mailer.oauth.token_url takes",
		"mailer.oauth.token_url=http://login.example":  "an https URL",
		"mailer.oauth.client_secret=":                  "needs both",
		"mailer.password=hunter2":                      "keep one",
		"mailer.host=smtp.example.com mailer.tls=none": "must not travel unencrypted",
	} {
		// Starting connects to nothing.
		_, err := env.TryStart(app.Modules(), strings.Fields(settings)...)
		Contains(t, fmt.Sprint(err), want)
	}
	Equal(t, "tokens", x.issued.Load(), 0)
}
