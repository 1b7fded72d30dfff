package account

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// InspectResetLink returns the address of the account that ResetPassword would
// change, and changes nothing.
func (m *Account) InspectResetLink(ctx context.Context, link Link) (string, error) {
	row, err := m.inspect(ctx, link, forReset)
	return row.Address, err
}

// ResetPassword sets a password by a link. A password that is refused leaves the link unused.
func (m *Account) ResetPassword(ctx context.Context, link Link, password string, confirmation *string) error {
	row, err := m.inspect(ctx, link, forReset)
	if err != nil {
		return err
	}
	var problems kit.Problems
	checkConfirmation(&problems, password, confirmation)
	if err := problems.Err(); err != nil {
		return err
	}
	users := m.Params().Users
	hashed, err := users.HashPassword(ctx, password)
	if err != nil {
		return err
	}
	return m.redeem(ctx, row, func(tx *database.Tx, u user.User) error { return users.ResetPassword(tx, u, hashed) })
}

func (m *Account) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if err := voidLinks(tx, e.UserID, forChange, forReset, forSignIn); err != nil || e.Via == user.ViaClaim {
		return err
	}
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	if err == nil && !u.Unclaimed { // Its links are void, so it may ask for new ones at once.
		err = m.endCooldowns(tx, u.Email, forReset, forSignIn)
	}
	if err != nil {
		return err
	}
	return m.tell(tx, "password_changed", e.UserID, "", map[string]string{"Via": string(e.Via)})
}
