package mailer_test

import (
	"context"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
)

func register(s *Server, email, name string) {
	s.T.Helper()
	s.Post("/auth/register", J{"email": email, "password": Password, "display_name": name}).Want(201)
}

// logged waits for an attempt at the newest mail to end, and returns the log.
func logged(s *Server, attempts string) (r *Response) {
	s.T.Helper()
	admin := s.Login("admin")
	Eventually(s.T, "the attempt is logged", func() bool {
		r = admin.Get("/mail-logs").OK()
		return r.Text("mail_logs.0.attempts") == attempts
	})
	return r
}

func TestEveryModeAndLogin(t *testing.T) {
	for _, c := range [][2]string{{"", "PLAIN"}, {"", "LOGIN"}, {"starttls", "PLAIN"}, {"starttls", "LOGIN"}, {"implicit", "LOGIN"}, {"implicit", ""}} {
		t.Run(c[0]+" "+c[1], func(t *testing.T) {
			t.Parallel()
			env := SQLite(t)
			inbox := env.MailWith(&MailServer{TLS: c[0], Mechanism: c[1]})
			if c[1] != "" {
				env.Settings["mailer.username"], env.Settings["mailer.password"] = "ada", "hunter2"
			}
			register(env.Start(), "zoë@bücher.example", "")
			letter := inbox.Take("zoë@xn--bcher-kva.example", "Verify")
			Equal(t, "how it came", fmt.Sprint(letter.Secure, letter.Mechanism), fmt.Sprint(c[0] != "", c[1]))
		})
	}
}

func TestWrongSettingsAreNamedAndTheMailWaits(t *testing.T) {
	for _, c := range []struct{ server, setting, want string }{
		{"implicit", "mailer.tls=starttls", "mailer.tls set to starttls"},
		{"starttls", "mailer.tls=implicit", "mailer.tls set to implicit"},
		{"", "mailer.tls=starttls", "STARTTLS"},
		{"starttls", "mailer.ca_file=", "certificate"},
		{"starttls", "mailer.password=hunter3", "535"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			env := SQLite(t)
			inbox := env.MailWith(&MailServer{TLS: c.server, Mechanism: "PLAIN"})
			env.Settings["mailer.username"], env.Settings["mailer.password"] = "ada", "hunter2"
			s := env.Start(c.setting, "mailer.timeout=2s")
			register(s, "ada@example.com", "")
			r := logged(s, "1").Has("mail_logs.0.status", "queued")
			Contains(t, r.Text("mail_logs.0.error"), c.want)
			Lacks(t, "the logs", r.Body+s.Log.String(), "hunter")
			Equal(t, "mail", len(inbox.All()), 0)
			s.Stop()
			env.Start()
			inbox.Take("ada@example.com", "Verify")
		})
	}
}

func TestOnlyTemporaryRefusalsAreRetried(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var bounced, deferred atomic.Int32
		inbox := env.MailWith(&MailServer{OnRecipient: func(to string) error {
			if to == "gone@example.com" {
				bounced.Add(1)
				return &smtp.SMTPError{Code: 550, Message: "No mailbox gone@example.com"}
			}
			if deferred.Add(1) == 1 {
				return &smtp.SMTPError{Code: 451, Message: "Greylisted"}
			}
			return nil
		}})
		s := env.Start()
		register(s, "gone@example.com", "")
		logged(s, "1")
		register(s, "ada@example.com", "")
		token := inbox.Take("ada@example.com", "Verify").Token()
		r := logged(s, "2").Has("mail_logs.#.[to,template,status,attempts]",
			`[["ada@example.com","verify_email","sent",2],["gone@example.com","verify_email","failed",1]]`)
		Contains(t, r.Text("mail_logs.1.error"), "550")
		Equal(t, "attempts at a permanent refusal", bounced.Load(), 1)
		Lacks(t, "the logs", r.Body+s.Log.String(), token)
		Lacks(t, "the server's log", s.Log.String(), "gone@example.com")
	})
}

