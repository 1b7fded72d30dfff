package user

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

// NewUser holds the fields of a user to create. Only Email is required. By default the user is active and verified, and has the tenant's default roles.
type NewUser struct {
	Fields
	// Password may be empty, for a user who signs in another way.
	Password string `json:"password" doc:"The user's password. Leave it out for a user who will sign in another way." example:"tulip-Harbour-47"`
}

// draft is a new user that has been checked and whose password is hashed.
type draft struct {
	fields Fields
	hash   string
	// registered is true for a user who creates their own account.
	registered bool
	// unvouched is true if they come through a provider that is not trusted to verify email addresses.
	unvouched bool
	// id is empty unless it was settled earlier.
	id string
	// beside is true if the transaction holds the RBAC lock only in shared mode.
	beside bool
}

// rolesField returns the field of the request that chose the roles, if any did.
func (d draft) rolesField() string {
	switch {
	case d.fields.Roles == nil:
		return ""
	case d.registered:
		return "role"
	}
	return "roles"
}

// Create adds a user to the tenant.
func (m *UserManager) Create(ctx context.Context, tenantID string, in NewUser) (u User, err error) {
	fields, problems := m.cleanNew(ctx, in)
	d, err := m.prepare(ctx, fields, in.Password, problems)
	if err == nil {
		u, err = m.store(ctx, tenantID, d)
	}
	return u, kit.Complete(err, func() kit.FieldErrors { return m.CheckNew(ctx, tenantID, in) })
}

// errRoleCapped means that a role's users must be counted, which needs the exclusive RBAC lock.
var errRoleCapped = errors.New("one of the roles has a limit")

// store first tries with the RBAC lock in shared mode, so that new users do not wait for each other. The unique indexes prevent
// duplicate names. If a name is taken or a role has a limit, it starts again with the exclusive lock.
func (m *UserManager) store(ctx context.Context, tenantID string, d draft) (u User, err error) {
	p, actor := m.Params(), kit.CallerFrom(ctx).Principal
	insert := func(tx *database.Tx, actor *kit.Principal) (err error) {
		u, err = m.insert(tx, actor, d)
		return err
	}
	// An outer transaction, or a composer's subscriber, may count users or take the lock itself.
	if d.beside = !p.Database.InTransaction(ctx) && !p.Subscribers.Foreign(reflect.TypeFor[Created]()) && (actor == nil || actor.TenantID == tenantID); d.beside {
		err = p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
			return p.Actors.Beside(tx, func(tx *database.Tx) error { return m.asActor(tx, insert) }, cache.InvitationTo(tenantID, ident.Key(*d.fields.Email)))
		})
		if !errors.Is(err, errTakenMeanwhile) && !errors.Is(err, errRoleCapped) {
			return u, err
		}
		d.beside = false
	}
	err = m.administer(ctx, tenantID, insert)
	return u, err
}

// CreateTenant adds a tenant together with its first administrator.
func (m *UserManager) CreateTenant(ctx context.Context, id, name string, admin NewUser) (t tenant.Tenant, u User, err error) {
	if err := m.mayCreateTenant(ctx); err != nil {
		return t, u, err
	}
	admin.Roles = &[]string{rbac.AdminRole}
	fields, problems := m.cleanAdmin(ctx, admin)
	if len(problems) > 0 {
		all := m.CheckNewTenant(ctx, id, name, admin)
		// A taken id is listed in the details, but does not determine the error's code.
		invalid := slices.DeleteFunc(slices.Clone(all), func(bad kit.FieldError) bool { return bad.Reason == kit.ReasonTaken })
		return t, u, kit.Complete(invalid.Err(), func() kit.FieldErrors { return all })
	}
	d, err := m.prepareAs(ctx, "admin.password", fields, admin.Password, nil)
	if err != nil {
		return t, u, err
	}
	err = m.Params().Database.Write(ctx, id, func(tx *database.Tx) error {
		if t, err = m.Params().Tenants.Create(tx.Context(), id, name); err == nil {
			u, err = m.insert(tx, nil, d)
		}
		return err
	})
	return t, u, err
}

func (m *UserManager) mayCreateTenant(ctx context.Context) error {
	return authority.Empower(kit.CallerFrom(ctx).Principal, m.Now(), []string{"*"})
}

// prepare hashes the password of a new user, unless there are problems.
func (m *UserManager) prepare(ctx context.Context, fields Fields, password string, problems kit.FieldErrors) (draft, error) {
	return m.prepareAs(ctx, "password", fields, password, problems)
}

// prepareAs is prepare for a password in a field of another name.
func (m *UserManager) prepareAs(ctx context.Context, field string, fields Fields, password string, problems kit.FieldErrors) (d draft, err error) {
	m.checkBreached(ctx, &problems, field, password)
	if d.fields, err = fields, problems.Err(); err == nil && password != "" {
		d.hash, err = m.hash(ctx, password)
	}
	return d, err
}

// insert stores a draft. The caller must hold the RBAC lock, exclusively or shared.
func (m *UserManager) insert(tx *database.Tx, actor *kit.Principal, d draft) (User, error) {
	now := m.Now()
	u := User{
		ID: cmp.Or(d.id, kit.NewID()), TenantID: tx.TenantID(), Status: Active, Roles: []string{}, OAuthProviders: []string{},
		EmailVerified: true, CreatedAt: now, UpdatedAt: now,
	}
	d.fields.applyTo(&u)
	if u.EmailVerified {
		u.EmailVerifiedAt = &now
	}
	u.selfRegistered, u.Unclaimed = d.registered, d.registered && !u.EmailVerified
	u.Unvouched = d.unvouched || u.Unclaimed && d.hash == ""
	roles, err := m.chooseRoles(tx, actor, d.fields.Roles)
	if err != nil {
		return User{}, err
	}
	// Roles are checked first, so that their errors reveal nothing about the email address.
	for _, role := range roles {
		if d.beside && role.MaxUsers > 0 {
			return User{}, errRoleCapped
		}
		if err := checkGrant(tx, actor, role); err != nil {
			return User{}, blameFullRole(err, d.rolesField())
		}
		u.Roles = append(u.Roles, role.Key)
	}
	if err := m.checkEmpower(tx, actor, u.Roles); err != nil {
		return User{}, err
	}
	if !d.beside {
		if err := m.takeNames(tx, u); err != nil {
			return User{}, err
		}
	}
	if err := insertUser(tx, u, d.hash, d.beside && m.Params().Database.Dialect() == database.Postgres); err != nil {
		return User{}, err
	}
	for _, role := range roles {
		if err := insertAssignment(tx, u.ID, role.Key, now, actor); err != nil {
			return User{}, err
		}
	}
	created := Created{UserID: u.ID, Email: u.Email, Roles: u.Roles}
	if d.registered {
		return u, m.Params().Events.Publish(tx, Registered(created))
	}
	return u, m.Params().Events.Publish(tx, created)
}
