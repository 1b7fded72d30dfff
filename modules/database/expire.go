package database

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gorm.io/gorm"
)

const (
	sweepScan  = 20_000
	sweepBatch = 500
)

type expiry struct {
	table, column string
	age           time.Duration
}

// Expire declares that a row of a tenant table can be deleted once the time in column is older than age. Call it
// from a module's Setup. The server deletes expired rows every 15 minutes.
func (m *Database) Expire(table, column string, age time.Duration) {
	m.expiries = append(m.expiries, expiry{table, column, age})
}

func (m *Database) sweep(ctx context.Context, tenantIDs []string) (err error) {
	for _, id := range tenantIDs {
		for _, e := range m.expiries {
			if failure := m.sweepTable(ctx, id, e); ctx.Err() != nil {
				return ctx.Err()
			} else if failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", e.table, failure))
			}
		}
	}
	return err
}

// sweepTable searches in a reading transaction and deletes in small writing
// ones. So it holds up no request, and a busy table needs no index on its expiry.
func (m *Database) sweepTable(ctx context.Context, tenantID string, e expiry) error {
	place, cutoff := "rowid", m.Now().Add(-e.age)
	if m.Dialect() == Postgres {
		place = "ctid"
	}
	expired := func(tx *Tx) *gorm.DB { return tx.Table(e.table).Where(e.column+" < ?", cutoff) }
	for {
		var places []string
		err := m.Read(WithTimeout(ctx, 10*time.Minute), tenantID, func(tx *Tx) error {
			return expired(tx).Select("CAST(" + place + " AS text)").Limit(sweepScan).Scan(&places).Error
		})
		for batch := range slices.Chunk(places, sweepBatch) {
			if err = cmp.Or(err, ctx.Err()); err == nil {
				// The condition is repeated, since another row may have taken the place.
				err = m.Write(ctx, tenantID, func(tx *Tx) error { return expired(tx).Where(place+" IN ?", batch).Delete(nil).Error })
			}
		}
		if err != nil || len(places) < sweepScan {
			return err
		}
	}
}
