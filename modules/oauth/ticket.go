package oauth

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// ticket is what a one-time token can stand for. Its kind is hashed with the
// token, so a state is never a code.
type ticket interface{ kind() string }

func (flow) kind() string   { return "state" }
func (proven) kind() string { return "code" }

func issue[T ticket](ctx context.Context, m *OAuth, tenantID, token string, content T, life time.Duration) error {
	data, err := json.Marshal(content)
	if err != nil {
		return err
	}
	row := ticketRow{TenantID: tenantID, Hash: m.key.Hash(content.kind(), token), Content: m.key.Encrypt(data, token), ExpiresAt: m.Now().Add(life)}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return insertTicket(tx, row) })
}

// redeem uses a token up together with use, and returns its tenant. If use fails, the token stays good.
func redeem[T ticket](ctx context.Context, m *OAuth, namedTenant, token string, use func(*database.Tx, T) error) (string, error) {
	tenantID, err := ident.TenantOfToken(token, namedTenant, kit.ErrTokenInvalid)
	if err != nil {
		return "", err
	}
	return tenantID, m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		var content T
		sealed, err := takeTicket(tx, m.key.Hash(content.kind(), token), m.Now())
		if err != nil {
			return err
		}
		data, err := m.key.Decrypt(sealed, token)
		if err := cmp.Or(err, json.Unmarshal(data, &content)); err != nil {
			return err
		}
		return use(tx, content)
	})
}
