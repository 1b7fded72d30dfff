package invitation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// offer is an invitation that is not void, together with what accepting it would do now.
type offer struct {
	invitationRow
	// inviter is nil unless the inviter is a user of the target tenant.
	inviter *kit.Principal
	// offered has the roles that the invitation names, or else the default ones.
	offered []rbac.Role
	// holder is the user who has the email address, or the zero user if there is none.
	holder user.User
	// shared is true if a stranger may still be able to sign in to the holder's account, whoever is signed in now.
	shared bool
}

// doubtful reports whether a stranger may have created an account. Access to the
// mailbox must never bypass a second factor, whatever an import says about the account.
func doubtful(u user.User) bool { return (u.Unclaimed || u.Unvouched) && !u.MFAEnabled }

// needsSignIn reports whether the email address belongs to an account that the token alone must not open or change.
func (o offer) needsSignIn() bool { return o.holder.ID != "" && !doubtful(o.holder) }

// gained returns the keys of the roles that accepting would add. Only a new user gets the default roles.
func (o offer) gained() []string {
	if len(o.Roles) == 0 && o.needsSignIn() {
		return nil
	}
	return slices.DeleteFunc(keysOf(o.offered), func(key string) bool { return slices.Contains(o.holder.Roles, key) })
}

func void(reason string) error { return errVoid.WithCause(errors.New(reason)) }

// judge decides whether an invitation could be accepted now, ignoring its expiry. The result stays true only while the locks are held.
func (m *invitations) judge(ctx context.Context, row invitationRow) (o offer, err error) {
	o.invitationRow = row
	inviter, err := m.inviterOf(ctx, row)
	if err != nil {
		return o, err
	}
	switch o.offered, err = m.rolesFrom(ctx, inviter, row); {
	case errors.Is(err, kit.ErrForbidden):
		return o, void("Its sender no longer holds every permission that is needed to send it")
	case errors.Is(err, kit.ErrValidation):
		return o, void("One of its roles has been deleted")
	case err != nil:
		return o, err
	}
	if !row.firstAdmin() {
		o.inviter = inviter
	}
	if o.holder, err = m.holderOf(ctx, row); err == nil && doubtful(o.holder) {
		o.shared, err = m.Params().Invitees.HandedOver(ctx, row.Target, o.holder.ID)
	}
	if err != nil {
		return o, err
	}
	if row.contestedFor(o.holder.ID) {
		return o, void(contestedReason)
	}
	return o, m.checkTenantAdmits(ctx, o)
}

// inviterOf returns the inviter with their current permissions, or nil for the command line.
func (m *invitations) inviterOf(ctx context.Context, row invitationRow) (*kit.Principal, error) {
	if row.InviterID == "" {
		return nil, nil
	}
	u, err := m.Params().Users.Get(ctx, row.TenantID, row.InviterID)
	switch {
	case errors.Is(err, user.ErrNotFound):
		return nil, void("Its sender has been erased")
	case err != nil:
		return nil, err
	case u.Status != user.Active:
		return nil, void("Its sender is not active")
	}
	grants, err := m.Params().RBAC.Grants(ctx, row.TenantID, u.Roles)
	if row.Narrowed {
		grants = permission.Common(grants, row.NarrowedTo)
	}
	return &kit.Principal{TenantID: row.TenantID, UserID: u.ID, Permissions: grants}, err
}

// checkPermitted checks the permissions needed to send an invitation, other than the permissions of its roles.
func checkPermitted(sender *kit.Principal, row invitationRow) error {
	switch {
	case sender == nil:
		return nil
	case row.firstAdmin():
		return sender.Require(mayCreateTenant)
	case len(row.Roles) > 0:
		return cmp.Or(sender.Require(mayInvite), sender.Require(mayAssign))
	}
	return sender.Require(mayInvite)
}

// rolesFrom returns an invitation's roles as they are now, if sender may offer them. A default
// role is checked like any other, since people can invite an email address of their own.
func (m *invitations) rolesFrom(ctx context.Context, sender *kit.Principal, row invitationRow) ([]rbac.Role, error) {
	if err := checkPermitted(sender, row); err != nil {
		return nil, err
	}
	all, err := m.Params().RBAC.Roles(ctx, row.Target)
	if err != nil {
		return nil, err
	}
	var roles []rbac.Role
	if len(row.Roles) == 0 {
		roles = slices.DeleteFunc(all, func(r rbac.Role) bool { return !r.IsDefault })
	}
	for _, key := range row.Roles {
		i := slices.IndexFunc(all, func(r rbac.Role) bool { return r.Key == key })
		if i < 0 {
			var problems kit.FieldErrors
			problems.AddReason("roles", kit.ReasonUnknown, fmt.Sprintf("names %.70q, which is not a role", key))
			return nil, problems.Err()
		}
		roles = append(roles, all[i])
	}
	if row.firstAdmin() { // Whoever may create a tenant chooses its administrator.
		return roles, nil
	}
	return roles, sender.RequireAll(grantsOf(roles))
}

func keysOf(roles []rbac.Role) (keys []string) {
	for _, role := range roles {
		keys = append(keys, role.Key)
	}
	return keys
}

func grantsOf(roles []rbac.Role) (grants []string) {
	for _, role := range roles {
		grants = append(grants, role.Permissions...)
	}
	return grants
}

// holderOf returns the user who has the invited email address, or the zero user if an account can be created. We match email
// addresses more loosely than mail servers do, and a token says nothing about an account whose email goes to another mailbox.
func (m *invitations) holderOf(ctx context.Context, row invitationRow) (user.User, error) {
	switch u, err := m.Params().Users.Find(ctx, row.Target, row.Email); {
	case errors.Is(err, user.ErrNotFound), u.GivesWayTo(row.Email):
		return user.User{}, nil
	case err == nil && ident.Mailbox(u.Email) != ident.Mailbox(row.Email):
		return user.User{}, errSpelling
	default:
		return u, err
	}
}

// checkTenantAdmits lets a tenant's first administrator in even if registration is closed, but only while the tenant has no other administrator.
func (m *invitations) checkTenantAdmits(ctx context.Context, o offer) error {
	if o.firstAdmin() || o.InviterID == "" && slices.Contains(o.Roles, rbac.AdminRole) {
		_, administered, err := m.Params().Invitees.Census(ctx, o.Target)
		if err != nil || !administered {
			return err
		}
		if o.firstAdmin() {
			return void("The tenant has an administrator now")
		}
	}
	registration, err := m.Params().Rules.Registration(ctx, o.Target)
	if err == nil && o.holder.ID == "" && registration != rules.Open && registration != rules.Invite {
		return errClosed
	}
	return err
}
