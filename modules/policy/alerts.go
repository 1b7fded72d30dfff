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

// onLoggedIn emails a user about a sign-in from a new place.
func (m *module) onLoggedIn(tx *database.Tx, e auth.LoggedIn) error {
	p := m.Params()
	if !e.NewPlace || p.Mailer == nil {
		return nil
	}
	u, err := p.Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	// A stranger who has created an account with someone else's email address must not be able to flood that mailbox.
	if err != nil || u.Unclaimed || u.Unvouched || u.NoEmail {
		return err
	}
	caller := kit.CallerFrom(tx.Context())
	// Whoever signed in controls the user agent, so the email includes only a device name that we know.
	device := func(words *catalogue.Words) string {
		return cmp.Or(web.KnownDevice(words, caller.UserAgent), words.Text("policy.mail.sign_in_alert.unknown_device"))
	}
	m.alerts.Add(1)
	return p.Mailer.Queue(tx, mailer.Mail{
		Template: "sign_in_alert", To: u.Email, UserID: u.ID,
		Values: map[string]string{"IPAddress": caller.Address()}, Phrases: map[string]catalogue.Phrase{"When": catalogue.At(m.Now()), "Device": device},
	})
}
