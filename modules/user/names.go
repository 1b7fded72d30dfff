package user

import (
	"cmp"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
)

// checkNames returns the error for an address or a username of u's that another user holds.
// It returns the id of an account that gives way to u, if there is one.
func (m *UserManager) checkNames(tx *database.Tx, u User) (yielding string, err error) {
	holder, err := findCredential(tx, "email_key", ident.Key(u.Email))
	if err != nil {
		return "", err
	}
	if holder.UserID != "" && holder.UserID != u.ID {
		other, err := m.Get(tx.Context(), tx.TenantID(), holder.UserID)
		if err != nil || !other.GivesWayTo(u.Email) {
			return "", cmp.Or(err, error(ErrEmailExists))
		}
		yielding = other.ID
	}
	holder, err = findCredential(tx, "username_key", ident.Key(u.Username))
	if err == nil && !slices.Contains([]string{"", u.ID, yielding}, holder.UserID) {
		err = ErrUsernameExists
	}
	return yielding, err
}

// takeNames makes sure that u can have its address and username. The caller holds the RBAC lock.
func (m *UserManager) takeNames(tx *database.Tx, u User) error {
	yielding, err := m.checkNames(tx, u)
	if err != nil || yielding == "" {
		return err
	}
	if erased, err := m.eraseProvisional(tx, yielding); err != nil || !erased {
		return cmp.Or(err, error(ErrEmailExists))
	}
	return nil
}

// eraseProvisional erases a user who is still provisional once a sign-in in flight has finished.
func (m *UserManager) eraseProvisional(tx *database.Tx, id string) (bool, error) {
	u, err := m.Hold(tx, id)
	if errors.Is(err, ErrNotFound) {
		return true, nil
	} else if err != nil || !u.Provisional() {
		return false, err
	}
	return true, m.erase(tx, id)
}

// keep ends an account's being provisional, so that no stranger's registration undoes an administrator's work on it.
func (m *UserManager) keep(tx *database.Tx, u User) error {
	if !u.selfRegistered || !u.Unclaimed {
		return nil
	}
	return m.setColumn(tx, u.ID, "self_registered", false)
}
