package sso

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// mayJoin decides whether a matching email address is enough to give a person an existing account.
//
// If the connection makes them an administrator, no earlier credential may survive the join, because anyone who can create users could have
// created the account before its owner arrived. afresh is true if the existing credentials can be removed, since nobody signs in with them.
func (m *sso) mayJoin(tx *database.Tx, c *company.Connection, u user.User, who company.Person) (afresh bool, err error) {
	already, willBe, err := m.powersOf(tx, c, u, who)
	if err != nil {
		return false, err
	}
	claimed := !u.Unclaimed && !u.Unvouched
	switch unlinked, err := m.Params().Broker.WasUnlinked(tx, u.ID, who); {
	case err != nil:
		return false, err
	case already, checkVouched(c, who) != nil,
		ident.Mailbox(u.Email) != ident.Mailbox(who.Email), // Our own matching is wider than a mail server's.
		isLinked(u, c.Key) && claimed,                      // The email address now belongs to someone else at the identity provider.
		unlinked && !c.Enforce:                             // Under enforce nobody could sign in to link it again.
		return false, errMustLink
	case u.Status != user.Active:
		return false, auth.ErrAccountDisabled
	case !willBe || !claimed: // An account that is not claimed is taken over in any case.
		return false, nil
	}
	switch err := m.Params().Users.RequireWayIn(tx, u.ID); {
	case errors.Is(err, user.ErrLastCredential): // It may still have sessions and access keys.
		return u.LastLoginAt != nil, nil
	case err != nil:
		return false, err
	}
	// The second factor has not been checked yet, and may exempt its holder from enforce. So nothing is removed from such an account.
	if guarded, err := m.Params().Steps.HasFactor(tx, u.ID); err != nil || guarded || !c.Enforce {
		return false, cmp.Or(err, error(errMustLink))
	}
	return true, nil
}

// powersOf reports whether a user already holds one of Latchkey's own permissions through
// a role that the connection did not give, and whether they will hold any after joining.
func (m *sso) powersOf(tx *database.Tx, c *company.Connection, u user.User, who company.Person) (already, willBe bool, err error) {
	given, err := listGiven(tx, u.ID)
	roles, rolesErr := m.Params().RBAC.Roles(tx.Context(), u.TenantID)
	if err := cmp.Or(err, rolesErr); err != nil {
		return false, false, err
	}
	own, joined := u, u
	own.Roles = slices.DeleteFunc(slices.Clone(u.Roles), func(key string) bool {
		return slices.Contains(c.DefaultRoles, key) ||
			len(c.DefaultRoles) == 0 && slices.ContainsFunc(roles, func(r rbac.Role) bool { return r.Key == key && r.IsDefault }) ||
			slices.ContainsFunc(given, func(row givenRow) bool { return row.RoleKey == key && row.ConnectionID == c.Key })
	})
	joined.Roles = slices.Concat(u.Roles, c.RolesOf(who.Groups))
	if already, err = m.administers(tx.Context(), own); err == nil {
		willBe, err = m.administers(tx.Context(), joined)
	}
	return already, willBe, err
}

// prepareJoin runs before the proof is created, since removing a credential would invalidate the proof.
func (m *sso) prepareJoin(tx *database.Tx, c *company.Connection, u user.User, who company.Person) error {
	if afresh, err := m.mayJoin(tx, c, u, who); err != nil || !afresh {
		return err
	}
	if err := m.Params().Custody.RemoveOtherCredentials(tx, u.ID); err != nil {
		return err
	}
	return m.Params().Custody.DropPassword(tx, u.ID)
}

// joinByAddress names the link that is deferred until a sign-in completes. Stored challenges contain this name.
const joinByAddress = "sso.join"

// join links an identity to the account with its email address, when the sign-in opens
// its session. The second factor may have taken minutes, so it checks everything again.
func (m *sso) join(tx *database.Tx, userID string, data json.RawMessage) error {
	var who company.Person
	if err := json.Unmarshal(data, &who); err != nil {
		return err
	}
	holder, c, err := m.holderOf(tx, who)
	if errors.Is(err, errRevised) || err == nil && holder != "" && holder != userID {
		return errChanged
	} else if err != nil {
		return err
	}
	if holder == "" {
		if err := m.attach(tx, c, userID, who); err != nil {
			return err
		}
	}
	return m.follow(tx, c, userID, viaSignIn, c.RolesOf(who.Groups))
}

func (m *sso) attach(tx *database.Tx, c *company.Connection, userID string, who company.Person) error {
	p := m.Params()
	u, err := p.Users.Hold(tx, userID)
	if err != nil {
		return err
	}
	if _, err := m.mayJoin(tx, c, u, who); errors.Is(err, errMustLink) {
		return errChanged
	} else if err != nil {
		return err
	}
	credential, err := p.Users.CredentialOf(tx, u.ID)
	if err != nil {
		return err
	}
	// No email is sent for the first sign-in to an account that was provisioned for this connection.
	return p.Broker.Link(tx, u, who, u.LastLoginAt != nil || credential.HasPassword())
}
