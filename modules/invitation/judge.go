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

// offer is an invitation that is not void, with what it would do now.
type offer struct {
	invitationRow
	// inviter is nil unless that is a user of the tenant which it leads into.
	inviter *kit.Principal
	// offered has the roles that it names, or else the default ones.
	offered []rbac.Role
	// holder is the zero user where nobody has the address.
	holder user.User
	// shared is true where a stranger may still have a way into the holder's account, whoever is signed in to it.
	shared bool
}

// doubtful reports whether a stranger may have made an account. A mailbox alone never gets past a second factor, whatever an import says of the account.
func doubtful(u user.User) bool { return (u.Unclaimed || u.Unvouched) && !u.MFAEnabled }

// needsSignIn reports whether the address has an account that the token alone must neither open nor change.
func (o offer) needsSignIn() bool { return o.holder.ID != "" && !doubtful(o.holder) }

// gained returns the keys of the roles that acceptance would add. The default ones are only for somebody who is new.
func (o offer) gained() []string {
	if len(o.Roles) == 0 && o.needsSignIn() {
		return nil
	}
	return slices.DeleteFunc(keysOf(o.offered), func(key string) bool { return slices.Contains(o.holder.Roles, key) })
}

func void(reason string) error { return errVoid.WithCause(errors.New(reason)) }

// judge decides whether an invitation could be accepted now, its age apart. Only under the locks does the verdict last.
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

// inviterOf returns the inviter with what they hold now, or nil for the command line.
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

// checkPermitted asks for the permissions that sending an invitation takes, those of its roles apart.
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

// rolesFrom returns an invitation's roles as they are now, if sender may offer them.
// A default role is checked like any other, since people can invite an address of their own.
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

// holderOf returns the zero user where an account can be made. Addresses match more widely than
// mailboxes do, and a token shows nothing about an account whose mail goes to somebody else.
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

// checkTenantAdmits lets a tenant's first administrator in even where registration is closed, and only while there is no other.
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
