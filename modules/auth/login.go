package auth

import (
	"context"
	"slices"
	"unicode/utf8"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Login is an attempt to sign in by password.
type Login struct {
	TenantID string
	// Identifier is a username or an address, as it was typed.
	Identifier string
	Password   string
	// MFACode may come with the password, to save a step.
	MFACode string
	Device  Device
}

// Login signs a user in by password. An unknown identifier costs the same work
// and gets the same errors as a wrong password, the lock included.
func (m *AuthManager) Login(ctx context.Context, in Login) (*Grant, error) {
	if problems := in.Check(); len(problems) > 0 {
		return nil, problems.Err()
	}
	if err := m.Params().Tenants.CheckActive(ctx, in.TenantID); err != nil {
		return nil, err
	}
	credential, err := m.provePassword(ctx, in.TenantID, in.Password, func(tx *database.Tx) (user.Credential, account, error) {
		return m.identify(tx, in.Identifier)
	})
	if err != nil {
		return nil, err
	}
	// The password is right whether or not its hash can be renewed just now.
	if err := m.Params().Users.UpgradePassword(ctx, in.TenantID, credential, in.Password); err != nil {
		m.Logger().Warn("Cannot upgrade a password hash", zap.String("user_id", credential.UserID), zap.Error(err))
	}
	return m.SignIn(ctx, Proof{
		TenantID: in.TenantID, UserID: credential.UserID, CredentialVersion: credential.Version,
		AMR: []string{"pwd"}, Device: in.Device, MFACode: in.MFACode,
	})
}

// Check returns what is wrong with the form of the fields.
func (in Login) Check() (problems kit.FieldErrors) {
	switch identifier := ident.Clean(in.Identifier); {
	case identifier == "":
		problems.Check("identifier", bind.ErrRequired)
	case utf8.RuneCountInString(identifier) > ident.MaxLength:
		problems.Check("identifier", ident.ErrTooLong)
	}
	if password.Size(in.Password) > password.MaxBytes {
		problems.Check("password", password.TooLong(password.MaxBytes))
	}
	in.Device.check(&problems)
	return problems
}

func (m *AuthManager) identify(tx *database.Tx, identifier string) (user.Credential, account, error) {
	credential, err := m.Params().Users.FindCredential(tx, identifier)
	kind := "username"
	if ident.IsEmail(identifier) {
		kind = "email"
	}
	if credential.UserID == "" || !slices.Contains(m.settings.Identifiers, kind) {
		return user.Credential{}, m.unknownAccount(tx.TenantID(), identifier), err
	}
	return credential, accountOf(credential.UserID), err
}

// provePassword is the one path by which a client's password is checked.
func (m *AuthManager) provePassword(ctx context.Context, tenantID, plain string,
	find func(*database.Tx) (user.Credential, account, error),
) (credential user.Credential, err error) {
	var who account
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		if credential, who, err = find(tx); err != nil {
			return err
		}
		_, err := m.openCounts(tx, who)
		return err
	})
	if err == nil {
		err = traffic.Throttled(ctx) // After the lock, whose answer comes first.
	}
	if err != nil {
		return user.Credential{}, err
	}
	right, err := m.Params().Users.VerifyPassword(ctx, credential, plain)
	if err == nil {
		err = m.settle(ctx, tenantID, who, right)
	}
	switch {
	case err != nil:
		return credential, err
	case !right:
		return credential, ErrInvalidCredentials
	}
	// Guesses that were in flight together have all passed the first look.
	return credential, traffic.Throttled(ctx)
}

// Identifiers returns what people may sign in by: "username", "email" or both.
func (m *AuthManager) Identifiers() []string { return slices.Clone(m.settings.Identifiers) }
