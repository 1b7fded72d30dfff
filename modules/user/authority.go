package user

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// administer runs a change to the tenant's users under the RBAC lock. actor is
// the signed-in caller, or nil for the application itself.
func (m *UserManager) administer(ctx context.Context, tenantID string, work func(tx *database.Tx, actor *kit.Principal) error) error {
	p := m.Params()
	return p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := p.RBAC.Lock(tx); err != nil {
			return err
		}
		return m.asActor(tx, work)
	})
}

// asActor must be called with the RBAC lock held, exclusively or shared.
func (m *UserManager) asActor(tx *database.Tx, work func(tx *database.Tx, actor *kit.Principal) error) error {
	if _, err := m.Params().Tenants.Get(tx.Context(), tx.TenantID()); err != nil {
		return err
	}
	actor := kit.CallerFrom(tx.Context()).Principal
	switch {
	case actor == nil:
	case actor.TenantID != tx.TenantID():
		return kit.ErrTenantMismatch
	case actor.SessionID == "": // The lock has confirmed any caller who has a session.
		if err := m.confirmActor(tx, actor); err != nil {
			return err
		}
	}
	return work(tx, actor)
}

// confirmActor checks the caller again now that the lock is held. If two administrators remove each
// other at the same moment, the second is no longer an administrator.
func (m *UserManager) confirmActor(tx *database.Tx, actor *kit.Principal) error {
	u, grants, err := m.withGrants(tx.Context(), actor.TenantID, actor.UserID)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return err
	}
	if now := (kit.Principal{Permissions: grants}); u.Status != Active || now.RequireAll(actor.Permissions) != nil {
		return kit.ErrForbidden.WithMessage("Your account or its permissions changed during this request").Saying("user.error.changed_meanwhile")
	}
	return nil
}

// administerUser is administer for one user, who must have no permission that the actor lacks.
func (m *UserManager) administerUser(ctx context.Context, tenantID, id string, work func(*database.Tx, *kit.Principal, User) error) error {
	return m.administer(ctx, tenantID, func(tx *database.Tx, actor *kit.Principal) error {
		u, err := m.changeable(tx.Context(), tenantID, id)
		if err != nil {
			return err
		}
		if actor != nil {
			if err := m.keep(tx, u); err != nil {
				return err
			}
		}
		return work(tx, actor, u)
	})
}

// CheckChange returns ErrNotFound, or kit.ErrForbidden if the user has a permission that the signed-in caller lacks. A module calls it
// before changing anything that belongs to a user. An access key may not change its own owner.
func (m *UserManager) CheckChange(ctx context.Context, tenantID, id string) error {
	_, err := m.changeable(ctx, tenantID, id)
	return err
}

// HoldOther is Hold for a signed-in caller who changes a user's credentials. The caller must pass CheckChange, and must have authenticated recently or
// use an access key. A strict caller (see kit.Principal) cannot change their own account, and their access key cannot change an administrator's.
func (m *UserManager) HoldOther(tx *database.Tx, id string) (User, error) {
	u, err := m.Hold(tx, id)
	if err == nil {
		err = cmp.Or(m.CheckChange(tx.Context(), tx.TenantID(), id), m.checkCredentialChange(tx, u))
	}
	return u, err
}

func (m *UserManager) changeable(ctx context.Context, tenantID, id string) (User, error) {
	u, grants, err := m.withGrants(ctx, tenantID, id)
	if err != nil {
		return User{}, err
	}
	actor := kit.CallerFrom(ctx).Principal
	if actor != nil && actor.AccessKeyID != "" && actor.UserID == id {
		return User{}, ErrKeyOnOwner
	}
	return u, actor.RequireAll(grants)
}

func (m *UserManager) withGrants(ctx context.Context, tenantID, id string) (User, []string, error) {
	u, err := m.Get(ctx, tenantID, id)
	if err != nil {
		return User{}, nil, err
	}
	grants, err := m.Params().RBAC.Grants(ctx, tenantID, u.Roles)
	return u, grants, err
}

// checkCredentialChange guards an administrator's change of a password, an email address or a factor.
func (m *UserManager) checkCredentialChange(tx *database.Tx, u User) error {
	actor := kit.CallerFrom(tx.Context()).Principal
	return cmp.Or(authority.NotOwn(actor, u.ID), authority.FreshOrKey(actor, m.Now()), m.checkEmpower(tx, actor, u.Roles))
}

// checkEmpower guards a change that gives someone access to an account with these roles.
func (m *UserManager) checkEmpower(tx *database.Tx, actor *kit.Principal, roles []string) error {
	if actor == nil || !actor.Strict {
		return nil
	}
	grants, err := m.Params().RBAC.Grants(tx.Context(), tx.TenantID(), roles)
	return cmp.Or(err, authority.Empower(actor, m.Now(), grants))
}

func (u User) activeAdmin() bool {
	return u.Status == Active && slices.Contains(u.Roles, rbac.AdminRole)
}

// keepAnAdmin refuses to turn before into after if that shuts the last administrator out.
func keepAnAdmin(tx *database.Tx, before, after User) error {
	if !before.activeAdmin() || after.activeAdmin() && (after.EmailVerified || !before.EmailVerified) {
		return nil
	}
	exists, err := otherActiveAdminExists(tx, before.ID, before.EmailVerified)
	if err == nil && !exists {
		return ErrLastAdmin
	}
	return err
}
