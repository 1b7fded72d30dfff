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

// ticket is what can be stored under a one-time token. Its kind is hashed with the token, so a state can never be used as a code.
type ticket interface{ kind() string }

func (flow) kind() string   { return "state" }
func (proven) kind() string { return "code" }
func (signUp) kind() string { return "sign-up" }

func issue[T ticket](ctx context.Context, m *OAuth, tenantID, token string, content T, life time.Duration) error {
	data, err := json.Marshal(content)
	if err != nil {
		return err
	}
	row := ticketRow{TenantID: tenantID, Hash: m.key.Hash(content.kind(), token), Content: m.key.Encrypt(data, token), ExpiresAt: m.Now().Add(life)}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return insertTicket(tx, row) })
}

// redeem uses up a token in the same transaction as use, and returns its tenant. If use fails, the token stays valid.
func redeem[T ticket](ctx context.Context, m *OAuth, namedTenant, token string, use func(*database.Tx, T) error) (string, error) {
	tenantID, err := ident.TenantOfToken(token, namedTenant, kit.ErrTokenInvalid)
	if err != nil {
		return "", err
	}
	return tenantID, redeemIn(ctx, m, tenantID, token, use)
}

// redeemIn is redeem for a token whose tenant is known.
func redeemIn[T ticket](ctx context.Context, m *OAuth, tenantID, token string, use func(*database.Tx, T) error) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		content, err := unseal[T](tx, m, token)
		if err != nil {
			return err
		}
		if err := takeTicket(tx, m.key.Hash(content.kind(), token)); err != nil {
			return err
		}
		return use(tx, content)
	})
}

func unseal[T ticket](tx *database.Tx, m *OAuth, token string) (content T, err error) {
	sealed, err := findTicket(tx, m.key.Hash(content.kind(), token), m.Now())
	if err != nil {
		return content, err
	}
	data, err := m.key.Decrypt(sealed, token)
	err = cmp.Or(err, json.Unmarshal(data, &content))
	return content, err
}

// peek returns what is stored under a token, without using it up.
func peek[T ticket](ctx context.Context, m *OAuth, tenantID, token string) (content T, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		content, err = unseal[T](tx, m, token)
		return err
	})
	return content, err
}

// amend changes what is stored under a token. It never revives a used token or extends its lifetime.
func amend[T ticket](ctx context.Context, m *OAuth, tenantID, token string, change func(*T)) error {
	_, err := redeem(ctx, m, tenantID, token, func(tx *database.Tx, content T) error {
		change(&content)
		data, err := json.Marshal(content)
		if err != nil {
			return err
		}
		return refillTicket(tx, m.key.Hash(content.kind(), token), m.key.Encrypt(data, token))
	})
	return err
}
