package account

import (
	"cmp"
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
)

// Under account.create_after_verification, a registration is stored here until its link is used, which creates the user.

// apply does the same work whether or not the email address and the username are available. A job checks that later.
func (m *Account) apply(ctx context.Context, tenantID string, r user.Registration) (Registered, error) {
	p := m.Params()
	a, err := p.Registrar.Apply(ctx, tenantID, r)
	if err != nil {
		return Registered{}, err
	}
	row, _ := m.newRegistration(tenantID, a) // Nobody learns this row's token. The job adds the row whose token is emailed.
	var earliest registrationRow
	err = p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if !m.settings.ConcealExistingEmail {
			if err := p.Registrar.CheckFree(tx, a); err != nil {
				return err
			}
		}
		if err := tx.Lock("registration/" + row.Mailbox); err != nil {
			return err
		}
		var found bool
		if earliest, found, err = openRegistration(tx, row.Mailbox, false, m.Now()); !found {
			earliest = row
		}
		return cmp.Or(err, insertRegistration(tx, row))
	})
	if err != nil {
		return Registered{}, err
	}
	// If two people register the same email address, only one of them reads its email, and may open either link.
	same, err := p.Registrar.HasPassword(ctx, earliest.Application, r.Password)
	saveErr := p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := tx.Lock("registration/" + row.Mailbox); err != nil {
			return err
		}
		if !same {
			if err := dropRegisteredPasswords(tx, row.Mailbox); err != nil {
				return err
			}
		}
		return m.enqueue(tx, request{Template: string(forRegister), Address: a.Email, Registration: row.Hash})
	})
	return Registered{Receipt: m.receipt(tenantID, a.UserID, user.FirstCredential)}, cmp.Or(saveErr, err)
}

func (m *Account) newRegistration(tenantID string, a custody.Application) (row registrationRow, token string) {
	token = ident.NewToken(tenantID)
	return registrationRow{
		TenantID: tenantID, Hash: m.key.Hash(token), Mailbox: ident.Mailbox(a.Email), Application: a, ExpiresAt: m.Now().Add(m.kindOf(forRegister).life),
	}, token
}

// answerRegistration emails the link of a new registration. Without a hash it uses the latest registration for the
// email address. If the registration cannot become a user, the email says why.
func (m *Account) answerRegistration(tx *database.Tx, r request) (err error) {
	p, mailbox, cooldown := m.Params(), ident.Mailbox(r.Address), firstMail
	if err := tx.Lock("registration/" + mailbox); err != nil {
		return err
	}
	var row registrationRow
	if r.Registration != nil {
		row, err = findRegistration(tx, r.Registration)
	} else {
		cooldown = forVerify
		row, _, err = openRegistration(tx, mailbox, true, m.Now())
	}
	if err != nil || row.Email == "" {
		return err
	}
	switch err := p.Registrar.CheckFree(tx, row.Application); {
	case errors.Is(err, user.ErrEmailExists):
		holder, err := p.Users.Find(tx.Context(), tx.TenantID(), row.Email)
		if err := cmp.Or(err, deleteRegistration(tx, row.Hash)); err != nil || holder.Status != user.Active {
			return err
		}
		return m.notify(tx, letter(accountExists, holder))
	case errors.Is(err, user.ErrUsernameExists):
		return cmp.Or(deleteRegistration(tx, row.Hash), m.notify(tx, mailer.Mail{Template: usernameTaken, To: row.Email, Locale: row.locale()}))
	case err != nil:
		return err
	}
	return m.unlessCooling(tx, string(cooldown), row.Email, func() error {
		mailed, token := m.newRegistration(tx.TenantID(), row.Application)
		if err := insertRegistration(tx, mailed); err != nil {
			return err
		}
		return p.Mailer.Queue(tx, m.withLink(mailer.Mail{Template: string(forVerify), To: row.Email, UserID: row.UserID, Locale: row.locale()}, forRegister, token))
	})
}

// findRegistrationLink is findLink among registrations.
func findRegistrationLink(tx *database.Tx, hash []byte) (linkRow, error) {
	row, err := findRegistration(tx, hash)
	if err != nil || row.TenantID == "" {
		return linkRow{}, err
	}
	return linkRow{TenantID: row.TenantID, Hash: hash, UserID: row.UserID, Purpose: forRegister, Address: row.Email, Used: row.Used, ExpiresAt: row.ExpiresAt}, nil
}

// checkPendingPassword has no account to lock out, so only the rate limit on wrong passwords applies.
// Its caller has the link, and could choose a new password anyway.
func (m *Account) checkPendingPassword(ctx context.Context, a custody.Application, plain string) error {
	if err := traffic.Throttled(ctx); err != nil {
		return err
	}
	if password.Size(plain) > password.MaxBytes {
		return bind.Invalid("password", password.TooLong(password.MaxBytes))
	}
	right, err := m.Params().Registrar.HasPassword(ctx, a, plain)
	if err == nil && !right {
		err = auth.ErrInvalidCurrentPassword
	}
	return err
}

func (m *Account) admitWith(ctx context.Context, e examined, who Claimant) error {
	if err := m.checkConfirmed(ctx, who.NewPassword, who.PasswordConfirmation); err != nil {
		return err
	}
	chosen, err := m.Params().Registrar.WithPassword(ctx, e.pending, who.NewPassword)
	if err != nil {
		return err
	}
	return m.admit(ctx, e.row, chosen.PasswordHash)
}

// admit consumes a registration's link and creates its user. A non-empty passwordHash replaces the registered one.
func (m *Account) admit(ctx context.Context, link linkRow, passwordHash string) error {
	if !m.settings.Registration {
		return ErrRegistrationDisabled
	}
	mailbox := ident.Mailbox(link.Address)
	err := m.Params().Database.Write(ctx, link.TenantID, func(tx *database.Tx) error {
		if err := tx.Lock("registration/" + mailbox); err != nil {
			return err
		}
		if _, err := m.usable(tx, link.Hash, []purpose{forRegister}); err != nil {
			return err
		}
		row, err := findRegistration(tx, link.Hash)
		if err := cmp.Or(err, useRegistrations(tx, mailbox)); err != nil {
			return err
		}
		row.PasswordHash = cmp.Or(passwordHash, row.PasswordHash)
		if err := m.Params().Registrar.Admit(tx, row.Application); err != nil {
			return err
		}
		return m.endCooldowns(tx, link.Address, forVerify, firstMail) // After the users' lock, as everywhere.
	})
	if errors.Is(err, user.ErrUsernameExists) {
		err = user.ErrUsernameExists.WithMessage("Somebody else has taken that username meanwhile; register again with another").Saying("account.error.username_taken").
			About("username", kit.ReasonTaken)
	}
	return err
}