func TestNamesStayText(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		folder := filepath.Dir(WriteFile(t, "reset_password.txt", "\uFEFFSubject: Welcome, {{.Name}}\r\n\r\nHi {{.Name}}\r\n{{.Link}}\r\n"))
		inbox, s := env.Mail(), env.Start("mailer.templates_dir="+folder)
		s.Login("admin").Post("/user", J{"email": "ada@example.com", "display_name": "<a href=\"x\">Ève</a>\r\nBcc: thief@localhost\r\n\r\n{{.Link}}"}).Want(201)
		s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
		letter := inbox.Take("ada@example.com", "Welcome")
		const name = `<a href="x">Ève</a> Bcc: thief@localhost {{.Link}}`
		Equal(t, "subject", letter.Subject, "Welcome, "+name)
		Equal(t, "recipients", append(letter.Recipients, letter.Header.Get("Bcc"), letter.Header.Get("To")), []string{"ada@example.com", "", "<ada@example.com>"})
		Equal(t, "text", letter.Text, "Hi "+name+"\n"+letter.Link()+"\n")
		Contains(t, letter.HTML, "&lt;a href=&#34;x&#34;&gt;Ève", `href="`+letter.Link()+`"`, ">Reset password</a>")
		Lacks(t, "the HTML", letter.HTML, `<a href="x">`)
	})
}

func TestBadTemplatesStopStartUp(t *testing.T) {
	t.Parallel()
	for _, c := range [][3]string{
		{"verify-email.txt", "Subject: x", "replaces nothing"},
		{"verify_email.txt", "Hello", "must start with a line"},
		{"verify_email.txt", "Subject: x\n\n{{.Lnik}}", "Lnik"},
		{"verify_email.txt", "Subject: x\n\nNo link", "leaves out {{.Link}}"},
		{"layout.html", "{{if}}", "layout.html:1"},
		{"verify_email.html", `{{if .Values.Never}}{{t "custom.thanks"}}{{end}}`, `verify_email.html: there is no message "custom.thanks"`},
		{"verify_email.html", `{{t "mail.footer"}}`, "gives no value"},
	} {
		_, err := SQLite(t).TryStart(app.Modules(), "mailer.templates_dir="+filepath.Dir(WriteFile(t, c[0], c[1])))
		Contains(t, fmt.Sprint(err), "mailer.templates_dir", c[2])
	}
}

func TestMailIsPrintedWhereThereIsNoServer(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	register(s, "ada@example.com", "Ada")
	s.Settle()
	Contains(t, s.Console.String(), "To: ada@example.com", "Hello,")
	token := Letter{Text: s.Console.String()}.Token()
	Lacks(t, "the log", s.Log.String(), token)
	s.Post("/auth/email/verify/confirm", J{"token": token}).OK()
}

func TestTheLogTellsPrintedMailFromSent(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		register(s, "ada@example.com", "")
		s.Settle()
		page := s.Browse("admin").Open("/admin/mail").Sees(200, "only printed", "mailer.host").Body
		Contains(t, page, ">printed</span>")
		Lacks(t, "the console", page, ">Sent</span>")
		s.Stop()

		env.Mail()
		s = env.Start()
		register(s, "bob@example.com", "")
		s.Settle()
		s.Login("admin").Get("/mail-logs").Has("mail_logs.#.[to,status,printed]", `[["bob@example.com","sent",false],["ada@example.com","sent",true]]`)
		Contains(t, s.Browse("admin").Open("/admin/mail").Misses("only printed").Body, ">printed</span>", ">Sent</span>")
	})
}

type channel chan mailer.Message

func (c channel) Send(_ context.Context, message mailer.Message) error {
	c <- message
	return nil
}

func TestRolledBackChangeSendsNothing(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		sent := make(channel, 10)
		s := env.StartWith(fx.Options(mailer.UseTransport(sent), fx.Invoke(func(bus *events.Bus) {
			// This subscriber comes after the one that queues the mail.
			events.Subscribe(bus, func(_ *database.Tx, e user.Registered) error {
				if e.Email == "vetoed@example.com" {
					return kit.ErrForbidden
				}
				return nil
			})
		})))
		s.Post("/auth/register", J{"email": "vetoed@example.com", "password": Password}).Want(403)
		register(s, "ada@example.com", "")
		s.Settle()
		Equal(t, "messages", len(sent), 1)
		Equal(t, "recipient", (<-sent).To, "ada@example.com")
	})
}
