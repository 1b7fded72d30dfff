package user

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	adminCheck    kit.Check = "admin.exists"
	passwordCheck kit.Check = "admin.password"
	factorCheck   kit.Check = "admin.second_factor"

	namedAdmins = 10
)

var _ kit.Diagnoser = (*UserManager)(nil)

// Diagnose checks how well the default tenant's administrators are protected, and the service that lists breached passwords.
func (m *UserManager) Diagnose(ctx context.Context) []kit.Finding {
	return append(m.diagnoseAdministrators(ctx), m.diagnoseBreachCheck(ctx)...)
}

func (m *UserManager) diagnoseAdministrators(ctx context.Context) []kit.Finding {
	var admins []administrator
	var settled bool
	var first Credential
	err := m.Params().Database.Inspect(ctx, kit.DefaultTenant, func(tx *database.Tx) (err error) {
		var settledErr error
		settled, settledErr = firstAdminSettled(tx)
		if admins, err = listAdministrators(tx, namedAdmins); len(admins) > 0 && admins[0].First {
			first, err = m.CredentialOf(tx, admins[0].ID)
		}
		return errors.Join(settledErr, err)
	})
	switch {
	case err != nil:
		return []kit.Finding{database.NotInspected(adminCheck, err)}
	case len(admins) > 0:
		return []kit.Finding{m.checkFirstPassword(ctx, admins[0], first), checkFactors(admins)}
	case !settled && m.settings.CreateDefaultAdmin:
		return []kit.Finding{adminCheck.Warn("There is no administrator yet").Fix("The server makes one when it first starts. Check again after that")}
	}
	return []kit.Finding{adminCheck.Fail("The default tenant has no active administrator").
		Fix("Run: %s user create --email you@example.com --role admin", program.Invocation())}
}

func (m *UserManager) checkFirstPassword(ctx context.Context, a administrator, c Credential) kit.Finding {
	if !a.First {
		return passwordCheck.Pass("The first administrator, which the server creates, does not exist or is not active")
	}
	if given := m.settings.DefaultAdminPassword; given != "" && !a.FirstPassword { // It may have been set again.
		var err error
		if a.FirstPassword, err = m.VerifyPassword(ctx, c, given); err != nil {
			return passwordCheck.Fail("Cannot check the first administrator's password: %v", err)
		}
	}
	if a.FirstPassword {
		return passwordCheck.Fail("The first administrator, %s, still has its first password, which a log or the settings may hold", a.Email).
			Fix("Change it under Security in that account, or run: %s user set-password %s", program.Invocation(), cmp.Or(a.Username, a.Email))
	}
	return passwordCheck.Pass("The first administrator's password has been set since the server made it")
}

func checkFactors(admins []administrator) kit.Finding {
	var exposed []string
	for _, a := range admins {
		if a.Exposed {
			exposed = append(exposed, a.Email)
		}
	}
	if len(exposed) == 0 {
		return factorCheck.Pass("No administrator of the default tenant signs in with a password alone")
	}
	report, names := factorCheck.Warn, strings.Join(exposed, ", ")
	if admins[0].First && admins[0].Exposed { // Its name is known to everybody.
		report = factorCheck.Fail
	}
	if len(admins) == namedAdmins && admins[namedAdmins-1].Exposed {
		names += ", and perhaps more"
	}
	return report("These administrators have no second factor: %s", names).
		Fix("Have each set up an authenticator app at /account/security, or disable the account")
}
