package user

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// Registration holds the fields with which a user creates their own account.
type Registration struct {
	Profile
	Email    string
	Password string
	// Role is a self-assignable role to assign instead of the default ones.
	Role string
	// Verified is true if a provider says that the email address belongs to the user.
	Verified bool
	// Unvouched is true if that provider is not trusted to verify email addresses.
	Unvouched bool
	// Replaces is the just-verified credential of a provisional account that this registration corrects.
	Replaces Credential
	// Problems holds what the caller has already found wrong, to be reported with the rest.
	Problems kit.Problems
	// FieldErrors is Problems with reasons.
	FieldErrors kit.FieldErrors
	// Disclosure is for internal use by the account module.
	Disclosure *custody.Disclosure
}

// Register creates an account for a user who signs up. If there is no password, it can be called inside a transaction.
func (m *UserManager) Register(ctx context.Context, tenantID string, r Registration) (u User, err error) {
	d, err := m.prepareOwn(ctx, tenantID, r)
	if err != nil {
		return User{}, err
	}
	err = m.administer(ctx, tenantID, func(tx *database.Tx, _ *kit.Principal) error {
		if err := m.checkOwnRole(tx.Context(), tx.TenantID(), r.Role); err != nil {
			return err
		}
		if err := m.replace(tx, r.Replaces); err != nil {
			return err
		}
		u, err = m.insert(tx, nil, d)
		return err
	})
	return u, err
}

func (m *UserManager) cleanOwn(ctx context.Context, r Registration, required []string) (Fields, kit.FieldErrors) {
	in := NewUser{Fields: Fields{Profile: m.inCallersLanguage(ctx, r.Profile), EmailVerified: &r.Verified, Roles: ownRoles(r.Role)}, Password: r.Password}
	if r.Email != "" {
		in.Email = &r.Email
	}
	fields, problems := m.cleanNew(ctx, in)
	problems = slices.Concat(problems, r.Problems.FieldErrors(), r.FieldErrors)
	checkRequired(&problems, required, fields)
	return fields, problems
}

func (m *UserManager) prepareOwn(ctx context.Context, tenantID string, r Registration) (draft, error) {
	tenantRules, err := m.rulesFor(ctx, tenantID, r.Email)
	if err != nil {
		return draft{}, err
	}
	// If the domain is what allows a registration, verification by an untrusted provider does not count.
	if r.Unvouched && len(tenantRules.AllowedDomains) > 0 {
		r.Verified = false
	}
	fields, problems := m.cleanOwn(ctx, r, tenantRules.RequiredFields)
	d, err := m.prepare(ctx, fields, r.Password, problems)
	if err != nil {
		return d, err
	}
	d.registered, d.unvouched = true, r.Unvouched
	applicant := Applicant{User: User{TenantID: tenantID}, Role: r.Role}
	d.fields.applyTo(&applicant.User)
	if err = m.beforeRegister.Run(ctx, applicant); err == nil && r.Disclosure != nil {
		r.Disclosure.PassedHooks = true
	}
	return d, err
}

// ownRoles returns nil, for the default roles, unless one was chosen.
func ownRoles(chosen string) *[]string {
	if chosen == "" {
		return nil
	}
	return &[]string{chosen}
}

func (m *UserManager) checkOwnRole(ctx context.Context, tenantID, key string) error {
	if key == "" {
		return nil
	}
	switch role, err := m.Params().RBAC.Role(ctx, tenantID, key); {
	case errors.Is(err, rbac.ErrNotFound):
		return errRoleUnknown
	case err == nil && !role.SelfAssignable:
		return errRoleNotOpen
	default:
		return err
	}
}

// replace erases the account of a credential, if that is still current and the account provisional.
func (m *UserManager) replace(tx *database.Tx, proved Credential) error {
	if proved.UserID == "" {
		return nil
	}
	current, err := findCredential(tx, "id", proved.UserID)
	if err == nil && current.Version == proved.Version {
		_, err = m.eraseProvisional(tx, proved.UserID)
	}
	return err
}

// registrar implements custody.Registrar.
type registrar struct{ m *UserManager }

