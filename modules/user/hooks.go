package user

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/modules/database"
)

// Applicant is an account that somebody is about to make for themselves.
type Applicant struct {
	// User has the tenant, the address and the profile as they would be stored, and no id yet.
	User User
	// Role is the one that they asked for, if any.
	Role string
}

// BeforeRegister adds, while the application is built, a hook that can veto a
// registration by password or through a provider. Lower orders run first. An error
// from [kit.Refuse] is shown to the client, and any other is a 500.
//
// Through a provider the hook runs inside a transaction, so it must be quick, and
// reach the database only through Read and Write with its context.
func (m *UserManager) BeforeRegister(order int, veto func(context.Context, Applicant) error) {
	m.beforeRegister.Add(order, veto)
}

// AddWayIn is called from the Setup of a module that signs users in without a
// password. has reports whether a user can sign in that way.
func (m *UserManager) AddWayIn(has func(*database.Tx, User) (bool, error)) {
	m.waysIn = append(m.waysIn, has)
}

// RequireWayIn follows the removal of a credential of a user from Hold. It returns
// ErrLastCredential if they have no password and no other way left.
func (m *UserManager) RequireWayIn(tx *database.Tx, id string) error {
	credential, err := m.CredentialOf(tx, id)
	if err != nil || credential.HasPassword() {
		return err
	}
	u, err := m.Get(tx.Context(), tx.TenantID(), id)
	for i := 0; i < len(m.waysIn) && err == nil; i++ {
		var has bool
		if has, err = m.waysIn[i](tx, u); has {
			return err
		}
	}
	return cmp.Or(err, error(ErrLastCredential))
}
