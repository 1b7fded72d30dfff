package user

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// invitees implements custody.Invitees. It does not go through prepareOwn, since a
// tenant's rules for self-registration do not hold for somebody whom it has invited.
type invitees struct{ m *UserManager }

func (i invitees) Prepare(ctx context.Context, tenantID, holderID, email string, profile Profile, password string) (custody.Application, error) {
	m := i.m
	fields, problems := m.cleanNew(ctx, NewUser{Fields: Fields{Profile: m.inCallersLanguage(ctx, profile), Email: &email, EmailVerified: new(true)}, Password: password})
	d, err := m.prepare(ctx, fields, password, problems)
	if err == nil && holderID == "" {
		applicant := Applicant{User: User{TenantID: tenantID}}
		fields.applyTo(&applicant.User)
		err = m.beforeRegister.Run(ctx, applicant)
	}
	if err != nil {
		return custody.Application{}, err
	}
	stored, err := json.Marshal(fields.Profile)
	return custody.Application{UserID: cmp.Or(holderID, kit.NewID()), Email: email, Profile: string(stored), PasswordHash: d.hash}, err
}

func (i invitees) Admit(tx *database.Tx, a custody.Application, roles []string, inviter *kit.Principal) error {
	d := draft{id: a.UserID, hash: a.PasswordHash, registered: true, fields: Fields{Email: &a.Email}}
	if len(roles) > 0 {
		d.fields.Roles = &roles
	}
	if err := json.Unmarshal([]byte(a.Profile), &d.fields.Profile); err != nil {
		return err
	}
	if _, err := i.m.insert(tx, inviter, d); err != nil {
		return err
	}
	return i.m.Params().Events.Publish(tx, EmailVerified{UserID: a.UserID, Email: a.Email})
}

func (i invitees) TakeOver(tx *database.Tx, a custody.Application) error {
	m, via := i.m, ViaReset
	if a.PasswordHash == "" {
		via = ViaClaim
	}
	var chosen Fields
	if err := json.Unmarshal([]byte(a.Profile), &chosen.Profile); err != nil {
		return err
	}
	found, err := m.Get(tx.Context(), tx.TenantID(), a.UserID)
	if err != nil {
		return err
	}
	if err := m.takeOver(tx, found, a.PasswordHash, via); err != nil {
		return err
	}
	before, err := m.Get(tx.Context(), tx.TenantID(), a.UserID)
	if err != nil {
		return err
	}
	after := before
	if found.Provisional() { // Nobody has used the account, so it has nothing but what its registration chose.
		after.Username, after.DisplayName, after.FirstName, after.LastName, after.AvatarURL, after.Metadata = "", "", "", "", "", ""
		after.Locale = ""
		if err := i.dropChosenRole(tx, before); err != nil {
			return err
		}
	}
	chosen.applyTo(&after)
	return m.save(tx, before, &after)
}

func (i invitees) dropChosenRole(tx *database.Tx, u User) error {
	roles, err := i.m.Params().RBAC.Roles(tx.Context(), tx.TenantID())
	for _, role := range roles {
		if err == nil && role.SelfAssignable && !role.IsDefault && slices.Contains(u.Roles, role.Key) {
			err = i.m.remove(tx, u.ID, role.Key)
		}
	}
	return err
}

func (i invitees) Assign(tx *database.Tx, userID string, keys []string, inviter *kit.Principal) error {
	u, err := i.m.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil {
		return err
	}
	roles, err := i.m.chooseRoles(tx, nil, &keys)
	for _, role := range roles {
		if err == nil && !slices.Contains(u.Roles, role.Key) {
			err = i.m.assign(tx, inviter, u, role)
		}
	}
	return err
}

func (i invitees) CheckRoom(tx *database.Tx, keys []string) error {
	roles, err := i.m.chooseRoles(tx, nil, &keys)
	for n := 0; n < len(roles) && err == nil; n++ {
		err = checkGrant(tx, nil, roles[n])
	}
	return err
}

func (i invitees) HandedOver(ctx context.Context, tenantID, userID string) (bool, error) {
	u, err := i.m.Get(ctx, tenantID, userID)
	return u.Unvouched && u.handedOver, err
}

func (i invitees) Census(ctx context.Context, tenantID string) (users, administrators bool, err error) {
	err = i.m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		users, administrators, err = takeCensus(tx)
		return err
	})
	return users, administrators, err
}
