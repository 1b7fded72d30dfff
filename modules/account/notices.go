package account

import (
	"fmt"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// tell mails a user a notice of a change.
func (m *Account) tell(tx *database.Tx, template, userID string, values map[string]string) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil {
		return err
	}
	return m.tellUser(tx, template, u, values)
}

// tellUser keeps a stranger from flooding somebody else's address through an account that they made
// with it. An unclaimed account gets no notices, and an unvouched one gets them under the cooldown.
func (m *Account) tellUser(tx *database.Tx, template string, u user.User, values map[string]string) error {
	notice := letter(template, u)
	notice.Values = values
	send := func() error { return m.Params().Mailer.Queue(tx, notice) }
	switch {
	case u.Unclaimed:
		return nil
	case u.Unvouched:
		return m.unlessCooling(tx, fmt.Sprint(template, values), u.Email, send)
	}
	return send()
}

// tellOfMove names the new address only to one that is proved, since an address can spell out a message.
func (m *Account) tellOfMove(tx *database.Tx, template string, u user.User, address string) error {
	if !u.EmailProved() {
		address = m.Params().Catalogue.Text("account.mail." + template + ".another_address")
	}
	return m.tellUser(tx, template, u, map[string]string{"NewEmail": address})
}

// AnnounceCredential mails a user that what, such as "a passkey", now opens their account.
func (m *Account) AnnounceCredential(tx *database.Tx, userID, what string) error {
	return m.tell(tx, "credential_added", userID, map[string]string{"What": what})
}

// onLocked tells only of wrong codes, which take the first factor. Any stranger can try wrong passwords.
func (m *Account) onLocked(tx *database.Tx, e auth.Locked) error {
	if !e.ByCodes {
		return nil
	}
	return m.tell(tx, "account_locked", e.UserID, map[string]string{"Until": m.Params().Catalogue.Time(e.Until)})
}

// notices implements custody.Notices.
type notices struct{ m *Account }

func (n notices) KeyAdded(tx *database.Tx, userID string) error {
	return n.m.AnnounceCredential(tx, userID, n.m.Params().Catalogue.Text("account.mail.credential_added.access_key"))
}

func (n notices) FactorChanged(tx *database.Tx, userID, change string) error {
	return n.m.tell(tx, "second_factor_changed", userID, map[string]string{"Change": change})
}
