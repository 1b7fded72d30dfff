package database

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

const (
	// A transaction that committed this recently shows that the database is up. /ready then needs no query, so
	// it neither waits for a busy pool nor lets anonymous callers load it.
	provenFor    = 500 * time.Millisecond
	probeTimeout = 2 * time.Second
)

// Ready returns kit.ErrUnavailable while database.url does not lead to a server that accepts writes. The
// change feed cannot detect that, since it may use another URL.
func (m *Database) Ready(ctx context.Context) error {
	if last := m.committed.Load(); m.Dialect() != Postgres || last != nil && time.Since(*last) < provenFor {
		return nil
	}
	_, err, _ := m.probes.Do("", func() (any, error) {
		return nil, m.Read(WithTimeout(context.WithoutCancel(ctx), probeTimeout), Global, func(*Tx) error { return nil })
	})
	if err != nil {
		return kit.ErrUnavailable.WithMessage("The database is not answering").Saying("error.database_unavailable").WithCause(err)
	}
	return nil
}
