package account

import (
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/mailer"
)

// firstMail is the cooldown of the email that registration sends. Requests to resend it have a separate one.
const firstMail purpose = "registered"

func (m *Account) cooldownOf(tx *database.Tx, template, address string) []byte {
	return m.key.Hash("cooldown", tx.TenantID(), template, ident.Mailbox(address))
}

func (m *Account) startCooldown(tx *database.Tx, template, address string) (bool, error) {
	now := m.Now()
	return startCooldown(tx, m.cooldownOf(tx, template, address), now, now.Add(m.settings.MailCooldown))
}

func (m *Account) endCooldowns(tx *database.Tx, address string, purposes ...purpose) (err error) {
	for i := 0; i < len(purposes) && err == nil; i++ {
		err = endCooldown(tx, m.cooldownOf(tx, string(purposes[i]), address))
	}
	return err
}

// unlessCooling calls send, unless an email of that kind was just sent to address.
func (m *Account) unlessCooling(tx *database.Tx, template, address string, send func() error) error {
	if free, err := m.startCooldown(tx, template, address); err != nil || !free {
		return err
	}
	return send()
}

// notify sends an email that an anonymous request can trigger, so the cooldown applies.
func (m *Account) notify(tx *database.Tx, content mailer.Mail) error {
	return m.unlessCooling(tx, content.Template, content.To, func() error { return m.Params().Mailer.Queue(tx, content) })
}
