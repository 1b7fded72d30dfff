package user

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// A change stops at the first rule that it breaks, which decides its status and code.
// These checks then find the other bad fields, for kit.Complete. They decide nothing.

// CheckNew returns every field for which Create would refuse a user.
func (m *UserManager) CheckNew(ctx context.Context, tenantID string, in NewUser) kit.FieldErrors {
	fields, problems := m.cleanNew(ctx, in)
	return append(problems, m.conflicts(ctx, tenantID, User{}, fields)...)
}

// CheckUpdate returns every field for which Update would refuse a change.
func (m *UserManager) CheckUpdate(ctx context.Context, tenantID, id string, fields Fields) kit.FieldErrors {
	fields, problems := fields.clean()
	if before, err := m.changeable(ctx, tenantID, id); err == nil {
		problems = append(problems, m.conflicts(ctx, tenantID, before, fields)...)
	}
	return problems
}

// CheckNewTenant returns every field for which CreateTenant would refuse a tenant.
func (m *UserManager) CheckNewTenant(ctx context.Context, id, name string, admin NewUser) kit.FieldErrors {
	if m.mayCreateTenant(ctx) != nil {
		return nil
	}
	_, problems := m.cleanAdmin(ctx, admin)
	return append(m.Params().Tenants.CheckNew(ctx, id, name), problems...)
}

// CheckPassword returns the password policy's errors for the field new_password, apart from those that depend on the user.
func (m *UserManager) CheckPassword(ctx context.Context, plain string) (problems kit.FieldErrors) {
	problems.Check("new_password", m.checkNewPassword(ctx, plain, User{}))
	return problems
}

// cleanNew returns the fields of a new user as they are stored, and what is wrong with them in any tenant.
func (m *UserManager) cleanNew(ctx context.Context, in NewUser) (Fields, kit.FieldErrors) {
	fields, problems := in.clean()
	if in.Email == nil {
		problems.Check("email", bind.ErrRequired)
	}
	if in.Password != "" {
		var u User
		fields.applyTo(&u)
		problems.Check("password", m.checkNewPassword(ctx, in.Password, u))
	}
	return fields, problems
}

// cleanAdmin is cleanNew for the first administrator of a tenant.
func (m *UserManager) cleanAdmin(ctx context.Context, admin NewUser) (Fields, kit.FieldErrors) {
	fields, problems := m.cleanNew(ctx, admin)
	for i := range problems {
		problems[i].Field = "admin." + problems[i].Field
	}
	return fields, problems
}

// conflicts reports the roles in cleaned fields that do not exist, and the names that other users have taken. before is the zero User for a new
// user. A caller who may not make the change learns nothing about the names, just as from the change itself.
func (m *UserManager) conflicts(ctx context.Context, tenantID string, before User, fields Fields) (problems kit.FieldErrors) {
	actor, after := kit.CallerFrom(ctx).Principal, before
	if actor != nil && actor.TenantID != tenantID {
		return nil
	}
	fields.applyTo(&after)
	// If the database cannot be read, the refusal names fewer fields.
	_ = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		var err error
		if before.ID != "" {
			err = m.checkUpdate(tx, actor, before, after)
		}
		if err == nil && (before.ID == "" || fields.Roles != nil) {
			err = m.checkRoles(tx, actor, fields.Roles)
		}
		if problems = kit.FieldErrorsOf(err); err != nil && len(problems) == 0 {
			return err
		}
		taken, _, err := m.takenNames(tx, after)
		for _, name := range taken {
			problems.Check(name, kit.Because(kit.ReasonTaken, errTaken[name]))
		}
		return err
	})
	return problems
}

// checkRoles returns why the actor cannot give these roles, or with nil the default ones.
func (m *UserManager) checkRoles(tx *database.Tx, actor *kit.Principal, keys *[]string) error {
	roles, err := m.chooseRoles(tx, actor, keys)
	var chosen []string
	for _, role := range roles {
		err, chosen = cmp.Or(err, actor.RequireAll(role.Permissions)), append(chosen, role.Key)
	}
	return cmp.Or(m.checkEmpower(tx, actor, chosen), err)
}
