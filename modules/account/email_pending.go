package account

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// A change of email address is pending for as long as one of its links is valid. When account.conceal_existing_email hides that the
// new one is taken, a link is still created but never sent, so the change looks like any other.

var errNoPendingEmail = kit.ErrNotFound.WithMessage("No change of email address is pending").Saying("account.error.no_pending_email")

// pendingEmail returns the email address that a user has asked to change to, or "".
func (m *Account) pendingEmail(ctx context.Context, p *kit.Principal) (address string, err error) {
	err = m.Params().Database.Read(ctx, p.TenantID, func(tx *database.Tx) error {
		address, err = openChange(tx, p.UserID, m.Now())
		return err
	})
	return address, err
}

// withPending locks the signed-in user's row, and calls work with what pendingEmail would return.
func (m *Account) withPending(ctx context.Context, p *kit.Principal, work func(tx *database.Tx, u user.User, address string) error) error {
	return m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		u, err := m.Params().Auth.HoldOwn(tx, p)
		if err != nil {
			return err
		}
		address, err := openChange(tx, u.ID, m.Now())
		if err != nil {
			return err
		}
		return work(tx, u, address)
	})
}

// resendChange does not ask for the password, since it only writes to an email address for which the password was already given.
func (m *Account) resendChange(ctx context.Context, p *kit.Principal) error {
	if err := m.Params().Actors.OwnChange(p, p.UserID, m.Now()); err != nil {
		return err
	}
	return m.withPending(ctx, p, func(tx *database.Tx, u user.User, address string) error {
		if address == "" {
			return errNoPendingEmail
		}
		if sent, err := m.mailChange(tx, u, address); err != nil || sent {
			return err
		}
		return m.errJustMailed()
	})
}

// cancelChange invalidates the links of a pending change, if there is one. Their cooldown continues,
// or cancelling and requesting again could flood the mailbox.
func (m *Account) cancelChange(ctx context.Context, p *kit.Principal) error {
	return m.withPending(ctx, p, func(tx *database.Tx, u user.User, address string) error {
		if address == "" {
			return nil
		}
		if err := voidLinks(tx, u.ID, forChange); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, EmailChangeCanceled{UserID: u.ID, Email: address})
	})
}

// EmailChangeCanceled is the event user.email_change_canceled.
type EmailChangeCanceled struct {
	UserID string `json:"user_id"`
	Email  string `json:"email" personal:"true"`
}

// Topic implements events.Event.
func (e EmailChangeCanceled) Topic() events.Topic {
	return events.ByUser("user.email_change_canceled", e.UserID)
}
