package invitation

import (
	"cmp"
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// homesOf returns the tenants in which an invitation to the target tenant may be stored.
func homesOf(target string) []string {
	if target == kit.DefaultTenant {
		return []string{target}
	}
	return []string{target, kit.DefaultTenant}
}

// firstAdmins implements custody.FirstAdmins.
type firstAdmins struct{ m *invitations }

func (f firstAdmins) draft(target, field, email string) (invitationRow, kit.FieldErrors) {
	return f.m.draft(kit.DefaultTenant, target, field, newInvitation{Email: email, Roles: []string{rbac.AdminRole}})
}

// mayCreate requires the same as creating a tenant with an administrator whose password the caller chooses.
func (f firstAdmins) mayCreate(ctx context.Context) error {
	return authority.Empower(kit.CallerFrom(ctx).Principal, f.m.Now(), []string{"*"})
}

func (f firstAdmins) Check(ctx context.Context, id, name, email string) kit.FieldErrors {
	if f.mayCreate(ctx) != nil {
		return nil
	}
	_, problems := f.draft(id, "admin.email", email)
	return append(f.m.Params().Tenants.CheckNew(ctx, id, name), problems...)
}

func (f firstAdmins) CreateTenant(ctx context.Context, id, name, email string) (custody.Invitation, error) {
	m := f.m
	row, problems := f.draft(id, "admin.email", email)
	if err := cmp.Or(f.mayCreate(ctx), problems.Err()); err != nil {
		return custody.Invitation{}, kit.Complete(err, func() kit.FieldErrors { return f.Check(ctx, id, name, email) })
	}
	// Nothing else can see the new tenant before this commits, and creating it takes the default tenant's lock.
	return m.sending(ctx, &row, func(tx *database.Tx) error {
		if _, err := m.Params().Tenants.Create(tx.Context(), id, name); err != nil {
			return err
		}
		return m.send(tx, &row, row.event())
	})
}

func (f firstAdmins) Invite(ctx context.Context, tenantID, email string) (custody.Invitation, error) {
	m := f.m
	row, problems := f.draft(tenantID, "email", email)
	_, err := m.Params().Tenants.Get(ctx, tenantID)
	if err = cmp.Or(err, problems.Err()); err != nil {
		return custody.Invitation{}, err
	}
	return m.sending(ctx, &row, func(tx *database.Tx) error {
		if err := m.lock(tx, row); err != nil {
			return err
		}
		earlier, err := m.awaitedAdmin(tx.Context(), tenantID)
		if err = cmp.Or(err, m.checkSender(tx.Context(), row)); err == nil && earlier.EmailKey == row.EmailKey {
			row.Suspects, err = earlier.Suspects, m.checkSettled(tx.Context(), earlier)
		}
		if err == nil && earlier.ID != "" {
			err = m.remove(tx, earlier)
		}
		if err != nil {
			return err
		}
		return m.send(tx, &row, row.event())
	})
}

func (f firstAdmins) Awaited(ctx context.Context, tenantID string) (shown custody.Invitation, awaited bool, err error) {
	row, err := f.m.awaitedAdmin(ctx, tenantID)
	if errors.Is(err, errNotAwaited) {
		return shown, false, nil
	}
	if err == nil && row.ID != "" {
		shown, err = f.m.describe(ctx, row)
	}
	return shown, err == nil, err
}

// awaitedAdmin returns the invitation for a tenant's first administrator, which may be the zero row, or errNotAwaited. A tenant
// that has users and no such invitation is managed in some other way, and tenant.create must not become a way into their accounts.
func (m *invitations) awaitedAdmin(ctx context.Context, tenantID string) (row invitationRow, err error) {
	p := m.Params()
	peopled, administered, err := p.Invitees.Census(ctx, tenantID)
	if err != nil || administered || tenantID == kit.DefaultTenant {
		return row, cmp.Or(err, error(errNotAwaited))
	}
	err = p.Database.Read(ctx, kit.DefaultTenant, func(tx *database.Tx) error {
		row, err = findFirstAdmin(tx, tenantID)
		return err
	})
	if err == nil && peopled && row.ID == "" {
		err = errNotAwaited
	}
	return row, err
}
