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

// watchInvitees subscribes to every change that could let an administrator sign in to an account with an
// invited email address. They could add a passkey to it, and come back once the invitee had accepted.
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

// byAdministrator reports whether a change to a user relies on a permission. Anyone who
// may update users can give their own account any email address, without verifying it.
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

// contestAddress invalidates the invitation to a user's email address, if it names roles and the caller is an administrator who lacks their permissions.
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

// settle clears the suspicion after a reset of access. Whoever requested the reset, only the owner of the mailbox can then open the account.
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

// contestedFor reports whether an invitation is void while this user has its email address. The id is empty if no user has it.
func (r invitationRow) contestedFor(holderID string) bool {
	return r.Contested || slices.Contains(r.Suspects, holderID)
}

// checkSettled refuses to resend or replace a contested invitation while an account has its email address. The caller holds the locks.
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
