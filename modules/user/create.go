package user

import (
	"context"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// NewUser is what a user is made from. Only Email is required. By default the
// user is active and verified, and holds the tenant's default roles.
type NewUser struct {
	Fields
	// Password may be empty, for a user who signs in another way.
	Password string `json:"password"`
}

// draft is a new user that has been checked and whose password is hashed.
type draft struct {
	fields Fields
	hash   string
}

// Create adds a user to the tenant.
func (m *UserManager) Create(ctx context.Context, tenantID string, in NewUser) (u User, err error) {
	d, err := m.prepare(ctx, in)
	if err != nil {
		return User{}, err
	}
	err = m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		u, err = m.insert(tx, d)
		return err
	})
	return u, err
}

func (m *UserManager) prepare(ctx context.Context, in NewUser) (d draft, err error) {
	var problems kit.Problems
	if d.fields, problems = in.clean(); in.Email == nil {
		problems.Add("email", "is required")
	}
	if in.Password != "" {
		problems.Check("password", m.checkNewPassword(in.Password))
	}
	if err := problems.Err(); err != nil || in.Password == "" {
		return d, err
	}
	d.hash, err = m.hash(ctx, in.Password)
	return d, err
}

func (m *UserManager) insert(tx *database.Tx, d draft) (User, error) {
	p := m.Params()
	if err := p.RBAC.Lock(tx); err != nil {
		return User{}, err
	}
	if _, err := p.Tenants.Get(tx.Context(), tx.TenantID()); err != nil {
		return User{}, err
	}
	now := m.Now()
	u := User{ID: kit.NewID(), TenantID: tx.TenantID(), Status: Active, OAuthProviders: []string{}, CreatedAt: now, UpdatedAt: now}
	d.fields.applyTo(&u)
	if verified := d.fields.EmailVerified; verified == nil || *verified {
		u.EmailVerified, u.EmailVerifiedAt = true, &now
	}
	roles, err := m.chooseRoles(tx, d.fields.Roles)
	if err != nil {
		return User{}, err
	}
	if err := checkNamesFree(tx, u); err != nil {
		return User{}, err
	}
	if err := insertUser(tx, u, d.hash); err != nil {
		return User{}, err
	}
	u.Roles = []string{}
	for _, role := range roles {
		if err := m.grant(tx, u.ID, role); err != nil {
			return User{}, err
		}
		u.Roles = append(u.Roles, role.Key)
	}
	return u, p.Events.Publish(tx, Created{UserID: u.ID, Email: u.Email, Roles: u.Roles})
}

// chooseRoles returns the roles with these keys, or with nil the default ones.
func (m *UserManager) chooseRoles(tx *database.Tx, keys *[]string) ([]rbac.Role, error) {
	all, err := m.Params().RBAC.Roles(tx.Context(), tx.TenantID())
	if err != nil {
		return nil, err
	}
	if keys == nil {
		return slices.DeleteFunc(all, func(r rbac.Role) bool { return !r.IsDefault }), nil
	}
	for _, key := range *keys {
		if !slices.ContainsFunc(all, func(r rbac.Role) bool { return r.Key == key }) {
			return nil, kit.Invalid("roles", fmt.Sprintf("names %.70q, which is not a role", key))
		}
	}
	return slices.DeleteFunc(all, func(r rbac.Role) bool { return !slices.Contains(*keys, r.Key) }), nil
}

// grant gives a role to a user who lacks it. The caller holds the RBAC lock.
func (m *UserManager) grant(tx *database.Tx, userID string, role rbac.Role) error {
	if role.MaxUsers > 0 {
		holders, err := countHolders(tx, role.Key)
		if err != nil {
			return err
		}
		if holders >= int64(role.MaxUsers) {
			return ErrRoleFull.WithMessage(fmt.Sprintf("The role %s has reached its limit of %d", role.Key, role.MaxUsers))
		}
	}
	by := ""
	if actor := kit.CallerFrom(tx.Context()).Principal; actor != nil {
		by = actor.UserID
	}
	return insertAssignment(tx, userID, role.Key, m.Now(), by)
}
