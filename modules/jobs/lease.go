package jobs

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// River cannot tell a dead worker from a slow one, and waits for as long as any job may take. So our workers keep updating their
// jobs' attempted_at, and a running job whose time stops advancing is made available again.

const (
	renewEvery   = 2 * time.Second
	leaseSeconds = 10
)

func (m *Jobs) keepLeases(ctx context.Context) {
	kit.Every(ctx, renewEvery, func() {
		var held []int64
		for id := range m.leases.Range {
			held = append(held, id.(int64))
		}
		err := m.onRiverTable(ctx, func(t riverTable) error { return errors.Join(t.renew(held), t.release(leaseSeconds)) })
		if err != nil && !errors.Is(err, kit.ErrUnavailable) { // Others report an outage.
			m.Logger().Warn("Cannot renew the leases of jobs", zap.Error(err))
		}
	})
}

// dropAbandoned deletes waiting jobs that no process has picked up for the whole retention period, such as those of a webhook endpoint that was removed.
func (m *Jobs) dropAbandoned(ctx context.Context) error {
	return m.onRiverTable(ctx, func(t riverTable) error { return t.dropWaiting(int(m.settings.Retention.Seconds())) })
}

func (m *Jobs) onRiverTable(ctx context.Context, work func(riverTable) error) error {
	db := m.Params().Database
	return db.Write(ctx, database.Global, func(tx *database.Tx) error { return work(riverTable{tx, db.Dialect()}) })
}
