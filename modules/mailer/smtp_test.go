package mailer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/emersion/go-smtp"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/mailer"
)

// sendTest runs "mail test" with more settings.
func sendTest(env *Env, to string, settings ...string) error {
	defer func(kept map[string]string) { env.Settings = kept }(env.Settings)
	env.Settings = env.With(settings...)
	_, err := env.Command("mail", "test", to)
	return err
}

func TestGreeting(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.MailWith(&MailServer{TLS: "starttls"})
	for settings, want := range map[string]string{
		"": "[127.0.0.1]",
		"http_server.public_url=http://localhost:8080":                             "[127.0.0.1]",
		"http_server.public_url=https://Auth.Example.com:8443/id":                  "auth.example.com",
		"http_server.public_url=https://bücher.example":                            "xn--bcher-kva.example",
		"http_server.public_url=https://192.0.2.1":                                 "[192.0.2.1]",
		"http_server.public_url=https://[2001:db8::1]":                             "[IPv6:2001:db8::1]",
		"http_server.public_url=https://auth.example.com mailer.hello=mx.example.": "mx.example",
		"mailer.hello=[IPv6:2001:db8::2]":                                          "[IPv6:2001:db8::2]",
	} {
		Must(t, sendTest(env, "ada@example.com", strings.Fields(settings)...))
		Equal(t, "the greeting with "+settings, inbox.Take("ada@example.com", "works").Hello, want)
	}
	for _, bad := range []string{"https://mx.example", "mx.example:25", "two words", "mx.example\r\nRSET", "192.0.2"} {
		Contains(t, fmt.Sprint(sendTest(env, "ada@example.com", "mailer.hello="+bad)), "mailer.hello takes")
	}
}

func TestSMTPUTF8IsDeclaredOnlyWhenAnAddressNeedsIt(t *testing.T) {
	t.Parallel()
	modern, old := SQLite(t), SQLite(t)
	inbox, oldInbox := modern.Mail(), old.MailWith(&MailServer{NoUTF8: true})
	for _, c := range []struct {
		from, to, wantFrom, wantTo string
		needed                     bool
	}{
		{"Zoë <no-reply@example.com>", "ada@example.com", "no-reply@example.com", "ada@example.com", false},
		{"no-reply@Bücher.example", "ada@münchen.example", "no-reply@xn--bcher-kva.example", "ada@xn--mnchen-3ya.example", false},
		{"no-reply@example.com", "zoë@example.com", "no-reply@example.com", "zoë@example.com", true},
		{"büro@example.com", "ada@example.com", "büro@example.com", "ada@example.com", true},
	} {
		settings := []string{"mailer.from=" + c.from, "app.name=Café"}
		Must(t, sendTest(modern, c.to, settings...))
		letter := inbox.Take(c.wantTo, "Café")
		Equal(t, "sender and SMTPUTF8", fmt.Sprint(letter.Sender, letter.UTF8), fmt.Sprint(c.wantFrom, c.needed))
		Contains(t, letter.Header.Get("From"), c.wantFrom)

		err := sendTest(old, c.to, settings...)
		if c.needed {
			Contains(t, fmt.Sprint(err), "lacks SMTPUTF8")
			continue
		}
		Must(t, err)
		if header := fmt.Sprint(oldInbox.Take(c.wantTo, "Café").Header); strings.ContainsFunc(header, func(r rune) bool { return r > 127 }) {
			t.Errorf("the header is not ASCII: %s", header)
		}
	}
	Equal(t, "mail at the old server", len(oldInbox.All()), 2)
	s := old.Start()
	register(s, "zoë@example.com", "")
	logged(s, "1").Has("mail_logs.0.status", "failed")
}

