package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"

	"github.com/pressly/goose/v3"
	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/kit"
)

// schema is the migrations of one module.
type schema struct {
	owner string
	// table holds the applied versions. It is empty where a library keeps them.
	table string
	open  func(*sql.DB) (sqldriver.Migrator, error)
}

func (m *Database) addMigrator(owner string, open func(*sql.DB) (sqldriver.Migrator, error)) error {
	return m.addSchema(schema{owner: owner, open: open})
}

func (m *Database) addSchema(added schema) error {
	if !ownerPattern.MatchString(added.owner) || slices.ContainsFunc(m.schemas, func(s schema) bool { return s.owner == added.owner }) {
		return fmt.Errorf("the owner of migrations, %q, must be unique and match %s", added.owner, ownerPattern)
	}
	m.schemas = append(m.schemas, added)
	return nil
}

type sqlFiles struct{ *goose.Provider }

func (f sqlFiles) Up(ctx context.Context) (names []string, err error) {
	results, err := f.Provider.Up(ctx)
	for _, result := range results {
		names = append(names, result.Source.Path)
	}
	return names, err
}

// versionTable is followed by the owner.
const versionTable = "lk_migrations_"

var ownerPattern = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)

// AddMigrations declares a module's tables. Call it from the module's Setup. files holds goose SQL files in migrations/sqlite and
// migrations/postgres. The applied versions are recorded under owner, so owner must never change, whatever the module's scope.
func (m *Database) AddMigrations(owner string, files fs.FS) error {
	folder := "migrations/" + string(m.Dialect())
	if found, _ := fs.Glob(files, folder+"/*.sql"); len(found) == 0 {
		return fmt.Errorf("%s has no migrations in %s", owner, folder)
	}
	own, err := fs.Sub(files, folder)
	if err != nil {
		return err
	}
	dialect := map[Dialect]goose.Dialect{SQLite: goose.DialectSQLite3, Postgres: goose.DialectPostgres}[m.Dialect()]
	return m.addSchema(schema{owner: owner, table: versionTable + owner, open: func(pool *sql.DB) (sqldriver.Migrator, error) {
		provider, err := goose.NewProvider(dialect, pool, own, goose.WithTableName(versionTable+owner), goose.WithDisableGlobalRegistry(true))
		return sqlFiles{provider}, err
	}})
}

// migrate applies what is pending, in the order in which modules depend on
// each other, and returns the names of what it applied.
func (m *Database) migrate(ctx context.Context) ([]string, error) {
	release, err := m.driver.LockSchema(ctx, m.direct)
	if err != nil {
		return nil, m.cannotOpen(err)
	}
	defer release()
	pool, err := m.openForMigrations(ctx)
	if err != nil {
		return nil, m.cannotOpen(err)
	}
	defer pool.Close()
	if err := pool.PingContext(ctx); err != nil {
		return nil, m.cannotOpen(err)
	}

	// Every module is checked before any is changed: an older binary must leave
	// a newer database exactly as it found it.
	providers, fresh := make([]versioned, len(m.schemas)), true
	for i, s := range m.schemas {
		if providers[i], err = m.checkedProvider(ctx, pool, s); err != nil {
			return nil, err
		}
		fresh = fresh && providers[i].stored == 0
	}
	var applied []string
	for i, s := range m.schemas {
		results, err := providers[i].Up(ctx)
		if err != nil {
			return nil, fmt.Errorf("cannot migrate the tables of %s in %s: %w", s.owner, m.name, err)
		}
		for _, name := range results {
			applied = append(applied, s.owner+"/"+name)
		}
	}
	if fresh && len(applied) > 0 {
		m.announceNew()
	}
	if len(applied) > 0 {
		m.Logger().Info("Migrated", zap.String("database", m.name), zap.Int("migrations", len(applied)))
	}
	return applied, nil
}

// announceNew reports a new database. That is the only sign that a command has run in the wrong folder, so for a command no log level hides it.
func (m *Database) announceNew() {
	if m.commandErrors == nil {
		m.Logger().Info("Made a new database", zap.String("database", m.name))
		return
	}
	_, _ = fmt.Fprintf(m.commandErrors, "Made a new database: %s. If you have one already, run this in the server's folder, or with its settings.\n", m.name)
}

func (m *Database) openForMigrations(ctx context.Context) (*sql.DB, error) {
	if server, ok := m.driver.(sqldriver.Server); ok {
		return server.OpenForMigrations(ctx, sqldriver.Migration{Direct: m.direct, Pooled: m.pooled})
	}
	return m.openDirect()
}

// serverError is PostgreSQL's, whose driver this package does not link.
type serverError interface {
	error
	SQLState() string
}

const insufficientPrivilege = "42501"

// versioned is a module's migrations, with the version that is stored and the highest that is known.
type versioned struct {
	sqldriver.Migrator
	stored, known int64
}

func (m *Database) checkedProvider(ctx context.Context, pool *sql.DB, s schema) (versioned, error) {
	provider, err := s.open(pool)
	if err != nil {
		return versioned{}, fmt.Errorf("the migrations of %s: %w", s.owner, err)
	}
	stored, known, err := provider.GetVersions(ctx)
	if refusal, ok := errors.AsType[serverError](err); ok && refusal.SQLState() == insufficientPrivilege {
		return versioned{}, fmt.Errorf("cannot read the schema version of %s: %w; docs/run/postgresql.md shows what to grant the role", m.name, refusal)
	} else if err != nil {
		return versioned{}, fmt.Errorf("cannot read the schema version of %s: %w", m.name, err)
	}
	if stored > known {
		return versioned{}, fmt.Errorf("%s is newer than this binary: %s is at version %d and this binary knows up to %d; run the newer release",
			m.name, s.owner, stored, known)
	}
	return versioned{provider, stored, known}, nil
}

func migrateCommand(app kit.Launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "migrate",
		Short: "Apply pending database migrations",
		Long:  "Apply pending database migrations. The server also does this when it starts.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var m *Database
			if err := app.Build(&m); err != nil {
				return err
			}
			applied, err := m.migrate(cmd.Context())
			if err != nil {
				return err
			}
			for _, name := range applied {
				cmd.Println("Applied", name)
			}
			cmd.Println(m.name, "is up to date")
			m.reviewAfterMigrating(cmd.Context())
			return nil
		},
	}
}
