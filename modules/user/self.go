package user

import (
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/database"
)

// These methods are for what users do to their own accounts without being signed in. The calling module
// must have checked a link, a provider's assertion or its own settings.

// Hold locks and returns a user. Until tx ends, nothing else can change the user or sign them in. Call it before any
// other write in the transaction, so that locks are always taken in the same order.
func (m *UserManager) Hold(tx *database.Tx, id string) (User, error) {
	if err := m.Params().RBAC.Lock(tx); err != nil {
		return User{}, err
	}
	if err := holdUser(tx, id); err != nil {
		return User{}, err
	}
	return m.Get(tx.Context(), tx.TenantID(), id)
}

// VerifyEmail sets the email address of a user from Hold, and marks it as verified.
func (m *UserManager) VerifyEmail(tx *database.Tx, u User, address string) error {
	if u.EmailVerified && u.Email == address {
		return nil
	}
	after := u
	after.Email, after.EmailVerified = address, true
	if err := m.save(tx, u, &after); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, EmailVerified{UserID: u.ID, Email: address})
}

// Claim is for someone who has shown that they own the email address of a user from Hold, but has not given the password. It marks the email address as
// verified. If the account was unclaimed or unvouched, someone else may have created it, so its sessions and all earlier credentials are removed.
func (m *UserManager) Claim(tx *database.Tx, u User) error {
	if u.Unclaimed || u.Unvouched {
		return m.takeOver(tx, u, "", ViaClaim)
	}
	return m.VerifyEmail(tx, u, u.Email)
}

func (m *UserManager) takeOver(tx *database.Tx, u User, passwordHash string, via Via) error {
	if u.Unvouched {
		if err := errors.Join(m.SetProviders(tx, u.ID, nil), m.setColumn(tx, u.ID, "unvouched", false)); err != nil {
			return err
		}
	}
	owned := u
	if u.selfRegistered && !u.EmailProved() {
		dropLinkLikeNames(&owned)
	}
	if err := m.save(tx, u, &owned); err != nil {
		return err
	}
	if err := m.VerifyEmail(tx, owned, u.Email); err != nil {
		return err
	}
	return m.storePassword(tx, passwordHash, PasswordChanged{UserID: u.ID, Via: via, EndsSessions: true, NewOwner: u.Unclaimed || u.Unvouched})
}

// linkLike matches what a mail client may turn into a link.
var linkLike = lazy.Regexp(`[\pL\pN]{2}\.[a-z]{2}|\.\pL+/`)

// dropLinkLikeNames clears names that look like links. A stranger may have chosen them, and emails will now use them to greet the owner.
func dropLinkLikeNames(u *User) {
	for _, name := range []*string{&u.DisplayName, &u.FirstName} {
		if linkLike().MatchString(*name) && *name != u.Email {
			*name = ""
		}
	}
}

// ResetPassword is for someone who has shown that they own the email address of a user from Hold. It sets the password,
// ends every session, clears any lockout and marks the email address as verified.
func (m *UserManager) ResetPassword(tx *database.Tx, u User, password NewPassword) error {
	hash, err := password.hashFor(u)
	if err != nil {
		return err
	}
	return m.takeOver(tx, u, hash, ViaReset)
}

// SetMFA records whether a user from Hold has a second factor. It is kept here
// so that it holds in a binary without the mfa module.
func (m *UserManager) SetMFA(tx *database.Tx, id string, enabled bool) error {
	return m.setColumn(tx, id, "mfa_enabled", enabled)
}

// SetProviders records through which providers a user from Hold can sign in.
func (m *UserManager) SetProviders(tx *database.Tx, id string, names []string) error {
	return m.setColumn(tx, id, "oauth_providers", database.List[string](slices.Sorted(slices.Values(names))))
}

func (m *UserManager) setColumn(tx *database.Tx, id string, name column, value any) error {
	if err := updateColumn(tx, id, name, value, m.Now()); err != nil {
		return err
	}
	return m.cache.Invalidate(tx, id)
}
