package invitation

import (
	"encoding/hex"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// pseudonym identifies an invitee in the mail log. It is derived from the email
// address, so that deleting a user finds the entries however they got their account.
func (m *invitations) pseudonym(tenantID, email string) string {
	return "invitee:" + hex.EncodeToString(m.key.Hash("invitee", tenantID, ident.Key(email)))
}

func (m *invitations) onUserDeleted(tx *database.Tx, e user.Deleted) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), e.UserID)
	if err != nil {
		return err
	}
	// An import may add another user with the same id, who must not make these invitations valid again.
	if err := disown(tx, u.ID); err != nil {
		return err
	}
	return m.forgetAddress(tx, u)
}

// forgetAddress removes the invitations to an email address that a user is giving up, and their emails from the
// log. It publishes no event, since a new audit entry could hold the IP address of a user who has just been erased.
func (m *invitations) forgetAddress(tx *database.Tx, u user.User) error {
	// Otherwise anyone could cancel an invitation by registering its email address and then deleting the account.
	if caller := kit.CallerFrom(tx.Context()).Principal; doubtful(u) && (caller == nil || caller.UserID == u.ID) {
		return nil
	}
	if err := m.contestAddress(tx, u); err != nil {
		return err
	}
	err := m.eachTo(tx, u, func(row invitationRow) error {
		return m.in(tx, row.TenantID, func(home *database.Tx) error {
			if len(row.Suspects) > 0 { // Giving up the email address and taking it again must not clear the suspects.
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

// eachTo visits the unaccepted invitations to a user's email address.
func (m *invitations) eachTo(tx *database.Tx, u user.User, visit func(invitationRow) error) error {
	for _, home := range homesOf(u.TenantID) {
		var row invitationRow
		err := m.Params().Database.Read(tx.Context(), home, func(tx *database.Tx) (err error) {
			// This runs for every new user, and few of them have an invitation.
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
