package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"

	"gorm.io/gorm"
	gormlogger "gorm.io/gorm/logger"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/kit"
)

func (m *Database) openPools(ctx context.Context) error {
	size := m.settings.MaxOpenConns
	if m.Dialect() == SQLite { // Its reads wait for nothing but a core, and each connection takes memory.
		size = min(size, max(8, 2*runtime.GOMAXPROCS(0)))
	}
	pool, err := m.openPool(size)
	if err != nil {
		return err
	}
	if m.plain, err = m.openGORM(pool); err != nil {
		return err
	}
	if server, ok := m.driver.(sqldriver.Server); ok {
		m.guarded = server.Guard(pool)
		if m.shared, err = m.openGORM(m.guarded); err != nil {
			return err
		}
		m.writer, m.lookups.lanes = m.shared, max(runtime.GOMAXPROCS(0)/2, 1)
		flaws, err := m.bypassFlaws(m.shared.WithContext(ctx))
		m.warnOfFlaws(flaws, nil)
		return errors.Join(m.settleDirect(ctx), err)
	}
	m.shared = m.plain
	// SQLite's writers queue for one connection instead of spinning on the file lock.
	if pool, err = m.openPool(1); err == nil {
		m.writer, err = m.openGORM(pool)
	}
	return err
}

func (m *Database) openPool(size int) (*sql.DB, error) {
	pool, err := m.driver.Open(m.pooled)
	if err != nil {
		return nil, err
	}
	m.pools = append(m.pools, pool)
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	return pool, nil
}

func (m *Database) openGORM(pool *sql.DB) (*gorm.DB, error) {
	// GORM's logger prints parameters, which contain hashes and email addresses.
	db, err := gorm.Open(m.driver.Dialector(pool), &gorm.Config{Logger: gormlogger.Discard, NowFunc: m.Now})
	if err != nil {
		return nil, err
	}
	count := func(*gorm.DB) { m.queries.Add(1) }
	return db, errors.Join(db.Callback().Query().Register("count", count), db.Callback().Row().Register("count", count))
}

func (m *Database) cannotOpen(err error) error {
	return fmt.Errorf("cannot open %s (check %s): %w", m.name, m.GetConfigPath("url"), err)
}

// OnStop closes the pools.
func (m *Database) OnStop(context.Context) error {
	var err error
	if m.guarded != nil {
		err = m.guarded.Close()
	}
	for _, pool := range m.pools {
		err = errors.Join(err, pool.Close())
	}
	return err
}

// dropIdle closes the connections that are not in use. After an outage they may
// be dead, and each would cost a request its timeout to find that out.
func (m *Database) dropIdle() {
	for _, pool := range m.pools {
		pool.SetMaxIdleConns(0)
		pool.SetMaxIdleConns(pool.Stats().MaxOpenConnections)
	}
}

// Figures reports the pools.
func (m *Database) Figures(context.Context) (figures []kit.Figure) {
	for i, pool := range m.pools {
		stats, labels := pool.Stats(), map[string]string{"pool": []string{"main", "writer"}[i]}
		add := func(name, help string, value float64) {
			figures = append(figures, kit.Figure{Name: "latchkey_db_" + name, Help: help, Labels: labels, Value: value})
		}
		add("connections_in_use", "Connections that are at work.", float64(stats.InUse))
		add("connections_idle", "Connections that are open and free.", float64(stats.Idle))
		add("connections_max", "The size of the pool.", float64(stats.MaxOpenConnections))
		add("waits_total", "Times that work waited for a connection.", float64(stats.WaitCount))
		add("wait_seconds_total", "Time spent waiting for a connection.", stats.WaitDuration.Seconds())
	}
	return append(figures, kit.Figure{Name: "latchkey_db_queries_total", Help: "Queries for rows, apart from the change feed's.", Value: float64(m.queries.Load())})
}
