package account

import (
	"fmt"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// phrases are the values of a notice's template.
type phrases = map[string]catalogue.Phrase

func verbatim(text string) catalogue.Phrase { return func(*catalogue.Words) string { return text } }

// tell emails a user a notice of a change.
func (m *Account) tell(tx *database.Tx, template, userID string, values phrases) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil {
		return err
	}
	return m.tellUser(tx, template, u, values)
}

// tellUser stops an attacker from flooding someone else's mailbox through an account registered with their email address. An
// unclaimed account gets no notices, and an unvouched one gets them subject to the cooldown.
func (m *Account) tellUser(tx *database.Tx, template string, u user.User, values phrases) error {
	notice := letter(template, u)
	notice.Phrases = values
	send := func() error { return m.Params().Mailer.Queue(tx, notice) }
	switch {
	case u.Unclaimed:
		return nil
	case u.Unvouched:
		said := map[string]string{}
		for name, phrase := range values {
			said[name] = phrase(m.Params().Catalogue.English())
		}
		return m.unlessCooling(tx, fmt.Sprint(template, said), u.Email, send)
	}
	return send()
}

// tellOfMove includes the new email address only if the old one is verified, since an email address can spell out a message.
func (m *Account) tellOfMove(tx *database.Tx, template string, u user.User, address string) error {
	if !u.EmailProved() { // The built-in templates have a sentence for this. A replaced one may know only NewEmail.
		return m.tellUser(tx, template, u, phrases{"Unnamed": verbatim("true"), "NewEmail": catalogue.Say("account.mail." + template + ".another_address")})
	}
	return m.tellUser(tx, template, u, phrases{"NewEmail": verbatim(address)})
}

// AnnounceCredential notifies a user by email that a new credential can sign in to their account. what describes it, as in "a passkey".
func (m *Account) AnnounceCredential(tx *database.Tx, userID, what string) error {
	return m.tell(tx, "credential_added", userID, phrases{"What": verbatim(what)})
}

// AnnounceCredentialAs is AnnounceCredential with a message of the catalogue, which is shown in the user's language.
func (m *Account) AnnounceCredentialAs(tx *database.Tx, userID, messageID string, pairs ...any) error {
	return m.tell(tx, "credential_added", userID, phrases{"What": catalogue.Say(messageID, pairs...)})
}

// onLocked notifies the user only of wrong codes, since whoever sent those has passed the first factor. Anybody can try wrong passwords.
func (m *Account) onLocked(tx *database.Tx, e auth.Locked) error {
	if !e.ByCodes {
		return nil
	}
	return m.tell(tx, "account_locked", e.UserID, phrases{"Until": catalogue.At(e.Until)})
}

// notices implements custody.Notices.
type notices struct{ m *Account }

func (n notices) KeyAdded(tx *database.Tx, userID string) error {
	return n.m.AnnounceCredentialAs(tx, userID, "account.mail.credential_added.access_key")
}

func (n notices) FactorChanged(tx *database.Tx, userID, change string) error {
	return n.m.tell(tx, "second_factor_changed", userID, phrases{"Change": verbatim(change)})
}
