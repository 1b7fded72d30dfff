package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"go.uber.org/fx"
	"golang.org/x/sync/singleflight"
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Database"

// Dialect is a kind of database, and the name of its folder of migrations.
type Dialect string

// The dialects.
const (
	SQLite   Dialect = "sqlite"
	Postgres Dialect = "postgres"
)

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Own *ownDB `optional:"true"`
}

type settings struct {
	URL             string        `setting:"url,url"`
	DirectURL       string        `setting:"direct_url,url"`
	MaxOpenConns    int           `setting:"max_open_conns" min:"1" max:"10000"`
	MaxConnLifetime time.Duration `setting:"max_conn_lifetime" min:"1s"`
}

// Database is the application's SQL database.
type Database struct {
	kit.Module[*Params]
	settings settings
	drivers  []sqldriver.Driver
	schemas  []schema
	expiries []expiry
	// commandErrors is a command's standard error, and nil in a server.
	commandErrors io.Writer

	driver         sqldriver.Driver
	name           string
	pooled, direct sqldriver.Target
	// feedIsPooled is set at start-up, if direct leads to another database.
	feedIsPooled bool

	pools          []*sql.DB
	guarded        *sql.DB  // PostgreSQL's one pool, as Latchkey's own statements use it
	plain          *gorm.DB // the first pool, with the server's defaults
	shared, writer *gorm.DB // both on guarded, where there is one
	queries        atomic.Uint64
	lookups        lookups

	committed atomic.Pointer[time.Time] // when a transaction last committed
	probes    singleflight.Group
}

// Option configures the module.
type Option func(*Database)

// WithDriver is how the packages sqlite and postgres make their options.
func WithDriver(driver sqldriver.Driver) Option {
	return func(m *Database) { m.drivers = append(m.drivers, driver) }
}

// Module provides *Database. Give it sqlite.Driver(), postgres.Driver() or both.
func Module(scope string, opts ...Option) fx.Option {
	return kit.Define(scope, func() *Database {
		m := &Database{}
		for _, opt := range opts {
			opt(m)
		}
		return m
	}, kit.Command(migrateCommand), kit.Command(backupCommand), fx.Provide((*Database).plumbing), fx.Invoke((*Database).meet))
}

func (m *Database) meet(host kit.Host) {
	if host.Command {
		m.commandErrors = host.Stderr
	}
}

func (m *Database) plumbing() sqldriver.Plumbing {
	p := sqldriver.Plumbing{
		Writer: func() (*sql.DB, error) { return m.writer.DB() }, OpenDirect: m.openDirect,
		WriteOne: m.writeOne, LookUp: m.lookUp, DropIdle: m.dropIdle, AddMigrator: m.addMigrator, Sweep: m.sweep,
	}
	if tuned, ok := m.driver.(sqldriver.Tuned); ok {
		p.Bulk = tuned.BulkTuning()
	}
	return p
}

// InitDefaultConfigs declares the settings.
func (m *Database) InitDefaultConfigs() {
	m.settings = settings{MaxOpenConns: 20, MaxConnLifetime: 5 * time.Minute}
	m.BindSettings(&m.settings)
}

// Setup picks the driver that database.url calls for.
func (m *Database) Setup() error {
	dataDir := m.Params().Config.App().DataDir
	m.pooled = sqldriver.Target{URL: strings.TrimSpace(m.settings.URL), DataDir: dataDir, Lifetime: m.settings.MaxConnLifetime}
	if err := m.pickDriver(); err != nil {
		return err
	}
	var err error
	if m.name, err = m.driver.Describe(m.pooled); err != nil {
		return m.BadSetting("url", "%v", err)
	}

	m.direct = m.pooled
	if url := strings.TrimSpace(m.settings.DirectURL); url != "" {
		if other, _ := dialectOf(url); other != Postgres || m.Dialect() != Postgres {
			return m.BadSetting("direct_url", "a postgres:// URL of the database that %s names", m.GetConfigPath("url"))
		}
		m.direct.URL = url
		if _, err := m.driver.Describe(m.direct); err != nil {
			return m.BadSetting("direct_url", "%v", err)
		}
	}
	return nil
}

func (m *Database) pickDriver() error {
	if own := m.Params().Own; own != nil {
		return m.adopt(own.db)
	}
	dialect, ok := dialectOf(m.pooled.URL)
	if !ok {
		return m.BadSetting("url", "postgres://user:password@host:5432/name, sqlite:path, or nothing for SQLite in the data folder")
	}
	for _, driver := range m.drivers {
		if Dialect(driver.Dialect()) == dialect {
			m.driver = driver
		}
	}
	if m.driver == nil {
		return fmt.Errorf("%s calls for %s, which this binary lacks; give %[2]s.Driver() to database.Module", m.GetConfigPath("url"), dialect)
	}
	return nil
}

func dialectOf(url string) (Dialect, bool) {
	switch {
	case url == "", strings.HasPrefix(url, "sqlite:"):
		return SQLite, true
	case strings.HasPrefix(url, "postgres://"), strings.HasPrefix(url, "postgresql://"):
		return Postgres, true
	}
	return "", false
}

// OnStart brings the schema up to date and opens the pools.
func (m *Database) OnStart(ctx context.Context) error {
	if _, err := m.migrate(ctx); err != nil {
		return err
	}
	if err := m.openPools(ctx); err != nil {
		return errors.Join(m.cannotOpen(err), m.OnStop(ctx))
	}
	return nil
}

// Dialect returns the kind of database in use. It is known from Setup on.
func (m *Database) Dialect() Dialect { return Dialect(m.driver.Dialect()) }

// GetDB returns a handle for an application's own tables, and can be called from OnStart onwards. It sets no tenant, so on PostgreSQL
// tenant tables appear empty through it. Its transactions have the server's default isolation level.
func (m *Database) GetDB() *gorm.DB {
	if own := m.Params().Own; own != nil {
		return own.db
	}
	return m.plain
}

func (m *Database) openDirect() (*sql.DB, error) {
	if m.feedIsPooled {
		return m.driver.Open(m.pooled)
	}
	return m.driver.Open(m.direct)
}

// String describes the database for messages, without its credentials.
func (m *Database) String() string { return m.name }

// RunOnExisting is app.Run for a command that makes no sense on a new database. If the command is run in the
// wrong folder, it reports that instead of creating an empty database there.
func RunOnExisting(ctx context.Context, app kit.Launcher, work func(context.Context) error, targets ...any) error {
	var m *Database
	if err := app.Build(&m); err != nil {
		return err
	}
	if err := m.checkExists(); err != nil {
		return err
	}
	return app.Run(ctx, work, targets...)
}

func (m *Database) checkExists() error {
	if m.driver.Absent(m.pooled) {
		return fmt.Errorf("there is no %s; run this in the server's folder, or with its settings", m)
	}
	return nil
}
