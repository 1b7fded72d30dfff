package mailer_test

import (
	"errors"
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
