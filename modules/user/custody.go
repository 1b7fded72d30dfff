package user

import (
	"cmp"
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// An attacker's first step is to change the account's email address to their own. For this long after such a
// change, whoever resets the account's access must say where to send the link.
const movedLately = 30 * 24 * time.Hour

const expiryBatch = 200

// custodian implements custody.Users.
type custodian struct{ m *UserManager }

func (c custodian) Change(ctx context.Context, tenantID, id string, work func(*database.Tx) error) error {
	if err := authority.InPerson(kit.CallerFrom(ctx).Principal); err != nil {
		return err
	}
	return c.m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if _, err := c.m.Hold(tx, id); err != nil {
			return err
		}
		if err := c.m.CheckChange(tx.Context(), tenantID, id); err != nil {
			return err
		}
		return work(tx)
	})
}

func (custodian) Pin(tx *database.Tx, id string) error { return holdUser(tx, id) }

func (custodian) VoidProofs(tx *database.Tx, id string) error { return advanceVersion(tx, id) }

func (c custodian) Vouch(tx *database.Tx, id string) error {
	if u, err := c.m.Get(tx.Context(), tx.TenantID(), id); err != nil || u.handedOver {
		return err
	}
	return c.m.setColumn(tx, id, "unvouched", false)
}

func (c custodian) CheckChosen(tx *database.Tx, id, plain string) error {
	u, err := c.m.Get(tx.Context(), tx.TenantID(), id)
	if err != nil {
		return err
	}
	var problems kit.FieldErrors
	problems.Check("new_password", c.m.checkNewPassword(tx.Context(), plain, u))
	return problems.Err()
}

func (c custodian) ChangePassword(ctx context.Context, tenantID, id string, version int64, plain string, stillAllowed func(*database.Tx) error) error {
	return c.m.changePassword(ctx, tenantID, Credential{UserID: id, Version: version}, plain, true, stillAllowed)
}

func (c custodian) DropPassword(tx *database.Tx, id string) error {
	return c.m.storePassword(tx, "", PasswordChanged{UserID: id, Via: ViaClaim, EndsSessions: true})
}

func (c custodian) RemoveOtherCredentials(tx *database.Tx, id string) error {
	if err := c.m.Params().Events.Publish(tx, CredentialsRemoved{UserID: id}); err != nil {
		return err
	}
	return c.m.SetProviders(tx, id, nil)
}

func (c custodian) ResetAccess(tx *database.Tx, id, email string) error {
	m := c.m
	before, err := m.Get(tx.Context(), tx.TenantID(), id)
	if err != nil {
		return err
	}
	after := before
	if email != "" {
		if after.Email, err = ident.Email(email); err != nil {
			return bind.Invalid("email", err)
		}
		if ident.GetsNoMail(after.Email) {
			return kit.Invalid("email", "ends in .invalid and cannot receive email; give an email address at which the user can get the link")
		}
		if err := m.freeAddress(tx, after); err != nil {
			return err
		}
	} else if ident.GetsNoMail(before.Email) {
		return kit.Invalid("email", "is required, because the user has no email address to send the link to")
	} else if at := before.emailChangedAt; at != nil && m.Now().Sub(*at) <= movedLately {
		return kit.Invalid("email", "is required, because the user's email address changed on "+at.Format(time.DateOnly)+" and may be a thief's; give the one that is theirs")
	}
	if err := m.save(tx, before, &after); err != nil {
		return err
	}
	if err := c.RemoveOtherCredentials(tx, id); err != nil {
		return err
	}
	return m.storePassword(tx, "", PasswordChanged{UserID: id, Via: ViaAccessReset, EndsSessions: true, NewOwner: true})
}

// freeAddress deletes a provisional account that has u's email address. An attacker may register one after changing u's.
func (m *UserManager) freeAddress(tx *database.Tx, u User) error {
	holder, err := findCredential(tx, "email_key", ident.Key(u.Email))
	if err != nil || holder.UserID == "" || holder.UserID == u.ID {
		return err
	}
	if erased, err := m.eraseProvisional(tx, holder.UserID); err != nil || erased {
		return err
	}
	return ErrEmailExists.WithMessage("That email address belongs to the user "+holder.UserID+"; check which of the two accounts is the owner's").
		About("email", kit.ReasonTaken)
}

func (c custodian) ExpireProvisional(ctx context.Context, tenantID string, before time.Time) error {
	db := c.m.Params().Database
	for {
		var ids []string
		err := db.Read(ctx, tenantID, func(tx *database.Tx) (err error) {
			ids, err = provisionalBefore(tx, before, expiryBatch)
			return err
		})
		for _, id := range ids {
			if err = cmp.Or(err, ctx.Err()); err == nil {
				err = db.Write(ctx, tenantID, func(tx *database.Tx) error {
					_, err := c.m.eraseProvisional(tx, id)
					return err
				})
			}
		}
		if err != nil || len(ids) < expiryBatch {
			return err
		}
	}
}
