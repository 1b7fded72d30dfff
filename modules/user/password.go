package user

import (
	"cmp"
	"context"
	"errors"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// FirstCredential is the [Credential.Version] of a new user.
const FirstCredential = 1

// Credential is a snapshot of a user's password. The zero Credential belongs to nobody, and no password matches it.
type Credential struct {
	UserID string
	// Version goes up when the password changes or another credential is removed, not when a hash is upgraded.
	Version int64

	hash string
}

// FindCredential returns the credential of the user with an email address or a username, or the zero Credential.
func (m *UserManager) FindCredential(tx *database.Tx, identifier string) (Credential, error) {
	return findCredential(tx, keyColumn(identifier), ident.Key(identifier))
}

// CredentialOf returns the credential of the user with an id, or ErrNotFound.
func (m *UserManager) CredentialOf(tx *database.Tx, id string) (Credential, error) {
	c, err := findCredential(tx, "id", id)
	if err == nil && c.UserID == "" {
		err = ErrNotFound
	}
	return c, err
}

// HasPassword reports whether any password matches the credential.
func (c Credential) HasPassword() bool { return c.hash != "" }

// VerifyPassword reports whether plain is the credential's password. It does the same work whether or not there is one. It does
// not count failures, so check a password from a client through the auth module, which does.
func (m *UserManager) VerifyPassword(ctx context.Context, c Credential, plain string) (bool, error) {
	ok, err := m.hasher.Verify(ctx, c.hash, plain)
	if errors.Is(err, password.ErrUnreadable) {
		// Any result other than "wrong" would reveal that the account exists.
		m.Logger().Error("A password hash cannot be read; set that user's password again", zap.String("user_id", c.UserID))
		return false, nil
	}
	return ok, busy(err)
}

// UpgradePassword rehashes a password that has just been verified, if its hash does not match the current settings.
func (m *UserManager) UpgradePassword(ctx context.Context, tenantID string, c Credential, plain string) error {
	if !m.hasher.Outdated(c.hash, plain) {
		return nil
	}
	hash, err := m.hash(ctx, plain)
	if err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return swapHash(tx, c, hash) })
}

// SetPassword replaces a user's password on behalf of an administrator. It ends the user's sessions and
// clears any lockout. A signed-in caller must have authenticated recently.
func (m *UserManager) SetPassword(ctx context.Context, tenantID, id, plain string) error {
	return m.AssignPassword(ctx, tenantID, id, AssignedPassword{NewPassword: plain})
}

// AssignedPassword is a password that an administrator gives a user.
type AssignedPassword struct {
	NewPassword string `json:"new_password" binding:"required" doc:"The user's new password." example:"maple-Lantern-83"`
	MustChange  *bool  `json:"must_change_password" doc:"Whether the user must choose their own password at their next sign-in. By default the user's current setting is kept."`
}

// AssignPassword is SetPassword that can also say whether the user must change it.
func (m *UserManager) AssignPassword(ctx context.Context, tenantID, id string, in AssignedPassword) error {
	chosen, err := m.HashPassword(ctx, in.NewPassword)
	if err != nil {
		return err
	}
	return m.administerUser(ctx, tenantID, id, func(tx *database.Tx, _ *kit.Principal, u User) error {
		if err := m.checkCredentialChange(tx, u); err != nil {
			return err
		}
		hash, err := chosen.hashFor(u)
		if err != nil {
			return err
		}
		if err := m.keep(tx, u); err != nil {
			return err
		}
		// The password may be given to the owner of the email address. Using it must not make them vouch for a stranger's linked identity.
		if u.Unvouched {
			if err := m.setColumn(tx, id, "handed_over", true); err != nil {
				return err
			}
		}
		return m.storePassword(tx, hash, PasswordChanged{UserID: id, Via: ViaAdministrator, EndsSessions: true, MustChange: *cmp.Or(in.MustChange, &u.MustChangePassword)})
	})
}

// ChangePassword replaces a credential that its owner has just verified. It returns ErrNotFound if the password has changed since.
func (m *UserManager) ChangePassword(ctx context.Context, tenantID string, old Credential, plain string, endOtherSessions bool) error {
	return m.changePassword(ctx, tenantID, old, plain, endOtherSessions, func(*database.Tx) error { return nil })
}

func (m *UserManager) changePassword(ctx context.Context, tenantID string, old Credential, plain string, endOtherSessions bool, stillAllowed func(*database.Tx) error) error {
	chosen, err := m.HashPassword(ctx, plain)
	if err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.Params().RBAC.Lock(tx); err != nil {
			return err
		}
		if err := holdVersion(tx, old); err != nil {
			return err
		}
		if err := stillAllowed(tx); err != nil {
			return err
		}
		u, err := loadUser(tx, old.UserID)
		if err != nil {
			return err
		}
		hash, err := chosen.hashFor(u)
		if err != nil {
			return err
		}
		return m.storePassword(tx, hash, PasswordChanged{UserID: old.UserID, Via: ViaUser, EndsSessions: endOtherSessions})
	})
}

func (m *UserManager) storePassword(tx *database.Tx, hash string, event PasswordChanged) error {
	if err := replacePassword(tx, event.UserID, hash, event.MustChange, m.Now()); err != nil {
		return err
	}
	return m.changed(tx, event.UserID, event)
}

func (m *UserManager) hash(ctx context.Context, plain string) (string, error) {
	hash, err := m.hasher.Hash(ctx, plain)
	return hash, busy(err)
}

func busy(err error) error {
	if errors.Is(err, password.ErrBusy) {
		return kit.ErrUnavailable.WithMessage("The server is busy; try again shortly").Saying("user.error.busy").WithCause(err)
	}
	return err
}
