package account

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Older tokens beyond this number are deleted, or anyone with the password could fill the table.
const maxChangeTokens = 20

// issueChangeToken is for a sign-in that failed only because of must_change_password.
func (m *Account) issueChangeToken(ctx context.Context, tenantID, userID string, version int64) (string, error) {
	token := ident.NewToken(tenantID)
	err := m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.Params().Custody.Pin(tx, userID); err != nil {
			return err
		}
		u, err := m.Params().Users.Get(tx.Context(), tenantID, userID)
		if err = cmp.Or(err, trimLinks(tx, userID, forRequiredChange, maxChangeTokens-1)); err != nil {
			return err
		}
		return insertLink(tx, linkRow{
			TenantID: tenantID, Hash: m.key.Hash(token), UserID: userID, Purpose: forRequiredChange, Address: u.Email,
			CredentialVersion: version, ExpiresAt: m.Now().Add(m.kindOf(forRequiredChange).life),
		})
	})
	if errors.Is(err, user.ErrNotFound) {
		err = auth.ErrInvalidCredentials
	}
	return token, err
}

func voidChangeTokens(tx *database.Tx, userID string) error {
	return voidLinks(tx, userID, forRequiredChange)
}

// passwordToChange returns the credential that a link's user must replace, or the zero one.
func (m *Account) passwordToChange(ctx context.Context, link linkRow) (old user.Credential, err error) {
	users := m.Params().Users
	err = m.Params().Database.Read(ctx, link.TenantID, func(tx *database.Tx) error {
		u, err := users.Get(tx.Context(), link.TenantID, link.UserID)
		if err == nil && u.MustChangePassword {
			old, err = users.CredentialOf(tx, u.ID)
		}
		return err
	})
	if errors.Is(err, user.ErrNotFound) {
		err = kit.ErrTokenInvalid
	}
	return old, err
}

// checkDiffers stops a password that must be changed from being chosen again. It counts no failure, because a wrong guess
// becomes the new password and so consumes the link. The policy must therefore be checked first. Otherwise a link's holder, who
// may never have known the old password, could try weak ones without limit.
func (m *Account) checkDiffers(ctx context.Context, tenantID string, old user.Credential, plain string) error {
	if !old.HasPassword() {
		return nil
	}
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error { return m.Params().Custody.CheckChosen(tx, old.UserID, plain) })
	if err != nil {
		return err
	}
	same, err := m.Params().Users.VerifyPassword(ctx, old, plain)
	if same {
		return auth.ErrSamePassword.About("new_password", kit.ReasonUnchanged)
	}
	return err
}

// hashReplacement is hashChosen for a link whose user exists, and so may have a password that must change.
func (m *Account) hashReplacement(ctx context.Context, link linkRow, password string, confirmation *string) (user.NewPassword, error) {
	hashed, err := m.hashChosen(ctx, password, confirmation)
	if err != nil {
		return hashed, err
	}
	old, err := m.passwordToChange(ctx, link)
	if err != nil {
		return hashed, err
	}
	return hashed, m.checkDiffers(ctx, link.TenantID, old, password)
}

// changeRequired sets a password with the token from a sign-in. No email was involved, so unlike a reset it neither verifies the email
// address nor takes the account over. The token is invalid once any of the user's credentials has changed.
func (m *Account) changeRequired(ctx context.Context, link linkRow, in PasswordReset) error {
	old, err := m.passwordToChange(ctx, link)
	switch {
	case err != nil:
		return err
	case old.UserID == "" || old.Version != link.CredentialVersion:
		return kit.ErrTokenInvalid
	case in.RemoveOtherCredentials:
		var problems kit.FieldErrors
		problems.AddReason("remove_other_credentials", kit.ReasonNotAllowed, "needs the token from a password reset email; this token only changes the password")
		problems = append(problems, m.checkChosen(ctx, in.NewPassword, in.PasswordConfirmation)...)
		return problems.Err()
	}
	// Only hashing refuses a breached password, and that too must come before the comparison.
	ctx = password.AskingOnce(ctx)
	if _, err := m.hashChosen(ctx, in.NewPassword, in.PasswordConfirmation); err != nil {
		return err
	}
	// Disconnecting between the comparison and the change must not leave the token unused.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	if err := m.checkDiffers(ctx, link.TenantID, old, in.NewPassword); err != nil {
		return err
	}
	err = m.Params().Custody.ChangePassword(ctx, link.TenantID, old.UserID, old.Version, in.NewPassword, func(tx *database.Tx) error {
		_, err := m.usable(tx, link.Hash, []purpose{forRequiredChange})
		return err
	})
	if errors.Is(err, user.ErrNotFound) {
		return kit.ErrTokenUsed
	}
	return err
}
