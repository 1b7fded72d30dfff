package invitation

import (
	"context"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// watchInvitees looks at whatever lets an administrator sign in to an account that has an invited address.
// They could leave a passkey in it, and come back once the invitee had accepted.
func (m *invitations) watchInvitees() {
	bus := m.Params().Events
	events.Subscribe(bus, func(tx *database.Tx, e user.Created) error {
		return m.contestAddress(tx, user.User{TenantID: tx.TenantID(), ID: e.UserID, Email: e.Email})
	})
	events.Subscribe(bus, func(tx *database.Tx, e user.Updated) error {
		if !slices.Contains(e.Fields, "email") && !slices.Contains(e.Fields, "email_verified") {
			return nil
		}
		return m.contest(tx, e.UserID)
	})
	events.Subscribe(bus, func(tx *database.Tx, e user.PasswordChanged) error {
		switch e.Via {
		case user.ViaAdministrator:
			return m.contest(tx, e.UserID)
		case user.ViaAccessReset:
			return m.settle(tx, e.UserID)
		}
		return nil
	})
}

// byAdministrator reports whether a change to a user is made with a permission. Whoever may update users can give their own account any address, with no mail.
func byAdministrator(tx *database.Tx, userID string) bool {
	caller := kit.CallerFrom(tx.Context()).Principal
	return caller != nil && caller.TenantID == tx.TenantID() && (caller.UserID != userID || caller.Can("user.update"))
}

func (m *invitations) contest(tx *database.Tx, userID string) error {
	if !byAdministrator(tx, userID) {
		return nil
	}
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil {
		return err
	}
	return m.contestAddress(tx, u)
}

// contestAddress voids the invitation to a user's address, if it names roles and the caller is an administrator who does not hold their permissions.
func (m *invitations) contestAddress(tx *database.Tx, u user.User) error {
	if !byAdministrator(tx, u.ID) {
		return nil
	}
	return m.eachTo(tx, u, func(row invitationRow) error {
		roles, err := m.rolesFrom(tx.Context(), nil, row)
		switch {
		case errors.Is(err, kit.ErrValidation): // A role is gone, and its key may come back.
		case err != nil || len(row.Roles) == 0 || kit.CallerFrom(tx.Context()).Principal.RequireAll(grantsOf(roles)) == nil:
			return err
		}
		suspects := append(row.suspectsBut(u.ID), u.ID)
		return m.in(tx, row.TenantID, func(home *database.Tx) error { return setContested(home, row.ID, true, suspects) })
	})
}

// settle follows a reset of access, after which only the mailbox opens the account, whoever asked for it.
func (m *invitations) settle(tx *database.Tx, userID string) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil {
		return err
	}
	return m.eachTo(tx, u, func(row invitationRow) error {
		return m.in(tx, row.TenantID, func(home *database.Tx) error { return setContested(home, row.ID, false, row.suspectsBut(userID)) })
	})
}

func (r invitationRow) suspectsBut(userID string) []string {
	return slices.DeleteFunc(slices.Clone(r.Suspects), func(id string) bool { return id == userID })
}

// contestedFor reports whether an invitation is void while this user has its address. The id is empty where nobody has.
func (r invitationRow) contestedFor(holderID string) bool {
	return r.Contested || slices.Contains(r.Suspects, holderID)
}

// checkSettled refuses to resend or replace a contested invitation while an account has its address. The locks are held.
func (m *invitations) checkSettled(ctx context.Context, row invitationRow) error {
	if len(row.Suspects) == 0 {
		return nil
	}
	holder, err := m.holderOf(ctx, row)
	if err == nil && holder.ID != "" && row.contestedFor(holder.ID) {
		return errContested
	}
	return err
}
