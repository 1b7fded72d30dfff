package user

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const maxIDLength = 128

// mover implements portable.Users.
type mover struct{ m *UserManager }

func (mover) Clean(p *portable.User) error {
	f, problems := Fields{
		Profile: Profile{Username: &p.Username, DisplayName: &p.DisplayName, FirstName: &p.FirstName, LastName: &p.LastName, AvatarURL: &p.AvatarURL, Locale: &p.Locale, Metadata: &p.Metadata},
		Email:   &p.Email, Status: (*Status)(&p.Status), AppMetadata: &p.AppMetadata,
	}.clean()
	// An id goes into paths and headers.
	if utf8.RuneCountInString(p.ID) > maxIDLength || !utf8.ValidString(p.ID) || p.ID != ident.OneLine(p.ID) || p.ID == "." || p.ID == ".." {
		problems.Add("id", "must be one line of at most 128 characters")
	}
	if p.PasswordHash != "" {
		problems.Check("password_hash", password.Check(p.PasswordHash))
	}
	if p.NoEmail && (!ident.GetsNoMail(p.Email) || p.EmailVerifiedAt != nil) {
		problems.Add("no_email", "is only for an unverified email address that ends in .invalid; remove it for a real one")
	}
	if err := problems.Err(); err != nil {
		return err
	}
	p.Email, p.Username, p.DisplayName, p.FirstName, p.LastName, p.AvatarURL = *f.Email, *f.Username, *f.DisplayName, *f.FirstName, *f.LastName, *f.AvatarURL
	p.Locale = *f.Locale
	return nil
}

func (mover) Sift(tx *database.Tx, batch portable.Batch) error {
	var ids, emails, usernames []string
	for _, p := range batch {
		ids, emails = append(ids, p.ID), append(emails, ident.Key(p.Email))
		if p.Username != "" {
			usernames = append(usernames, ident.Key(p.Username))
		}
	}
	byID, idErr := idsBy(tx, "id", ids)
	byEmail, emailErr := idsBy(tx, "email_key", emails)
	byUsername, usernameErr := idsBy(tx, "username_key", usernames)
	for i, p := range batch {
		switch holder := byEmail[emails[i]]; {
		case holder != "" && (p.ID == "" || p.ID == holder):
			p.Refusal = portable.ErrPresent
		case holder != "":
			p.Refusal = fmt.Errorf("email belongs to the existing user %q", holder)
		case byID[p.ID] != "":
			p.Refusal = errors.New("id belongs to an existing user with another email address")
		case byUsername[ident.Key(p.Username)] != "":
			p.Refusal = errors.New("username belongs to an existing user")
		case p.ID == "":
			p.ID = kit.NewID()
		}
	}
	return cmp.Or(idErr, emailErr, usernameErr)
}

func (mover) Import(tx *database.Tx, batch portable.Batch) error {
	var rows []userRow
	var terms []termRow
	var held []assignmentRow
	for _, p := range batch {
		u := User{
			TenantID: tx.TenantID(), ID: p.ID, Username: p.Username, Email: p.Email, EmailVerifiedAt: portable.InUTC(p.EmailVerifiedAt),
			DisplayName: p.DisplayName, FirstName: p.FirstName, LastName: p.LastName, AvatarURL: p.AvatarURL, Locale: p.Locale, Metadata: p.Metadata, AppMetadata: p.AppMetadata,
			Status: Status(p.Status), MFAEnabled: p.MFAEnabled, OAuthProviders: p.Providers, Unclaimed: p.Unclaimed && !p.NoEmail, Unvouched: p.Unvouched,
			MustChangePassword: p.MustChangePassword, NoEmail: p.NoEmail,
			selfRegistered: p.SelfRegistered, handedOver: p.HandedOver, emailChangedAt: portable.InUTC(p.EmailChangedAt),
			LastLoginAt: portable.InUTC(p.LastLoginAt), CreatedAt: *portable.InUTC(&p.CreatedAt), UpdatedAt: *portable.InUTC(&p.UpdatedAt),
		}
		row := rowOf(u)
		row.PasswordHash, row.CredentialVersion = p.PasswordHash, FirstCredential
		rows, terms = append(rows, row), append(terms, termRows(u)...)
		for _, a := range p.Roles {
			held = append(held, assignmentRow{TenantID: u.TenantID, UserID: u.ID, RoleKey: a.Role, AssignedAt: *portable.InUTC(&a.AssignedAt), AssignedBy: a.AssignedBy})
		}
	}
	return insertMany(tx, rows, terms, held)
}

func (mover) Page(tx *database.Tx, after string, limit int) (portable.Batch, error) {
	rows, err := usersAfter(tx, after, limit)
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	batch := make(portable.Batch, len(rows))
	for i, r := range rows {
		batch[i] = &portable.User{
			TenantID: r.TenantID, ID: r.ID, Email: r.Email, EmailVerifiedAt: r.EmailVerifiedAt, Username: r.Username,
			DisplayName: r.DisplayName, FirstName: r.FirstName, LastName: r.LastName, AvatarURL: r.AvatarURL, Locale: r.Locale,
			Metadata: kit.Object(r.Metadata), AppMetadata: kit.Object(r.AppMetadata), Status: r.Status, Roles: []portable.Assignment{},
			LastLoginAt: r.LastLoginAt, CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt, Unclaimed: r.Unclaimed, Unvouched: r.Unvouched,
			SelfRegistered: r.SelfRegistered && r.Unclaimed, HandedOver: r.HandedOver && r.Unvouched, EmailChangedAt: r.EmailChangedAt, PasswordHash: r.PasswordHash, MFAEnabled: r.MFAEnabled, Providers: r.OAuthProviders,
			MustChangePassword: r.MustChangePassword, NoEmail: r.NoEmail,
		}
	}
	byID, ids := batch.ByID()
	held, err := listAssignments(tx, ids...)
	for _, a := range held {
		byID[a.UserID].Roles = append(byID[a.UserID].Roles, portable.Assignment{Role: a.RoleKey, AssignedAt: a.AssignedAt, AssignedBy: a.AssignedBy})
	}
	return batch, err
}

func (mover) Holders(tx *database.Tx, role string) (int64, error) { return countHolders(tx, role) }

func (v mover) SettleFirstAdmin(tx *database.Tx) error {
	_, err := settleFirstAdmin(tx, v.m.Now())
	return err
}

func (v mover) Administrator(tx *database.Tx) (exists, coming bool, err error) {
	admins, adminsErr := listAdministrators(tx, 1)
	settled, settledErr := firstAdminSettled(tx)
	byName, nameErr := idsBy(tx, "username_key", []string{portable.FirstAdminName})
	byEmail, emailErr := idsBy(tx, "email_key", []string{portable.FirstAdminEmail})
	return len(admins) > 0, v.m.settings.CreateDefaultAdmin && !settled && len(byName)+len(byEmail) == 0, cmp.Or(adminsErr, settledErr, nameErr, emailErr)
}

func (v mover) CheckPlain(plain string) error {
	if limit := v.m.scheme.MaxBytes(); password.Size(plain) > limit {
		return fmt.Errorf("the password is longer than the %d bytes that can be hashed", limit)
	}
	return nil
}

func (v mover) Hash(ctx context.Context, plain string) (string, error) { return v.m.hash(ctx, plain) }
