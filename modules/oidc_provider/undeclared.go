package oidc_provider

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// checkNotDeclared also finds the server's declared clients from a command that runs without the server's settings.
func (m *provider) checkNotDeclared(tx *database.Tx, id string) error {
	_, declared := m.declared[bounded.Key{Group: tx.TenantID(), Name: id}]
	switch _, err := onceDeclared(tx, id); {
	case declared || err == nil:
		return errClientExists.WithMessage("A client in the server's settings has this id").About("client_id", kit.ReasonTaken)
	case !errors.Is(err, errNoClient):
		return err
	}
	return nil
}

// retireUndeclared cleans up after a client that was removed from the settings, as deleting does for
// a stored one. Its tokens are already refused, and must not work again if the id is declared later.
func (m *provider) retireUndeclared(ctx context.Context) {
	tenantIDs, err := m.Params().Tenants.IDs(ctx)
	for i := 0; i < len(tenantIDs) && ctx.Err() == nil; i++ {
		var rows []declaredRow
		err = errors.Join(err, m.Params().Database.Read(ctx, tenantIDs[i], func(tx *database.Tx) (err error) {
			rows, err = listDeclared(tx)
			return err
		}))
		for _, row := range rows {
			err = errors.Join(err, m.settleDeclared(ctx, row))
		}
	}
	if err != nil && ctx.Err() == nil {
		m.Logger().Warn("Cannot end the grants of clients that have left the settings; the next start tries again", zap.Error(err))
	}
}

func (m *provider) settleDeclared(ctx context.Context, row declaredRow) error {
	db := m.Params().Database
	if d, declared := m.declared[bounded.Key{Group: row.TenantID, Name: row.ID}]; declared {
		if d.BackchannelLogoutURI == row.BackchannelLogoutURI {
			return nil
		}
		return db.Write(ctx, row.TenantID, func(tx *database.Tx) error { return renoteDeclared(tx, d.client) })
	}
	c := row.client()
	if err := m.endAllGrants(context.WithValue(ctx, removedKey{}, c), c); err != nil {
		return err
	}
	return db.Write(database.WithTimeout(ctx, time.Minute), row.TenantID, func(tx *database.Tx) error {
		if err := forgetDeclared(tx, row.ID); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, ClientDeleted{ClientID: row.ID, Name: row.ID})
	})
}
