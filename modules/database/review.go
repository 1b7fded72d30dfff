package database

import (
	"context"
	"fmt"

	"go.uber.org/zap"
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

// OnServe warns about anything unsafe in the database's set-up. The only command that does the same is migrate.
func (m *Database) OnServe(ctx context.Context) error {
	server, ok := m.driver.(sqldriver.Server)
	if !ok {
		return nil
	}
	m.warnOfFlaws(server.Review(ctx, m.guarded, m.pooled))
	return nil
}

// reviewAfterMigrating reviews the set-up as the servers' role, since to the owner that role would look like an
// outsider. It uses the owner only if this machine cannot reach database.url.
func (m *Database) reviewAfterMigrating(ctx context.Context) {
	server, ok := m.driver.(sqldriver.Server)
	if !ok {
		return
	}
	review := func(target sqldriver.Target) ([]sqldriver.Flaw, error) {
		db, release, err := m.visit(ctx, target)
		if err != nil {
			return nil, err
		}
		defer release()
		return server.Review(ctx, poolOf(db), target)
	}
	flaws, err := review(m.pooled)
	if err != nil && m.direct != m.pooled {
		flaws, err = review(m.direct)
	}
	m.warnOfFlaws(flaws, err)
}

func (m *Database) warnOfFlaws(flaws []sqldriver.Flaw, err error) {
	for _, flaw := range flaws {
		if flaw.SQL == "" {
			m.Logger().Warn(flaw.Message)
		} else {
			m.Logger().Warn(flaw.Message, zap.String("sql", flaw.SQL))
		}
	}
	if err != nil {
		m.Logger().Warn("Cannot check who has access to the database's tables", zap.Error(err))
	}
}

func (m *Database) bypassFlaws(db *gorm.DB) ([]sqldriver.Flaw, error) {
	var role string
	var bypasses bool
	err := db.Raw("SELECT rolname, rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user").Row().Scan(&role, &bypasses)
	if !bypasses {
		return nil, err
	}
	return []sqldriver.Flaw{{Subject: sqldriver.Role, Message: fmt.Sprintf("The database role %s bypasses row-level security, so only the queries keep tenants apart. "+
		"To fix this, run CREATE ROLE latchkey LOGIN PASSWORD '...' (no SUPERUSER, no BYPASSRLS), "+
		"hand the tables over to that role as docs/run/postgresql.md shows, and name it in %s", role, m.GetConfigPath("url"))}}, nil
}
