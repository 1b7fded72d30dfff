package invitation

import (
	"encoding/hex"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// pseudonym stands for an invitee in the mail log. It comes from the address, so that
// erasure finds the entries however that person came by an account.
func (m *invitations) pseudonym(tenantID, email string) string {
	return "invitee:" + hex.EncodeToString(m.key.Hash("invitee", tenantID, ident.Key(email)))
}

func (m *invitations) onUserDeleted(tx *database.Tx, e user.Deleted) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	if err != nil {
		return err
	}
	// An import may bring another user with the same id, who must not revive these.
	if err := disown(tx, u.ID); err != nil {
		return err
	}
	return m.forgetAddress(tx, u)
}

// forgetAddress removes the invitations to an address that a user is leaving, and their mail from the log.
// It publishes nothing, since an entry made now could hold the IP address of a user who has just been blanked.
func (m *invitations) forgetAddress(tx *database.Tx, u user.User) error {
	// Otherwise anybody could undo an invitation by registering its address, and then leaving.
	if caller := kit.CallerFrom(tx.Context()).Principal; doubtful(u) && (caller == nil || caller.UserID == u.ID) {
		return nil
	}
	if err := m.contestAddress(tx, u); err != nil {
		return err
	}
	err := m.eachTo(tx, u, func(row invitationRow) error {
		return m.in(tx, row.TenantID, func(home *database.Tx) error {
			if len(row.Suspects) > 0 { // Leaving the address and taking it again must not wipe the mark.
				return setContested(home, row.ID, true, row.Suspects)
			}
			return deleteInvitation(home, row.ID)
		})
	})
	if err != nil {
		return err
	}
	return m.Params().ForgetJobs(tx, m.pseudonym(u.TenantID, u.Email))
}

// eachTo visits the open invitations to a user's address.
func (m *invitations) eachTo(tx *database.Tx, u user.User, visit func(invitationRow) error) error {
	for _, home := range homesOf(u.TenantID) {
		var row invitationRow
		err := m.Params().Database.Read(tx.Context(), home, func(tx *database.Tx) (err error) {
			// Every new user is asked about, and few have one.
			found, err := m.isOpen.Get(tx.Context(), home, cache.InvitationTo(u.TenantID, ident.Key(u.Email)).Key)
			if found {
				row, err = findByAddress(tx, u.TenantID, ident.Key(u.Email))
			}
			return err
		})
		if err == nil && row.ID != "" {
			err = visit(row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
