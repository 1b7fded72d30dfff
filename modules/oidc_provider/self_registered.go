package oidc_provider

import (
	"cmp"
	"context"
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

const (
	// A self-registered client is deleted after a day if nobody allows it, and otherwise after it has been unused for a long time.
	unusedLife = 24 * time.Hour
	idleLife   = 90 * 24 * time.Hour
	// Only a tenant's newest unused clients are kept. Refusing new ones instead would let a flood block registration.
	maxUnused = 1000
)

// strangersLock is held while a client that has registered itself is added.
const strangersLock = "oidc_self_registered"

// addStranger stores a client that has registered itself, and makes room for it.
func (m *provider) addStranger(tx *database.Tx, c *client) error {
	if err := tx.Lock(strangersLock); err != nil {
		return err
	}
	dropped, err := dropUnusedClients(tx, maxUnused-1)
	if err != nil {
		return err
	}
	return cmp.Or(insertClient(tx, c), m.clients.Invalidate(tx, append(dropped, c.ID)...))
}

// keptUntil is when a client that is in use now may be deleted, which is always after its grant expires.
func (m *provider) keptUntil(grantExpires time.Time) time.Time {
	now := m.Now()
	return now.Add(idleLife + max(grantExpires.Sub(now), 0))
}

// dueForKeeping lets a client's row be written only once in many days of use.
func (m *provider) dueForKeeping(c *client, grantExpires time.Time) bool {
	return c.selfRegistered() && (!c.Used || c.ExpiresAt.Before(m.keptUntil(grantExpires).Add(-idleLife/10)))
}

func (m *provider) keep(tx *database.Tx, c *client, grantExpires time.Time) error {
	if err := keepClient(tx, c, m.keptUntil(grantExpires)); err != nil {
		return err
	}
	// A stranger can cause any number of documents to be fetched, so one reaches the audit log only when a user allows it.
	if c.Source == fromDocument && !c.Used {
		if err := m.Params().Events.Publish(tx, c.created()); err != nil {
			return err
		}
	}
	return m.clients.Invalidate(tx, c.ID)
}

func (m *provider) keepWhileUsed(ctx context.Context, c *client, grantExpires time.Time) error {
	if !c.Used || !m.dueForKeeping(c, grantExpires) {
		return nil
	}
	return m.Params().Database.Write(ctx, c.TenantID, func(tx *database.Tx) error { return m.keep(tx, c, grantExpires) })
}
