package invitation

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *invitations) revoke(ctx context.Context, tenantID, id string) error {
	row, err := m.find(ctx, tenantID, id)
	if err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, row.Target, func(tx *database.Tx) error {
		if err := m.hold(tx, &row); err != nil {
			return err
		}
		if err := m.checkRevoker(tx.Context(), row); err != nil {
			return err
		}
		return m.remove(tx, row)
	})
}

// checkRevoker requires every permission of an invitation's roles, as changing a user who held them would.
func (m *invitations) checkRevoker(ctx context.Context, row invitationRow) error {
	if row.firstAdmin() {
		return nil
	}
	grants, err := m.Params().RBAC.Grants(ctx, row.Target, row.Roles)
	return cmp.Or(err, kit.CallerFrom(ctx).Principal.RequireAll(grants))
}

func (m *invitations) remove(tx *database.Tx, row invitationRow) error {
	return m.in(tx, row.TenantID, func(home *database.Tx) error {
		if err := deleteInvitation(home, row.ID); err != nil {
			return err
		}
		return m.Params().Events.Publish(home, Revoked(row.event()))
	})
}

// onPasswordChanged removes the invitations that someone else may have sent as the user: a thief
// before a reset of access, or a stranger before the owner of the email address took the account over.
func (m *invitations) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if !e.NewOwner {
		return nil
	}
	rows, err := listSentBy(tx, e.UserID)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = m.remove(tx, rows[i])
	}
	return err
}
