package user

import "context"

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
