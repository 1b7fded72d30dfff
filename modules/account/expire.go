package account

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/kit"
)

// expireAccounts applies account.unverified_expiry until ctx ends. Every replica can run it, since each account is deleted under its own lock.
func (m *Account) expireAccounts(ctx context.Context) {
	p, life := m.Params(), m.settings.UnverifiedExpiry
	sweep := func() {
		ids, err := p.Tenants.IDs(ctx)
		for _, id := range ids {
			err = errors.Join(err, p.Custody.ExpireProvisional(ctx, id, m.Now().Add(-life)))
		}
		if err != nil && ctx.Err() == nil {
			m.Logger().Warn("Cannot erase the unverified accounts that have expired", zap.Error(err))
		}
	}
	sweep()
	kit.Every(ctx, max(min(life, wiring.SweepEvery), time.Second), sweep)
}
