package policy

import (
	"cmp"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
)

// onLoggedIn mails a user of a sign-in from a new place.
func (m *module) onLoggedIn(tx *database.Tx, e auth.LoggedIn) error {
	p := m.Params()
	if !e.NewPlace || p.Mailer == nil {
		return nil
	}
	u, err := p.Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	// A stranger who has made an account under somebody's address must not be able to flood it.
	if err != nil || u.Unclaimed || u.Unvouched || u.NoEmail {
		return err
	}
	caller := kit.CallerFrom(tx.Context())
	// Whoever signed in wrote the user agent, so only a name that we know is passed on.
	device := func(words *catalogue.Words) string {
		return cmp.Or(web.KnownDevice(words, caller.UserAgent), words.Text("policy.mail.sign_in_alert.unknown_device"))
	}
	m.alerts.Add(1)
	return p.Mailer.Queue(tx, mailer.Mail{
		Template: "sign_in_alert", To: u.Email, UserID: u.ID,
		Values: map[string]string{"IPAddress": caller.Address()}, Phrases: map[string]catalogue.Phrase{"When": catalogue.At(m.Now()), "Device": device},
	})
}
