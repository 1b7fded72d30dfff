package user

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Update changes the given fields of a user. A signed-in caller needs role.assign to set roles, and
// must have authenticated recently to change the email address.
func (m *UserManager) Update(ctx context.Context, tenantID, id string, fields Fields) (User, error) {
	u, err := m.update(ctx, tenantID, id, fields)
	return u, kit.Complete(err, func() kit.FieldErrors { return m.CheckUpdate(ctx, tenantID, id, fields) })
}

func (m *UserManager) update(ctx context.Context, tenantID, id string, fields Fields) (after User, err error) {
	fields, problems := fields.clean()
	if err := problems.Err(); err != nil {
		return User{}, err
	}
	err = m.administerUser(ctx, tenantID, id, func(tx *database.Tx, actor *kit.Principal, before User) error {
		after = before
		fields.applyTo(&after)
		if err := m.checkUpdate(tx, actor, before, after); err != nil {
			return err
		}
		if fields.Roles != nil {
			if after.Roles, err = m.setRoles(tx, actor, before, fields.Roles); err != nil {
				return err
			}
		}
		if err := keepAnAdmin(tx, before, after); err != nil {
			return err
		}
		return m.save(tx, before, &after)
	})
	return after, err
}

func (m *UserManager) checkUpdate(tx *database.Tx, actor *kit.Principal, before, after User) error {
	if after.Username != before.Username || after.MustChangePassword != before.MustChangePassword { // Both decide how the user signs in.
		if err := cmp.Or(authority.InPerson(actor), m.Params().Actors.OwnChange(actor, before.ID, m.Now())); err != nil {
			return err
		}
	}
	// Marking an email address as verified can open the account to whoever registered it.
	if after.Email != before.Email || actor != nil && actor.Strict && after.EmailVerified && !before.EmailVerified {
		return m.checkCredentialChange(tx, before)
	}
	if after.AppMetadata != before.AppMetadata || after.EmailVerified != before.EmailVerified || before.MustChangePassword && !after.MustChangePassword {
		return authority.NotOwn(actor, before.ID)
	}
	return nil
}

// save stores and publishes the difference between two states of a user, roles
// apart. The caller holds the RBAC lock.
func (m *UserManager) save(tx *database.Tx, before User, after *User) error {
	changed := difference(before, *after)
	if len(changed) == 0 {
		return nil
	}
	now, moved := m.Now(), after.Email != before.Email
	if before.NoEmail && !moved && after.EmailVerified {
		return kit.Invalid("email_verified", "cannot be true for a placeholder email address from an import; give the user a real one")
	}
	if after.UpdatedAt = now; !after.EmailVerified {
		after.EmailVerifiedAt = nil
	} else if moved || !before.EmailVerified {
		after.EmailVerifiedAt, after.Unclaimed = &now, false
	}
	if moved {
		after.emailChangedAt, after.NoEmail = &now, false
	}
	if err := m.takeNames(tx, *after); err != nil {
		return err
	}
	if err := updateUser(tx, *after); err != nil {
		return err
	}
	err := m.changed(tx, after.ID, Updated{UserID: after.ID, Fields: changed, Status: after.Status})
	if err == nil && moved {
		err = m.Params().Events.Publish(tx, EmailChanged{UserID: after.ID, OldEmail: before.Email, Email: after.Email, Before: &before})
	}
	return err
}

func difference(a, b User) (fields []string) {
	for name, same := range map[string]bool{
		"email": a.Email == b.Email, "email_verified": a.EmailVerified == b.EmailVerified, "username": a.Username == b.Username,
		"display_name": a.DisplayName == b.DisplayName, "first_name": a.FirstName == b.FirstName, "last_name": a.LastName == b.LastName,
		"avatar_url": a.AvatarURL == b.AvatarURL, "metadata": a.Metadata == b.Metadata, "app_metadata": a.AppMetadata == b.AppMetadata,
		"locale": a.Locale == b.Locale, "status": a.Status == b.Status, "must_change_password": a.MustChangePassword == b.MustChangePassword,
	} {
		if !same {
			fields = append(fields, name)
		}
	}
	slices.Sort(fields)
	return fields
}

// Delete permanently removes a user from every module's tables. Their email address can then be used again.
func (m *UserManager) Delete(ctx context.Context, tenantID, id string) error {
	// Blanking a long history in the audit log can take more than the usual time.
	return m.administerUser(database.WithTimeout(ctx, time.Minute), tenantID, id, func(tx *database.Tx, actor *kit.Principal, u User) error {
		if err := cmp.Or(authority.Sensitive(actor, m.Now()), keepAnAdmin(tx, u, User{})); err != nil {
			return err
		}
		// A sign-in in flight finishes first, so that subscribers see its rows.
		if err := holdUser(tx, id); err != nil {
			return err
		}
		return m.erase(tx, id)
	})
}

func (m *UserManager) erase(tx *database.Tx, id string) error {
	if err := m.changed(tx, id, Deleted{UserID: id}); err != nil {
		return err
	}
	return deleteUser(tx, id)
}
