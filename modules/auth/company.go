package auth

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/user"
)

var errSessionNotByCompany = ErrSessionNotFound.WithMessage("Your organization now requires single sign-on; sign in again")

// checkCompany checks a proof against an enforced single sign-on connection. coming is true if a second factor will still be asked for.
func (m *AuthManager) checkCompany(ctx context.Context, u user.User, proof Proof, coming bool) error {
	return m.Params().Rules.CheckCompany(ctx, u.TenantID, rules.Entrant{
		Email: u.Email, Roles: u.Roles, Credentials: proof.Credentials, SecondFactor: proof.BothFactors || u.MFAEnabled || coming,
	})
}

// checkCompanyOf ends a session that was opened before a connection was enforced for its user, and not through it.
func (m *AuthManager) checkCompanyOf(ctx context.Context, u user.User, session *sessionRow) error {
	if session.ImpersonatorID != "" { // It ends with the administrator's own.
		return nil
	}
	err := m.Params().Rules.CheckCompany(ctx, u.TenantID, rules.Entrant{
		Email: u.Email, Roles: u.Roles, Credentials: session.Credentials, SecondFactor: rules.PassedMFA(session.AMR) || session.AccessKeyID != "" && u.MFAEnabled,
	})
	if errors.Is(err, rules.ErrCompanyOnly) {
		return errSessionNotByCompany
	}
	return err
}

// reliesOnExemption reports whether the user is exempt from an enforced connection, to which they
// are not linked, only because they have a second factor.
func (m *AuthManager) reliesOnExemption(ctx context.Context, u user.User) (bool, error) {
	err := m.Params().Rules.CheckCompany(ctx, u.TenantID, rules.Entrant{Email: u.Email, Credentials: rules.CredentialsOf(u.OAuthProviders)})
	if errors.Is(err, rules.ErrCompanyOnly) {
		return true, nil
	}
	return false, err
}
