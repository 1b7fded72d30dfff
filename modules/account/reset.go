package account

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// InspectResetLink returns the email address of the account that ResetPassword would change, and changes nothing.
func (m *Account) InspectResetLink(ctx context.Context, link Link) (string, error) {
	row, err := m.inspect(ctx, link, forReset, forRequiredChange)
	return row.Address, err
}

// PasswordReset holds the fields that are sent with a reset link's token.
type PasswordReset struct {
	NewPassword            string  `json:"new_password" binding:"required" doc:"The new password." example:"tulip-Harbour-47"`
	PasswordConfirmation   *string `json:"password_confirmation" doc:"The new password again. If you send it, it must match."`
	RemoveOtherCredentials bool    `json:"remove_other_credentials" doc:"Whether to also remove the account's passkeys and linked providers. This needs a token from a reset email. The default is false."`
}

// ResetPassword is Reset with the user's other credentials left in place.
func (m *Account) ResetPassword(ctx context.Context, link Link, password string, confirmation *string) error {
	return m.Reset(ctx, link, PasswordReset{NewPassword: password, PasswordConfirmation: confirmation})
}

// Reset sets a password with a reset link, or with the token from PASSWORD_CHANGE_REQUIRED. If the password is rejected, the link stays usable.
func (m *Account) Reset(ctx context.Context, link Link, in PasswordReset) error {
	row, err := m.inspect(ctx, link, forReset, forRequiredChange)
	if err != nil {
		return err
	}
	if row.Purpose == forRequiredChange {
		return m.changeRequired(ctx, row, in)
	}
	hashed, err := m.hashReplacement(ctx, row, in.NewPassword, in.PasswordConfirmation)
	if err != nil {
		return err
	}
	return m.redeem(ctx, row, func(tx *database.Tx, u user.User) error {
		if err := m.Params().Users.ResetPassword(tx, u, hashed); err != nil || !in.RemoveOtherCredentials {
			return err
		}
		return m.Params().Steps.KeepAFactor(tx, u.ID, func() error { return m.Params().Custody.RemoveOtherCredentials(tx, u.ID) })
	})
}

// hashChosen prepares the password that the holder of a link has chosen.
func (m *Account) hashChosen(ctx context.Context, password string, confirmation *string) (user.NewPassword, error) {
	if err := m.checkConfirmed(ctx, password, confirmation); err != nil {
		return user.NewPassword{}, err
	}
	return m.Params().Users.HashPassword(ctx, password)
}

// checkConfirmed rejects a confirmation that differs, and then also reports what is wrong with the password itself.
func (m *Account) checkConfirmed(ctx context.Context, password string, confirmation *string) error {
	var problems kit.FieldErrors
	checkConfirmation(&problems, password, confirmation)
	return kit.Complete(problems.Err(), func() kit.FieldErrors { return m.checkChosen(ctx, password, confirmation) })
}

func (m *Account) checkChosen(ctx context.Context, password string, confirmation *string) kit.FieldErrors {
	problems := m.Params().Users.CheckPassword(ctx, password)
	checkConfirmation(&problems, password, confirmation)
	return problems
}

func (m *Account) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if err := voidCodes(tx, e.UserID); err != nil {
		return err
	}
	if err := useLinks(tx, e.UserID, forRequiredChange); err != nil {
		return err
	}
	if err := voidLinks(tx, e.UserID, forChange, forReset, forSignIn); err != nil || e.Via == user.ViaClaim {
		return err
	}
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	if err == nil && !u.Unclaimed { // The user's links are now invalid, so they may request new ones at once.
		err = m.endCooldowns(tx, u.Email, forReset, forSignIn)
	}
	if err != nil || e.Via == user.ViaAccessReset { // An access reset sends its own email.
		return err
	}
	return m.tellUser(tx, "password_changed", u, phrases{"Via": verbatim(string(e.Via))})
}