func TestASendersQuotaIsRetried(t *testing.T) {
	t.Parallel()
	type refusal struct {
		code         int
		text, status string
	}
	refusals := []refusal{
		{550, "5.4.5 Daily user sending limit exceeded.", "queued"},
		{550, "5.4.5 Come back tomorrow", "queued"},
		{554, "5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException", "queued"},
		{550, "5.7.233 Your tenant has sent to too many external recipients", "queued"},
		{554, "5.0.0 Daily message quota exceeded", "queued"},
		{550, "5.0.0 Domain has exceeded the max emails per hour", "queued"},
		{552, "5.2.2 The recipient is over quota", "failed"},
		{552, "5.3.4 Message size exceeds fixed limit", "failed"},
		{550, "5.1.1 No mailbox rate-limit@example.com", "failed"},
	}
	refuse := func(to string) error {
		r := refusals[to[0]-'a']
		return &smtp.SMTPError{Code: r.code, EnhancedCode: smtp.NoEnhancedCode, Message: r.text}
	}
	for step, server := range map[string]*MailServer{"RCPT": {OnRecipient: refuse}, "DATA": {OnData: refuse}} {
		env := SQLite(t)
		env.MailWith(server)
		s := env.Start()
		for i := range refusals {
			register(s, fmt.Sprintf("%c@example.com", 'a'+i), "")
		}
		Eventually(t, "each is tried", func() bool { return len(s.Column("SELECT id FROM lk_jobs WHERE attempts > 0")) == len(refusals) })
		for i, status := range s.Column("SELECT status FROM lk_jobs ORDER BY recipient") {
			Equal(t, refusals[i].text+" in reply to "+step, status, refusals[i].status)
		}
		s.Stop()
	}
}

func TestNoMailGoesUnderInvalid(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	for _, to := range []string{"ada@acme.invalid", "ada@a.b.INVALID", "ada@acme.ｉnvalid"} {
		Contains(t, fmt.Sprint(sendTest(env, to)), "under .invalid")
	}
	Equal(t, "mail", len(inbox.All()), 0)
	Must(t, sendTest(env, "invalid@invalid.example"))

	sent := make(channel, 1)
	s := env.StartWith(mailer.UseTransport(sent))
	register(s, "ada@acme.invalid", "")
	Contains(t, logged(s, "1").Has("mail_logs.0.status", "failed").Text("mail_logs.0.error"), "under .invalid")
	Equal(t, "mail by another transport", len(sent), 0)
}

// Starting connects to no mail server, so these hosts are never reached.
func TestDoubtfulSettingsStartWithAWarning(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.Settings = env.With("mailer.host=smtp.example.com", "mailer.from=a@example.com", "http_server.public_url=https://auth.example.com")
	for settings, want := range map[string]string{
		"":                                    "",
		"mailer.port=465 mailer.tls=implicit": "",
		"mailer.port=25 mailer.tls=none":      "",
		"mailer.host=mailpit mailer.port=1025 mailer.tls=none http_server.public_url=": "",
		"mailer.port=465":                                              "port 465 usually takes implicit",
		"mailer.port=465 mailer.tls=none":                              "port 465 usually takes implicit",
		"mailer.tls=implicit":                                          "port 587 usually takes starttls",
		"mailer.port=25 mailer.tls=implicit":                           "port 25 usually takes starttls",
		"http_server.public_url=":                                      "no recipient can reach",
		"http_server.public_url=http://[::1]:8080":                     "no recipient can reach",
		"http_server.public_url=http://app.localhost":                  "no recipient can reach",
		"mailer.host=localhost mailer.port=25 http_server.public_url=": "no recipient can reach",
		"mailer.tls=none mailer.username=ada mailer.password=hunter2":  "unencrypted",
		"mailer.from=a@localhost":                                      "mailer.from is at localhost",
		"mailer.host= mailer.username=ada":                             "only printed and these are ignored: mailer.username",
	} {
		var c *config.Config
		s, err := env.TryStart(fx.Options(app.Modules(), fx.Populate(&c)), strings.Fields(settings)...)
		Must(t, err)
		s.Stop()
		warnings := strings.Join(c.Warnings(), "\n")
		if Contains(t, warnings, want); want == "" && strings.Contains(warnings, "mail") {
			t.Errorf("%s warns: %s", settings, warnings)
		}
	}
}
