package tests

import (
	"sync/atomic"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestMailSurvivesAStalledServerAndACrash(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var attempts atomic.Int32
		release := make(chan struct{})
		inbox := env.MailWith(&MailServer{OnRecipient: func(string) error {
			if attempts.Add(1) == 1 {
				<-release
			}
			return nil
		}})
		defer close(release)

		// The mail server never answers, so a registration that waited for it would not either.
		first := serve(env, "mailer.timeout=10m")
		first.Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Want(201)
		Eventually(t, "the delivery is under way", func() bool { return attempts.Load() == 1 })
		first.kill()
		reader := env.Start()
		queued := reader.Dump("default")
		reader.Stop()

		second := serve(env)
		token := inbox.Take("ada@example.com", "Verify").Token()
		Contains(t, queued, "status:queued")
		Lacks(t, "the queue", queued, token, "verify-email")
		second.Post("/auth/email/verify/confirm", J{"token": token}).OK()
		second.terminate()
	})
}

func TestMailTestCommand(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	printed := command(t, env.Settings, "mail", "test", "ada@example.com").succeeds()
	Contains(t, printed, "To: ada@example.com", "Nothing was sent", "only printed")
	Lacks(t, "the output", printed, "settings work", "works")
	inbox := env.Mail()
	Contains(t, command(t, env.Settings, "mail", "test", "ada@example.com").succeeds(), "accepted")
	inbox.Take("ada@example.com", "works")
	command(t, env.With("mailer.tls=implicit"), "mail", "test", "ada@example.com").fails("mailer.tls set to implicit")
	command(t, env.With("mailer.from="), "mail", "test", "ada@example.com").fails("mailer.from takes")
	command(t, env.Settings, "mail", "test", "ada").fails("must be an address")
}
