package auth

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/modules/database"
)

// errMustChange is private because a hook may refuse a sign-in with the public error's code, and that must not get the user a reset token.
var errMustChange = errors.New("the password must change")

var errCannotOfferChange = ErrPasswordChangeRequired.
	WithMessage("This account's password must be changed, which this server cannot do at sign-in; ask an administrator").Saying("auth.error.cannot_offer_change")

// offerChange returns the refusal of a user who has passed every factor and every hook, and must choose a new password.
func (m *AuthManager) offerChange(ctx context.Context, proof Proof) (err error) {
	if m.requiredChange.Issue == nil {
		return errCannotOfferChange // Leaving a module out of a binary must not weaken an account.
	}
	required := *ErrPasswordChangeRequired
	if required.ResetToken, err = m.requiredChange.Issue(ctx, proof.TenantID, proof.UserID, proof.CredentialVersion); err != nil {
		return err
	}
	return &required
}

func (m *AuthManager) withdrawChange(tx *database.Tx, userID string) error {
	if m.requiredChange.Void == nil {
		return nil
	}
	return m.requiredChange.Void(tx, userID)
}
