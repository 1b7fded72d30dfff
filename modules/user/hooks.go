package user

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/modules/database"
)

// Applicant is an account that someone is about to register.
type Applicant struct {
	// User has the tenant, the email address and the profile as they would be stored, but no id yet.
	User User
	// Role is the one that they asked for, if any.
	Role string
}

// BeforeRegister adds a hook that can veto a registration, with a password or through a provider. Call it while the application is being built. Hooks
// with a lower order run first. An error from [kit.Refuse] is shown to the client, and any other becomes a 500.
//
// For a provider the hook runs inside a transaction. It must therefore be quick, and use the database only through Read and Write with its context.
func (m *UserManager) BeforeRegister(order int, veto func(context.Context, Applicant) error) {
	m.beforeRegister.Add(order, veto)
}

// AddWayIn registers a sign-in method that needs no password. Call it from a module's Setup. has reports whether a user can sign in with that method.
func (m *UserManager) AddWayIn(has func(*database.Tx, User) (bool, error)) {
	m.waysIn = append(m.waysIn, has)
}

// RequireWayIn is called after removing a credential from a user who was locked with Hold. It returns
// ErrLastCredential if they have no password and no other way to sign in.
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
