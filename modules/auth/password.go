package auth

import (
	"context"
	"errors"

	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// ConfirmPassword checks the password of a signed-in user, under the same lock
// as a sign-in. A user who has none must be fresh instead. field names the
// password in errors.
func (m *AuthManager) ConfirmPassword(ctx context.Context, p *kit.Principal, field, plain string) (credential user.Credential, err error) {
	find := func(tx *database.Tx) (user.Credential, account, error) {
		c, err := m.Params().Users.CredentialOf(tx, p.UserID)
		return c, accountOf(p.UserID), err
	}
	err = m.Params().Database.Read(ctx, p.TenantID, func(tx *database.Tx) error {
		credential, _, err = find(tx)
		return err
	})
	switch {
	case err != nil:
	case p.AccessKeyID != "":
		err = user.ErrKeyOnOwner
	case !credential.HasPassword():
		if !p.Fresh(m.Now()) {
			err = kit.ErrReauthRequired
		}
	case plain == "":
		err = bind.Invalid(field, bind.ErrRequired)
	case password.Size(plain) > password.MaxBytes:
		err = bind.Invalid(field, password.TooLong(password.MaxBytes))
	default:
		credential, err = m.provePassword(ctx, p.TenantID, plain, find)
	}
	if errors.Is(err, ErrInvalidCredentials) {
		err = ErrInvalidCurrentPassword
	}
	return credential, err
}

// PasswordChange is a signed-in user's change of their own password.
type PasswordChange struct {
	Current          string `json:"current_password" doc:"Required unless the user has no password"`
	New              string `json:"new_password" binding:"required"`
	LogoutAllDevices bool   `json:"logout_all_devices" doc:"End the user's other sessions"`
}

// ChangePassword changes the password of a signed-in user who knows the current one.
func (m *AuthManager) ChangePassword(ctx context.Context, p *kit.Principal, change PasswordChange) error {
	credential, err := m.ConfirmPassword(ctx, p, "current_password", change.Current)
	if err != nil {
		return err
	}
	if credential.HasPassword() && norm.NFC.String(change.New) == norm.NFC.String(change.Current) {
		return ErrSamePassword
	}
	err = m.Params().Users.ChangePassword(ctx, p.TenantID, credential, change.New, change.LogoutAllDevices)
	if errors.Is(err, user.ErrNotFound) {
		return ErrInvalidCurrentPassword
	}
	return err
}
