package auth

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// ConfirmPassword checks the password of a signed-in user, subject to the same lockout as a sign-in. A user with no password
// must have authenticated recently instead. field is the name of the password in errors.
func (m *AuthManager) ConfirmPassword(ctx context.Context, p *kit.Principal, field, plain string) (credential user.Credential, err error) {
	if err := m.Params().Actors.OwnChange(p, p.UserID, m.Now()); err != nil {
		return credential, err
	}
	find := m.credentialOf(p.UserID)
	err = m.Params().Database.Read(ctx, p.TenantID, func(tx *database.Tx) error {
		credential, _, err = find(tx)
		return err
	})
	switch malformed := checkGiven(plain); {
	case err != nil:
	case p.AccessKeyID != "":
		err = user.ErrKeyOnOwner
	case p.ImpersonatorID != "":
		err = authority.ErrImpersonated
	case !credential.HasPassword():
		if !p.Fresh(m.Now()) {
			err = kit.ErrReauthRequired
		}
	case malformed != nil:
		err = bind.Invalid(field, malformed)
	default:
		credential, err = m.provePassword(ctx, p.TenantID, plain, find)
	}
	if errors.Is(err, ErrInvalidCredentials) {
		err = ErrInvalidCurrentPassword
	}
	return credential, err
}

// checkGiven returns why a text cannot be anybody's password.
func checkGiven(plain string) error {
	switch {
	case plain == "":
		return bind.ErrRequired
	case password.Size(plain) > password.MaxBytes:
		return password.TooLong(password.MaxBytes)
	}
	return nil
}

// CheckConfirmation returns the validation errors that ConfirmPassword would report for field, without trying the password.
func (m *AuthManager) CheckConfirmation(ctx context.Context, p *kit.Principal, field, plain string) (problems kit.FieldErrors) {
	// If the database cannot be read, the refusal names fewer fields.
	_ = m.Params().Database.Read(ctx, p.TenantID, func(tx *database.Tx) error {
		credential, err := m.Params().Users.CredentialOf(tx, p.UserID)
		if credential.HasPassword() && p.AccessKeyID == "" {
			problems.Check(field, checkGiven(plain))
		}
		return err
	})
	return problems
}

// PasswordChange is a signed-in user's change of their own password.
type PasswordChange struct {
	Current          string `json:"current_password" doc:"Your current password. Required unless your account has none." example:"tulip-Harbour-47"`
	New              string `json:"new_password" binding:"required" doc:"The new password, which must differ from the current one." example:"maple-Lantern-83"`
	LogoutAllDevices bool   `json:"logout_all_devices" doc:"Whether to end your other sessions. The default is false."`
}

// CheckPasswordChange returns the validation errors that ChangePassword would report, without trying the current password.
func (m *AuthManager) CheckPasswordChange(ctx context.Context, p *kit.Principal, change PasswordChange) kit.FieldErrors {
	return append(m.CheckConfirmation(ctx, p, "current_password", change.Current), m.Params().Users.CheckPassword(ctx, change.New)...)
}

// ChangePassword changes the password of a signed-in user who knows the current one.
func (m *AuthManager) ChangePassword(ctx context.Context, p *kit.Principal, change PasswordChange) error {
	credential, err := m.ConfirmPassword(ctx, p, "current_password", change.Current)
	if err != nil {
		return kit.Complete(err, func() kit.FieldErrors { return m.CheckPasswordChange(ctx, p, change) })
	}
	u, err := m.Params().Users.Get(ctx, p.TenantID, p.UserID)
	if err := cmp.Or(err, m.checkCompany(ctx, u, Proof{}, false)); err != nil { // A user who must use single sign-on could not sign in with the password.
		return err
	}
	if credential.HasPassword() && norm.NFC.String(change.New) == norm.NFC.String(change.Current) {
		return ErrSamePassword.About("new_password", kit.ReasonUnchanged)
	}
	err = m.Params().Users.ChangePassword(ctx, p.TenantID, credential, change.New, change.LogoutAllDevices)
	if errors.Is(err, user.ErrNotFound) {
		return ErrInvalidCurrentPassword
	}
	return err
}
