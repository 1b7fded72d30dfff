package user

import (
	"cmp"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

var errTaken = map[string]*kit.Error{"email": ErrEmailExists, "username": ErrUsernameExists}

// takenNames returns which of "email" and "username" belong to a user other than u. It also returns
// the id of an account that gives way to u, if there is one.
func (m *UserManager) takenNames(tx *database.Tx, u User) (fields []string, yielding string, err error) {
	holder, err := findCredential(tx, "email_key", ident.Key(u.Email))
	if err != nil {
		return nil, "", err
	}
	if holder.UserID != "" && holder.UserID != u.ID {
		switch other, err := m.Get(tx.Context(), tx.TenantID(), holder.UserID); {
		case err != nil:
			return nil, "", err
		case other.GivesWayTo(u.Email):
			yielding = other.ID
		default:
			fields = append(fields, "email")
		}
	}
	holder, err = findCredential(tx, "username_key", ident.Key(u.Username))
	if !slices.Contains([]string{"", u.ID, yielding}, holder.UserID) {
		fields = append(fields, "username")
	}
	return fields, yielding, err
}

// checkNames is takenNames with the error for the first name that is taken.
func (m *UserManager) checkNames(tx *database.Tx, u User) (yielding string, err error) {
	taken, yielding, err := m.takenNames(tx, u)
	if err == nil && len(taken) > 0 {
		err = errTaken[taken[0]].About(taken[0], kit.ReasonTaken)
	}
	return yielding, err
}

// takeNames makes sure that u can have its email address and username. The caller must hold the RBAC lock.
func (m *UserManager) takeNames(tx *database.Tx, u User) error {
	yielding, err := m.checkNames(tx, u)
	if err != nil || yielding == "" {
		return err
	}
	if erased, err := m.eraseProvisional(tx, yielding); err != nil || !erased {
		return cmp.Or(err, error(ErrEmailExists.About("email", kit.ReasonTaken)))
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

// keep makes an account no longer provisional, so that a stranger's registration cannot undo an administrator's work on it.
func (m *UserManager) keep(tx *database.Tx, u User) error {
	if !u.selfRegistered || !u.Unclaimed {
		return nil
	}
	return m.setColumn(tx, u.ID, "self_registered", false)
}
