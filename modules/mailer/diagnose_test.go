package mailer_test

import (
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-smtp"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestDoctorChecksTheMailServer(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.Doctor().Finds("mail.server", "warning", "only printed", "mailer.host")

	var recipients atomic.Int32
	env.MailWith(&MailServer{
		TLS: "starttls", Mechanism: "PLAIN",
		OnRecipient: func(string) error { recipients.Add(1); return errors.New("no mail is expected") },
		OnSender: func(from string) error {
			if from != "no-reply@example.com" {
				return &smtp.SMTPError{Code: 553, Message: "Not your address"}
			}
			return nil
		},
	})
	env.Doctor().Finds("mail.login", "skipped").Finds("mail.sender", "failed", "530", "mailer.username")
	env.Settings = env.With("mailer.username=ada", "mailer.password=hunter2")
	env.Doctor().Finds("mail.server", "ok").Finds("mail.tls", "ok", "TLS 1.3").Finds("mail.login", "ok", "ada").Finds("mail.sender", "ok")
	env.Doctor("mailer.ca_file=").Finds("mail.server", "ok").Finds("mail.tls", "failed", "certificate", "mailer.ca_file")
	env.Doctor("mailer.tls=implicit").Finds("mail.tls", "failed", "mailer.tls set to implicit")
	env.Doctor("mailer.from=boss@example.com").Finds("mail.sender", "failed", "553", "mailer.from")
	Lacks(t, "the report", env.Doctor("mailer.password=hunter3").Finds("mail.login", "failed", "535", "mailer.password").Body, "hunter")
	Equal(t, "recipients named", recipients.Load(), 0)

	silent, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	_, env.Settings["mailer.port"], _ = net.SplitHostPort(silent.Addr().String())
	env.Doctor("mailer.timeout=500ms").Finds("mail.tls", "failed", "timed out", "465 usually takes implicit")
	Must(t, silent.Close())
	env.Doctor().Finds("mail.server", "failed", "Cannot connect", "mailer.port")
}

func TestDoctorWarnsOfMailThatTravelsUnencrypted(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.Mail()
	env.Doctor().Finds("mail.tls", "ok", "stays on this machine")
	// This address reaches the same server, and is not known to be this machine's.
	env.Doctor("mailer.host=0.0.0.0").Finds("mail.tls", "warning", "unencrypted", "mailer.tls")
}

func TestDoctorChecksXOAUTH2(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	x := newExchange(env)
	env.Doctor().Finds("mail.token", "ok").Finds("mail.login", "ok")
	badClient := env.Doctor("mailer.oauth.client_secret=hunter3").Finds("mail.token", "failed", "invalid_client", "mailer.oauth")
	badMailbox := env.Doctor("mailer.username=boss@example.com").Finds("mail.login", "failed", "535", "SMTP.SendAsApp")
	Lacks(t, "the reports", badClient.Body+badMailbox.Body, "hunter", "t0ken")
	Equal(t, "mail", len(x.All()), 0)
}

func TestDoctorTellsWhyALoginCannotBeTried(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.Settings = env.With("mailer.username=ada", "mailer.password=hunter2")
	env.MailWith(&MailServer{TLS: "starttls", Mechanism: "PLAIN", LoginNeedsTLS: true})
	env.Doctor().Finds("mail.login", "ok")
	_, remedy := env.Doctor("mailer.tls=none").Finding("mail.login", "failed")
	Contains(t, remedy, "Set mailer.tls to starttls")
	Lacks(t, "the remedy", remedy, "mailer.password")
	Contains(t, fmt.Sprint(sendTest(env, "ada@example.com", "mailer.tls=none")), "mailer.tls")

	env.MailWith(&MailServer{TLS: "starttls", Mechanism: "PLAIN"})
	env.Doctor("mailer.tls=none", "mailer.password=hunter3").Finds("mail.login", "failed", "535", "mailer.password")
	env.MailWith(&MailServer{TLS: "starttls"})
	env.Doctor().Finds("mail.login", "failed", "offers no login", "mailer.port")

	for code, want := range map[int]string{538: "Set mailer.tls to starttls", 454: "temporary"} {
		env.MailWith(&MailServer{Mechanism: "PLAIN", OnLogin: func() error { return &smtp.SMTPError{Code: code, Message: "Not like this"} }})
		_, remedy := env.Doctor("mailer.ca_file=").Finding("mail.login", "failed")
		Contains(t, remedy, want)
		Lacks(t, "the remedy", remedy, "mailer.password")
	}
}

func TestDoctorTellsATemporaryRefusalFromAWrongSender(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for code, text := range map[int]string{451: "4.3.0 Lookup failure", 550: "5.4.5 Come back tomorrow"} {
		env.MailWith(&MailServer{OnSender: func(string) error {
			return &smtp.SMTPError{Code: code, EnhancedCode: smtp.NoEnhancedCode, Message: text}
		}})
		Lacks(t, "the report", env.Doctor().Finds("mail.sender", "failed", text, "temporary").Body, "Set mailer.from")
	}
}

func TestDoctorReportsARefusedGreeting(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for code, want := range map[int]string{550: "Allow this machine's IP address", 421: "temporary"} {
		env.MailWith(&MailServer{OnHello: func(name string) error {
			if name != "auth.example.com" {
				return &smtp.SMTPError{Code: code, Message: "Who are you"}
			}
			return nil
		}})
		env.Doctor().Finds("mail.server", "failed", "refuses the connection", "Who are you", "mailer.hello", want)
		env.Doctor("mailer.hello=auth.example.com").Finds("mail.server", "ok").Finds("mail.sender", "ok")
	}
}
