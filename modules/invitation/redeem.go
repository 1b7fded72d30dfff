package invitation

import (
	"cmp"
	"context"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// inspect returns what a token offers, and changes nothing. namedTenant is the tenant that the client named, if it named one.
func (m *invitations) inspect(ctx context.Context, namedTenant, token string) (offer, error) {
	token = strings.TrimSpace(token)
	tenantID, err := ident.TenantOfToken(token, namedTenant, errInvalid)
	if err != nil {
		return offer{}, err
	}
	row, err := m.unspent(ctx, tenantID, m.key.Hash(token))
	if err != nil {
		return offer{}, err
	}
	o, err := m.acceptable(ctx, row)
	// Another acceptance may have committed in the meantime. The account that it created must not be mistaken for one that already existed.
	_, spent := m.unspent(ctx, tenantID, row.Hash)
	return o, cmp.Or(spent, err)
}

func (m *invitations) unspent(ctx context.Context, tenantID string, hash []byte) (row invitationRow, err error) {
	for _, home := range homesOf(tenantID) {
		if err == nil && row.ID == "" {
			err = m.Params().Database.Read(ctx, home, func(tx *database.Tx) error {
				row, err = findByHash(tx, tenantID, hash)
				return err
			})
		}
	}
	switch {
	case err != nil:
	case row.ID == "":
		err = errInvalid
	case row.Accepted:
		err = errUsed
	case !m.Now().Before(row.ExpiresAt):
		err = errExpired
	}
	return row, err
}

func (m *invitations) acceptable(ctx context.Context, row invitationRow) (offer, error) {
	if err := m.Params().Tenants.CheckActive(ctx, row.Target); err != nil {
		return offer{}, err
	}
	o, err := m.judge(ctx, row)
	if err == nil && o.holder.ID != "" && o.holder.Status != user.Active {
		err = auth.ErrAccountDisabled
	}
	return o, err
}

// holdOffer checks an invitation again under the locks, and locks the row of the account that has its email address.
func (m *invitations) holdOffer(tx *database.Tx, hash []byte) (offer, error) {
	ctx := tx.Context()
	row, err := m.unspent(ctx, tx.TenantID(), hash)
	if err == nil {
		err = m.lock(tx, row)
	}
	if err == nil {
		row, err = m.unspent(ctx, tx.TenantID(), hash)
	}
	if err != nil {
		return offer{}, err
	}
	o, err := m.acceptable(ctx, row)
	if err == nil && o.holder.ID != "" {
		o.holder, err = m.Params().Users.Hold(tx, o.holder.ID)
	}
	if err != nil {
		return offer{}, err
	}
	return o, m.Params().Invitees.CheckRoom(tx, o.gained())
}

// redeem marks a locked invitation as accepted, and applies its effect in the same transaction. It marks
// it first, because taking over an account removes the unaccepted invitations that the account sent.
func (m *invitations) redeem(tx *database.Tx, o offer, userID string, effect func() error) error {
	if err := m.in(tx, o.TenantID, func(home *database.Tx) error { return markAccepted(home, o.ID) }); err != nil {
		return err
	}
	if err := effect(); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, Accepted{InvitationID: o.ID, UserID: userID, Email: o.Email, Roles: o.roles(), InvitedBy: o.InviterID})
}
