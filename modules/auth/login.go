package auth

import (
	"context"
	"slices"
	"unicode/utf8"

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
	// Identifier is a username or an email address, as it was typed.
	Identifier string
	Password   string
	// MFACode may come with the password, to save a step.
	MFACode string
	Device  Device
}

// Login signs a user in with a password. An unknown identifier takes the same work and returns the
// same errors as a wrong password, including the lockout.
func (m *AuthManager) Login(ctx context.Context, in Login) (*Grant, error) {
	if problems := in.Check(); len(problems) > 0 {
		return nil, problems.Err()
	}
	if err := m.Params().Tenants.CheckActive(ctx, in.TenantID); err != nil {
		return nil, err
	}
	proof, err := m.proveTyped(ctx, in.TenantID, in.Identifier, in.Password, func(tx *database.Tx) (user.Credential, account, error) {
		return m.identify(tx, in.Identifier)
	})
	if err != nil {
		return nil, err
	}
	proof.Device, proof.MFACode = in.Device, in.MFACode
	return m.SignIn(ctx, proof)
}

// Check validates the format of the fields.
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

// takes reports whether people may sign in by this kind of identifier.
func (m *AuthManager) takes(identifier string) bool {
	if ident.IsEmail(identifier) {
		return slices.Contains(m.settings.Identifiers, "email")
	}
	return slices.Contains(m.settings.Identifiers, "username")
}

func (m *AuthManager) identify(tx *database.Tx, identifier string) (user.Credential, account, error) {
	credential, err := m.Params().Users.FindCredential(tx, identifier)
	if credential.UserID == "" || !m.takes(identifier) {
		return user.Credential{}, m.unknownAccount(tx.TenantID(), identifier), err
	}
	return credential, accountOf(credential.UserID), err
}

// credentialFinder says whose password is being tried.
type credentialFinder func(*database.Tx) (user.Credential, account, error)

func (m *AuthManager) credentialOf(userID string) credentialFinder {
	return func(tx *database.Tx) (user.Credential, account, error) {
		c, err := m.Params().Users.CredentialOf(tx, userID)
		return c, accountOf(userID), err
	}
}

// provePassword checks a user's own password.
func (m *AuthManager) provePassword(ctx context.Context, tenantID, plain string, find credentialFinder) (user.Credential, error) {
	credential, who, err := m.beginGuess(ctx, tenantID, find)
	if err != nil {
		return user.Credential{}, err
	}
	return credential, m.judgePassword(ctx, tenantID, credential, who, plain)
}

// beginGuess must be called before checking any password that a client sent, and endGuess afterwards.
func (m *AuthManager) beginGuess(ctx context.Context, tenantID string, find credentialFinder) (credential user.Credential, who account, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		if credential, who, err = find(tx); err != nil {
			return err
		}
		_, err := m.openCounts(tx, who)
		return err
	})
	if err == nil {
		err = traffic.Throttled(ctx) // Checked after the lockout, whose error takes precedence.
	}
	return credential, who, err
}

func (m *AuthManager) judgePassword(ctx context.Context, tenantID string, credential user.Credential, who account, plain string) error {
	right, err := m.Params().Users.VerifyPassword(ctx, credential, plain)
	if err != nil {
		return err
	}
	return m.endGuess(ctx, tenantID, right, who)
}

func (m *AuthManager) endGuess(ctx context.Context, tenantID string, right bool, counted ...account) error {
	for _, who := range counted {
		if err := m.settle(ctx, tenantID, who, right); err != nil {
			return err
		}
	}
	if !right {
		return ErrInvalidCredentials
	}
	// Check the rate limit again, since concurrent guesses have all passed the first check.
	return traffic.Throttled(ctx)
}

// Identifiers returns what people may sign in by: "username", "email" or both.
func (m *AuthManager) Identifiers() []string { return slices.Clone(m.settings.Identifiers) }
