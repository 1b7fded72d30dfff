package passkey

import (
	"context"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// Updated is the event passkey.update.
type Updated Created

// Topic implements events.Event.
func (e Updated) Topic() events.Topic { return events.AboutUser("passkey.update", e.UserID) }

// rename changes the name of one of a signed-in user's passkeys. A name grants no access, so the user need not have authenticated recently.
func (m *Passkeys) rename(ctx context.Context, p *kit.Principal, id, name string) (renamed Passkey, err error) {
	if name, err = ident.Name(name); err == nil && name == "" {
		err = bind.ErrRequired
	}
	if err != nil {
		return renamed, bind.Invalid("name", err)
	}
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		if _, err := m.Params().Auth.HoldOwn(tx, p); err != nil {
			return err
		}
		row, err := findOwnPasskey(tx, p.UserID, id)
		if renamed = row.describe(); err != nil || row.Name == name {
			return err
		}
		renamed.Name = name
		if err := setName(tx, p.UserID, id, name); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Updated{UserID: p.UserID, PasskeyID: id})
	})
	return renamed, err
}