func (g registrar) Apply(ctx context.Context, tenantID string, r Registration) (custody.Application, error) {
	m := g.m
	d, err := m.prepareOwn(ctx, tenantID, r)
	if err != nil {
		return custody.Application{}, err
	}
	profile, err := json.Marshal(d.fields.Profile)
	if err != nil {
		return custody.Application{}, err
	}
	a := custody.Application{UserID: kit.NewID(), Email: *d.fields.Email, Profile: string(profile), Role: r.Role, PasswordHash: d.hash}
	a.Username = *cmp.Or(d.fields.Username, &a.Username)
	return a, g.checkRoom(ctx, tenantID, r.Role)
}

// checkRoom returns why nobody can register for a role, or with "" for the default ones.
func (g registrar) checkRoom(ctx context.Context, tenantID, role string) error {
	m, d := g.m, draft{registered: true, fields: Fields{Roles: ownRoles(role)}}
	return m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.checkOwnRole(tx.Context(), tenantID, role); err != nil {
			return err
		}
		roles, err := m.chooseRoles(tx, nil, d.fields.Roles)
		for i := 0; i < len(roles) && err == nil; i++ {
			err = blameFullRole(checkGrant(tx, nil, roles[i]), d.rolesField())
		}
		return err
	})
}

func (g registrar) Check(ctx context.Context, tenantID string, r Registration) kit.FieldErrors {
	m := g.m
	tenantRules, err := m.rulesFor(ctx, tenantID, r.Email)
	if err != nil { // Somebody who cannot register learns nothing more.
		return kit.FieldErrorsOf(err)
	}
	fields, problems := m.cleanOwn(ctx, r, tenantRules.RequiredFields)
	// A hook may refuse an anonymous caller, who must then learn nothing about the tenant's users and roles.
	if len(m.beforeRegister) > 0 && !r.Disclosure.PassedHooks {
		return problems
	}
	closed := g.checkRoom(ctx, tenantID, r.Role)
	problems = append(problems, kit.FieldErrorsOf(closed)...)
	// The same goes for a full role, unless the caller could use the default roles instead.
	if fields.Roles = nil; r.Disclosure.TakenNames && (closed == nil || g.checkRoom(ctx, tenantID, "") == nil) {
		problems = append(problems, m.conflicts(kit.WithCaller(ctx, kit.Caller{}), tenantID, User{}, fields)...)
	}
	return problems
}

func (g registrar) HasPassword(ctx context.Context, a custody.Application, plain string) (bool, error) {
	return g.m.VerifyPassword(ctx, Credential{UserID: a.UserID, hash: a.PasswordHash}, plain)
}

func (g registrar) WithPassword(ctx context.Context, a custody.Application, plain string) (custody.Application, error) {
	var u User
	fields := Fields{Email: &a.Email}
	if err := json.Unmarshal([]byte(a.Profile), &fields.Profile); err != nil {
		return a, err
	}
	fields.applyTo(&u)
	chosen, err := g.m.HashPassword(ctx, plain)
	if err == nil {
		a.PasswordHash, err = chosen.hashFor(u)
	}
	return a, err
}

func (g registrar) CheckFree(tx *database.Tx, a custody.Application) error {
	_, err := g.m.checkNames(tx, User{ID: a.UserID, Email: a.Email, Username: a.Username})
	return err
}

func (g registrar) Admit(tx *database.Tx, a custody.Application) error {
	m := g.m
	d := draft{id: a.UserID, hash: a.PasswordHash, registered: true, fields: Fields{Email: &a.Email, Roles: ownRoles(a.Role)}}
	if err := json.Unmarshal([]byte(a.Profile), &d.fields.Profile); err != nil {
		return err
	}
	if err := m.Params().RBAC.Lock(tx); err != nil {
		return err
	}
	if _, err := m.rulesFor(tx.Context(), tx.TenantID(), a.Email); err != nil {
		return err
	}
	if err := m.checkOwnRole(tx.Context(), tx.TenantID(), a.Role); err != nil {
		return err
	}
	if _, err := m.insert(tx, nil, d); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, EmailVerified{UserID: a.UserID, Email: a.Email})
}
