package auth

import (
	"cmp"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// What happens to a user's sessions when the user changes.

func (m *AuthManager) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	forgive := clearPasswordCounts // Wrong codes stay counted, or anyone with the mailbox could reset the password to get more guesses.
	if e.Via == user.ViaAdministrator || e.Via == user.ViaAccessReset {
		forgive = clearCounts
		if err := clearCounts(tx, directoryOf(e.UserID)); err != nil {
			return err
		}
	}
	if err := forgive(tx, accountOf(e.UserID)); err != nil || !e.EndsSessions {
		return err
	}
	// Someone who had the old password must not keep a separate failure count for each IP address that they used it from.
	if err := forgetOrigins(tx, e.UserID); err != nil {
		return err
	}
	which := sessionFilter{userID: e.UserID}
	if caller := kit.CallerFrom(tx.Context()).Principal; caller != nil && e.Via == user.ViaUser {
		which.except = caller.SessionID
		if _, err := m.rememberOrigin(tx, accountOf(e.UserID)); err != nil {
			return err
		}
	}
	_, err := m.end(tx, which, endedByPassword)
	return err
}

// onUserUpdated ends the sessions and challenges of a disabled user, so that enabling the account
// again does not readmit whoever it was disabled to keep out.
func (m *AuthManager) onUserUpdated(tx *database.Tx, e user.Updated) error {
	if e.Status == user.Active {
		return nil
	}
	if _, err := m.end(tx, sessionFilter{userID: e.UserID}, endedWithUser); err != nil {
		return err
	}
	return m.Params().Custody.VoidProofs(tx, e.UserID)
}

// onUserDeleted also invalidates cached sessions, since an import can bring the id back.
func (m *AuthManager) onUserDeleted(tx *database.Tx, e user.Deleted) error {
	if _, err := m.end(tx, sessionFilter{userID: e.UserID}, endedWithUser); err != nil {
		return err
	}
	return cmp.Or(clearCounts(tx, accountOf(e.UserID)), clearCounts(tx, directoryOf(e.UserID)))
}
