package access_key

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	// prefix lets people and secret scanners recognise a key.
	prefix     = "lk_"
	hintLength = len(prefix) + 6
	maxKeys    = 100
)

var (
	errNotFound = kit.ErrNotFound.WithMessage("There is no such access key").Saying("access_key.error.not_found")
	errBadKey   = auth.ErrInvalidCredentials.WithMessage("The access key is not valid or has expired")
)

// AccessKey describes a key, without the key itself.
type AccessKey struct {
	ID          string     `json:"id"`
	Name        string     `json:"name"`
	Prefix      string     `json:"prefix" doc:"The first characters of the key, by which you can recognize it."`
	Permissions *[]string  `json:"permissions" doc:"The permissions that the key is limited to, or null if it has all of its owner's."`
	ExpiresAt   *time.Time `json:"expires_at" doc:"When the key expires, or null if it never does."`
	LastUsedAt  *time.Time `json:"last_used_at" doc:"When the key was last exchanged for tokens, or null if it never was."`
	CreatedAt   time.Time  `json:"created_at"`
}

// NewKey holds the fields of a key to create.
type NewKey struct {
	Name        string    `json:"name" binding:"required" doc:"A name that reminds you what the key is for." example:"Nightly report"`
	ExpiresAt   time.Time `json:"expires_at" doc:"When the key expires. By default it never does."`
	Permissions []string  `json:"permissions" doc:"The permissions to limit the key to, all of which you must have yourself. By default the key has all of your permissions."`
}

// Create creates a key for a user who has authenticated recently. The secret key is returned only this once.
func (m *AccessKeys) Create(ctx context.Context, p *kit.Principal, in NewKey) (string, AccessKey, error) {
	return m.createUnless(ctx, p, in, func(_, _ keyRow) bool { return false })
}

var errRepeated = errors.New("access_key: the same key has just been made")

// createUnless returns errRepeated if the new key duplicates one that the user has. It checks while the
// user's row is locked, so only one of two simultaneous requests succeeds.
func (m *AccessKeys) createUnless(ctx context.Context, p *kit.Principal, in NewKey, repeats func(key, earlier keyRow) bool) (string, AccessKey, error) {
	row, err := m.check(p, in)
	if err != nil {
		return "", AccessKey{}, err
	}
	key := prefix + ident.NewToken(p.TenantID)
	row.Hash, row.Hint = m.key.Hash(key), key[:hintLength]
	return key, row.describe(), m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		u, err := m.Params().Auth.HoldOwn(tx, p)
		if err != nil {
			return err
		}
		switch existing, err := listKeys(tx, u.ID); {
		case err != nil:
			return err
		case u.Unclaimed:
			return user.ErrUnclaimed
		case slices.ContainsFunc(existing, func(earlier keyRow) bool { return repeats(row, earlier) }):
			return errRepeated
		case len(existing) >= maxKeys:
			return kit.ErrValidation.WithMessage("A user can have at most 100 access keys; delete one first").Saying("access_key.error.too_many")
		}
		if err := insertKey(tx, row); err != nil {
			return err
		}
		err = m.Params().Events.Publish(tx, Created{UserID: u.ID, AccessKeyID: row.ID, Permissions: row.limit()})
		if notices := m.Params().Notices; err == nil && notices != nil {
			err = notices.KeyAdded(tx, u.ID)
		}
		return err
	})
}

func (m *AccessKeys) check(p *kit.Principal, in NewKey) (keyRow, error) {
	if !p.Fresh(m.Now()) {
		return keyRow{}, kit.ErrReauthRequired
	}
	row, problems := m.clean(p, in)
	return row, cmp.Or(problems.Err(), p.RequireAll(in.Permissions))
}

func (m *AccessKeys) clean(p *kit.Principal, in NewKey) (keyRow, kit.FieldErrors) {
	now := m.Now()
	var problems kit.FieldErrors
	name, err := ident.Name(in.Name)
	if problems.Check("name", err); err == nil && name == "" {
		problems.Check("name", bind.ErrRequired)
	}
	problems.Check("permissions", authority.CheckPermissions(in.Permissions))
	row := keyRow{
		TenantID: p.TenantID, ID: kit.NewID(), UserID: p.UserID, Name: name, CreatedAt: now,
		Narrowed: in.Permissions != nil, Permissions: slices.Compact(slices.Sorted(slices.Values(in.Permissions))),
	}
	if !in.ExpiresAt.IsZero() {
		if row.ExpiresAt = new(in.ExpiresAt.UTC().Truncate(time.Second)); !row.ExpiresAt.After(now) {
			problems.Check("expires_at", catalogue.Fault("must be in the future", "access_key.error.expiry_past"))
		}
	}
	return row, problems
}

// List returns a user's keys, newest first.
func (m *AccessKeys) List(ctx context.Context, tenantID, userID string) ([]AccessKey, error) {
	keys := []AccessKey{}
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		rows, err := listKeys(tx, userID)
		for _, row := range rows {
			keys = append(keys, row.describe())
		}
		return err
	})
	return keys, err
}

// Delete removes one of a signed-in user's keys, and ends its sessions.
func (m *AccessKeys) Delete(ctx context.Context, p *kit.Principal, id string) error {
	return m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		if _, err := m.Params().Auth.HoldOwn(tx, p); err != nil {
			return err
		}
		return m.remove(tx, p.UserID, id)
	})
}

// Reset deletes all of a user's keys. A signed-in caller must have every permission that the user has.
func (m *AccessKeys) Reset(ctx context.Context, tenantID, userID string) error {
	return m.Params().Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error { return m.removeAll(tx, userID) })
}

func (m *AccessKeys) remove(tx *database.Tx, userID, id string) error {
	if err := deleteKey(tx, userID, id); err != nil {
		return err
	}
	if err := m.Params().Auth.EndKeySessions(tx, userID, id); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, Deleted{UserID: userID, AccessKeyID: id})
}

// onPasswordChanged deletes the keys unless the user changed the password themselves, because someone else may have had control of the account.
func (m *AccessKeys) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if e.Via == user.ViaUser {
		return nil
	}
	return m.removeAll(tx, e.UserID)
}

func (m *AccessKeys) removeAll(tx *database.Tx, userID string) error {
	rows, err := listKeys(tx, userID)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = m.remove(tx, userID, rows[i].ID)
	}
	return err
}
