package invitation

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
)

// mailsADay is how many invitations one tenant can send to one mailbox in a day.
// The count is stored separately, so revoking an invitation does not reset it.
const mailsADay = 5

type newInvitation struct {
	Email string   `json:"email" binding:"required" doc:"The email address to invite." example:"ada@example.com"`
	Roles []string `json:"roles" doc:"Keys of the roles to give instead of the default roles. Naming any needs role.assign and a recent authentication." example:"[\"editor\"]"`
}

// draft returns a row that has no inviter and no token yet. field is the name that errors use for the email address.
func (m *invitations) draft(tenantID, target, field string, in newInvitation) (row invitationRow, problems kit.FieldErrors) {
	email, err := ident.Email(in.Email)
	if problems.Check(field, err); err == nil && ident.GetsNoMail(email) {
		problems.Add(field, "is under .invalid, so it cannot receive email")
	}
	return invitationRow{
		TenantID: tenantID, Target: target, ID: kit.NewID(), Email: email, EmailKey: ident.Key(email),
		Roles: slices.Compact(slices.Sorted(slices.Values(in.Roles))), CreatedAt: m.Now(),
	}, problems
}

// checkNew returns every bad field of a request that has been refused.
func (m *invitations) checkNew(ctx context.Context, tenantID string, in newInvitation) kit.FieldErrors {
	row, problems := m.draft(tenantID, tenantID, "email", in)
	return append(problems, kit.FieldErrorsOf(m.checkSender(ctx, row))...)
}

func (m *invitations) invite(ctx context.Context, tenantID string, in newInvitation) (custody.Invitation, error) {
	row, problems := m.draft(tenantID, tenantID, "email", in)
	if err := problems.Err(); err != nil {
		return custody.Invitation{}, kit.Complete(err, func() kit.FieldErrors { return m.checkNew(ctx, tenantID, in) })
	}
	return m.sending(ctx, &row, func(tx *database.Tx) error {
		if err := m.lock(tx, row); err != nil {
			return err
		}
		if _, err := m.Params().Tenants.Get(tx.Context(), tenantID); err != nil {
			return err
		}
		if err := m.checkSender(tx.Context(), row); err != nil {
			return err
		}
		if err := m.makeWay(tx, &row); err != nil {
			return err
		}
		return m.send(tx, &row, row.event())
	})
}

// makeWay removes an earlier invitation to the same email address. Only the command line, which has no other way to resend, can replace a pending one.
func (m *invitations) makeWay(tx *database.Tx, row *invitationRow) error {
	earlier, err := findByAddress(tx, row.Target, row.EmailKey)
	if err != nil || earlier.ID == "" {
		return err
	}
	if err := m.checkSettled(tx.Context(), earlier); err != nil {
		return err
	}
	switch shown, err := m.describe(tx.Context(), earlier); {
	case err != nil:
		return err
	case shown.Status == statusPending && kit.CallerFrom(tx.Context()).Principal != nil:
		return errExists.About("email", kit.ReasonTaken)
	}
	// Whoever replaces an invitation could revoke the replacement, and its list of suspects with it.
	if len(earlier.Suspects) > 0 {
		if err := m.checkRevoker(tx.Context(), earlier); err != nil {
			return err
		}
	}
	row.Suspects = earlier.Suspects
	return m.remove(tx, earlier)
}

// resend issues a new token with a full lifetime, and makes the caller the inviter.
func (m *invitations) resend(ctx context.Context, tenantID, id string) (custody.Invitation, error) {
	row, err := m.find(ctx, tenantID, id)
	if err != nil {
		return custody.Invitation{}, err
	}
	return m.sending(ctx, &row, func(tx *database.Tx) error {
		if err := m.hold(tx, &row); err != nil {
			return err
		}
		if err := cmp.Or(m.checkSender(tx.Context(), row), m.checkSettled(tx.Context(), row)); err != nil {
			return err
		}
		if row.firstAdmin() {
			if _, err := m.awaitedAdmin(tx.Context(), row.Target); err != nil {
				return err
			}
		}
		return m.send(tx, &row, Resent(row.event()))
	})
}

// checkSender returns why the caller may not send an invitation.
func (m *invitations) checkSender(ctx context.Context, row invitationRow) error {
	sender := kit.CallerFrom(ctx).Principal
	if sender != nil && len(row.Roles) > 0 && !sender.Fresh(m.Now()) {
		return cmp.Or(checkPermitted(sender, row), error(kit.ErrReauthRequired))
	}
	roles, err := m.rolesFrom(ctx, sender, row)
	return cmp.Or(err, authority.Empower(sender, m.Now(), grantsOf(roles)))
}

// sending runs work, which must end by calling send, in the invitation's target tenant.
func (m *invitations) sending(ctx context.Context, row *invitationRow, work func(*database.Tx) error) (custody.Invitation, error) {
	if err := m.Params().Database.Write(ctx, row.Target, work); err != nil {
		return custody.Invitation{}, err
	}
	m.count.sent.Add(1)
	return row.shown(statusPending), nil
}

// send stores an invitation with the caller as its inviter, and emails its token. The caller holds the locks.
func (m *invitations) send(tx *database.Tx, row *invitationRow, event events.Event) error {
	p, token := m.Params(), ident.NewToken(row.Target)
	row.Hash, row.SentAt, row.ExpiresAt, row.Contested = m.key.Hash(token), m.Now(), m.Now().Add(lifeDays*day), false
	if sender := kit.CallerFrom(tx.Context()).Principal; sender != nil {
		row.InviterID, row.NarrowedTo = sender.UserID, nil
		// An access key or a client may have fewer permissions than its user, and the invitation must never rely on the rest.
		if row.Narrowed = sender.AccessKeyID != "" || sender.ClientID != ""; row.Narrowed {
			row.NarrowedTo = sender.Permissions
		}
	}
	o, err := m.judge(tx.Context(), *row)
	if err != nil {
		return err
	}
	if err := p.Invitees.CheckRoom(tx, o.gained()); err != nil {
		return err
	}
	if err := m.countMail(tx, row.Email); err != nil {
		return err
	}
	err = m.in(tx, row.TenantID, func(home *database.Tx) error {
		if err := putInvitation(home, *row); err != nil {
			return err
		}
		return p.Events.Publish(home, event)
	})
	if err != nil {
		return err
	}
	// The email names no inviter, role or tenant. An attacker could use any of those names to write a message that seems to come from us.
	return p.Mailer.Queue(tx, mailer.Mail{
		Template: "account_invitation", To: row.Email, UserID: m.pseudonym(row.Target, row.Email),
		Link: m.linkOf(token), Life: catalogue.Say("invitation.mail.days", "Count", lifeDays), Locale: o.holder.Locale,
	})
}

func (m *invitations) linkOf(token string) string {
	return strings.ReplaceAll(cmp.Or(m.settings.URL, m.Params().HTTPServer.PublicURL()+acceptPath+"?token="+tokenMark), tokenMark, token)
}

func (m *invitations) countMail(tx *database.Tx, email string) error {
	now, hash := m.Now(), m.key.Hash("count", tx.TenantID(), ident.Mailbox(email))
	count, err := findMailCount(tx, hash, now)
	switch {
	case err != nil:
		return err
	case count.Sent >= mailsADay:
		return errTooMany.WithRetryAfter(count.ExpiresAt.Sub(now))
	case count.Sent == 0:
		count.ExpiresAt = now.Add(day)
	}
	count.Sent++
	return putMailCount(tx, hash, count)
}
