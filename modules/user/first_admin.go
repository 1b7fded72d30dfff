package user

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

const firstAdminNotice = `
The first administrator has been made. The password is shown only this once.

  Username: admin
  Password: %s

To set another: %s user set-password admin

`

func (m *UserManager) createFirstAdmin(ctx context.Context) error {
	var settled bool
	err := m.Params().Database.Read(ctx, kit.DefaultTenant, func(tx *database.Tx) (err error) {
		settled, err = firstAdminSettled(tx)
		return err
	})
	if err != nil || settled {
		return err
	}

	plain := cmp.Or(m.settings.DefaultAdminPassword, rand.Text())
	d := draft{fields: Fields{
		Profile: Profile{Username: new(portable.FirstAdminName), DisplayName: new("System Administrator")},
		Email:   new(portable.FirstAdminEmail), Roles: &[]string{rbac.AdminRole},
	}}
	if d.hash, err = m.hash(ctx, plain); err != nil {
		return err
	}
	var made bool
	err = m.administer(ctx, kit.DefaultTenant, func(tx *database.Tx, actor *kit.Principal) error {
		if won, err := settleFirstAdmin(tx, m.Now()); err != nil || !won {
			return err // Another replica got there first.
		}
		u, err := m.insert(tx, actor, d)
		if errors.Is(err, ErrEmailExists) || errors.Is(err, ErrUsernameExists) {
			m.Logger().Info("No first administrator was made, because admin or admin@localhost is taken")
			return nil
		}
		if made = err == nil; !made {
			return err
		}
		return noteFirstAdmin(tx, u.ID)
	})
	if err == nil && made && m.settings.DefaultAdminPassword == "" {
		_, err = fmt.Fprintf(m.Console(), firstAdminNotice, plain, program.Invocation())
	}
	return err
}

func onPasswordChanged(tx *database.Tx, e PasswordChanged) error {
	if tx.TenantID() != kit.DefaultTenant {
		return nil
	}
	return forgetFirstPassword(tx, e.UserID)
}
