package account

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

var errProvisioned = kit.ErrForbidden.WithMessage("Your organization manages your email address; ask its administrator to change it").Saying("sso.error.email_managed")

// checkCompany refuses a link or a code to a user who must use single sign-on. A link that only verifies
// their email address is allowed, since it does not sign anyone in.
func (m *Account) checkCompany(ctx context.Context, u user.User, wanted purpose) error {
	if wanted == forVerify || wanted == forRequiredChange {
		return nil
	}
	return m.Params().Rules.CheckCompany(ctx, u.TenantID, rules.Entrant{Email: u.Email, Roles: u.Roles, SecondFactor: u.MFAEnabled})
}

// checkMayMove stops a user from escaping their company's control, and so their own deactivation, by changing their email address.
func (m *Account) checkMayMove(tx *database.Tx, u user.User) error {
	if provisioned := m.Params().Rules.Company.Provisioned; provisioned != nil {
		if is, err := provisioned(tx, u.ID); err != nil || is {
			return cmp.Or(err, error(errProvisioned))
		}
	}
	return m.checkCompany(tx.Context(), u, forChange)
}
