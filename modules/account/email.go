package account

import (
	"cmp"
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// ChangeEmail sends a confirmation link to a signed-in user's new email address, and a notice to the
// old one. The old one stays in effect until the link is used.
func (m *Account) ChangeEmail(ctx context.Context, p *kit.Principal, address, password string) error {
	address, err := ident.Email(address)
	if err != nil {
		return kit.Complete(bind.Invalid("new_email", err), func() kit.FieldErrors {
			return m.Params().Auth.CheckConfirmation(ctx, p, "password", password)
		})
	}
	proved, err := m.Params().Auth.ConfirmPassword(ctx, p, "password", password)
	if err != nil {
		return err
	}
	users := m.Params().Users
	return m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		u, err := users.Hold(tx, p.UserID)
		if err != nil {
			return err
		}
		// A password reset cancels pending changes. One that happened after the password was checked must cancel this change too.
		if now, err := users.CredentialOf(tx, u.ID); err != nil || now.Version != proved.Version {
			return cmp.Or(err, error(auth.ErrInvalidCurrentPassword))
		}
		return m.startChange(tx, u, address)
	})
}

// checkEmailChange does not report whether the email address is taken. Only a caller with the correct password learns that.
func (m *Account) checkEmailChange(ctx context.Context, p *kit.Principal, address, password string) (problems kit.FieldErrors) {
	_, err := ident.Email(address)
	problems.Check("new_email", err)
	return append(problems, m.Params().Auth.CheckConfirmation(ctx, p, "password", password)...)
}

var errOtherDomain = bind.Invalid("new_email", kit.Because(kit.ReasonNotAllowed, catalogue.Fault("is at a domain that is not allowed", "account.error.other_domain")))

func (m *Account) startChange(tx *database.Tx, u user.User, address string) error {
	if address == u.Email {
		return bind.Invalid("new_email", kit.Because(kit.ReasonUnchanged, catalogue.Fault("is already your email address", "account.error.same_email")))
	}
	if sent, err := m.mailChange(tx, u, address); err != nil || sent {
		return err
	}
	// A repeated request gets the same response as the first. Any other must fail, or the user would wait for an email that never comes.
	if open, err := openChange(tx, u.ID, m.Now()); err != nil || open != "" {
		return err
	}
	return m.errJustMailed()
}

func (m *Account) errJustMailed() error {
	return kit.ErrRateLimited.WithMessage("An email was just sent to that email address; try again shortly").
		Saying("account.error.just_mailed").WithRetryAfter(m.settings.MailCooldown)
}

// mailChange returns false and sends nothing while the new email address is in its cooldown.
func (m *Account) mailChange(tx *database.Tx, u user.User, address string) (sent bool, err error) {
	if err := m.checkMayMove(tx, u); err != nil {
		return false, err
	}
	// Otherwise one mailbox at an allowed domain could register any number of accounts for outsiders.
	if r, err := m.Params().Rules.Of(tx.Context(), u.TenantID); err != nil || r.AllowsDomainOf(u.Email) && !r.AllowsDomainOf(address) {
		return false, cmp.Or(err, errOtherDomain)
	}
	holder, err := m.Params().Users.Find(tx.Context(), u.TenantID, address)
	if err != nil && !errors.Is(err, user.ErrNotFound) {
		return false, err
	}
	taken := err == nil && holder.ID != u.ID && !holder.GivesWayTo(address)
	if taken && !m.settings.ConcealExistingEmail {
		return false, user.ErrEmailExists.About("new_email", kit.ReasonTaken)
	}
	// An earlier request may have gone to a mistyped email address, and so to a stranger.
	if err := voidOtherChanges(tx, u.ID, address); err != nil {
		return false, err
	}
	if free, err := m.startCooldown(tx, string(forChange), address); err != nil || !free {
		return false, err
	}
	link, err := m.newLink(tx, forChange, u, address)
	if err != nil {
		return false, err
	}
	if taken {
		link = letter(accountExists, holder)
	}
	if err := m.Params().Mailer.Queue(tx, link); err != nil {
		return false, err
	}
	if err := m.tellOfMove(tx, "email_change_requested", u, address); err != nil {
		return false, err
	}
	return true, m.Params().Events.Publish(tx, EmailChangeRequested{UserID: u.ID, Email: address})
}

// EmailChangeRequested is the event user.email_change_requested.
type EmailChangeRequested struct {
	UserID string `json:"user_id"`
	Email  string `json:"email" personal:"true"`
}

// Topic implements events.Event.
func (e EmailChangeRequested) Topic() events.Topic {
	return events.ByUser("user.email_change_requested", e.UserID)
}

func (m *Account) onEmailChanged(tx *database.Tx, e user.EmailChanged) error {
	if err := voidCodes(tx, e.UserID); err != nil {
		return err
	}
	if err := voidLinks(tx, e.UserID, forVerify, forChange, forReset, forSignIn, forRequiredChange); err != nil || e.Before == nil {
		return err
	}
	return m.tellOfMove(tx, "email_changed", *e.Before, e.Email)
}
