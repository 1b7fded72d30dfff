package user

import (
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/database"
)

// What users do to their own accounts without being signed in. The module that
// calls these has checked a link, a provider's word or its own settings.

// Hold returns a user, whom nothing else can change or sign in until tx ends.
// It comes before any other write of the transaction, which keeps locks in one order.
func (m *UserManager) Hold(tx *database.Tx, id string) (User, error) {
	if err := m.Params().RBAC.Lock(tx); err != nil {
		return User{}, err
	}
	if err := holdUser(tx, id); err != nil {
		return User{}, err
	}
	return m.Get(tx.Context(), tx.TenantID(), id)
}

// VerifyEmail makes address the verified address of a user from Hold.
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

// Claim is for somebody who has proved the address of a user from Hold, and not
// the password. It verifies the address. If the account was unclaimed or unvouched,
// somebody else may have made it, so its sessions and every earlier way in go.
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

// dropLinkLikeNames is for names that a stranger may have chosen, and with which mail will now greet the owner.
func dropLinkLikeNames(u *User) {
	for _, name := range []*string{&u.DisplayName, &u.FirstName} {
		if linkLike().MatchString(*name) && *name != u.Email {
			*name = ""
		}
	}
}

// ResetPassword is for somebody who has proved the address of a user from Hold.
// It sets the password, ends every session, lifts a lock and verifies the address.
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
