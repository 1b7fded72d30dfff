package access_key

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// SignIn exchanges a key for a session. tenantID is the tenant that the client specified, if any.
func (m *AccessKeys) SignIn(ctx context.Context, tenantID, key string) (*auth.Grant, error) {
	if err := traffic.Throttled(ctx); err != nil {
		return nil, err
	}
	key = strings.TrimSpace(key)
	row, credential, err := m.find(ctx, tenantID, key)
	if errors.Is(err, errBadKey) {
		return nil, cmp.Or(m.recordWrong(ctx, cmp.Or(row.TenantID, tenantID, kit.DefaultTenant), row), err)
	} else if err != nil {
		return nil, err
	}
	return m.Params().Auth.SignIn(ctx, auth.Proof{
		TenantID: row.TenantID, UserID: row.UserID, CredentialVersion: credential.Version, AMR: []string{"key"},
		Key: &auth.Key{
			ID: row.ID, Permissions: row.limit(), ExpiresAt: row.ExpiresAt,
			Confirm: func(tx *database.Tx) error { return touchKey(tx, row.ID, m.Now()) },
		},
	})
}

// find looks a key up. With errBadKey it still returns what is known of the row: the tenant, or the whole row if the key has expired.
func (m *AccessKeys) find(ctx context.Context, namedTenant, key string) (row keyRow, credential user.Credential, err error) {
	tenantID, err := ident.TenantOfToken(strings.TrimPrefix(key, prefix), namedTenant, errBadKey)
	if err != nil {
		return row, credential, err
	}
	hashes, err := m.key.Hashes(ctx, key)
	if err != nil {
		return row, credential, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		if row, err = findKey(tx, hashes); err != nil || row.ExpiresAt != nil && !m.Now().Before(*row.ExpiresAt) {
			return cmp.Or(err, error(errBadKey))
		}
		credential, err = m.Params().Users.CredentialOf(tx, row.UserID)
		return err
	})
	row.TenantID = tenantID
	return row, credential, err
}

// recordWrong does not record what was sent, since that may be a valid key with one character missing.
func (m *AccessKeys) recordWrong(ctx context.Context, tenantID string, row keyRow) error {
	p := m.Params()
	if _, err := p.Tenants.Get(ctx, tenantID); errors.Is(err, tenant.ErrNotFound) {
		tenantID = kit.DefaultTenant
	}
	return p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		return p.Events.Publish(tx, auth.LoginFailed{UserID: row.UserID, Reason: errBadKey.Code, Method: "key", AccessKeyID: row.ID})
	})
}
