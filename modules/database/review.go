package database

import (
	"context"
	"fmt"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

// OnServe warns of what is unsafe in the database's set-up. A command does not,
// since it may run as the tables' owner and take the servers' role for a stranger.
func (m *Database) OnServe(ctx context.Context) error {
	server, ok := m.driver.(sqldriver.Server)
	if !ok {
		return nil
	}
	pool, err := m.writer.DB()
	if err != nil {
		return err
	}
	flaws, err := server.Review(ctx, pool, m.pooled)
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
	return nil
}

func (m *Database) warnOfBypass(ctx context.Context) error {
	var role string
	var bypasses bool
	err := m.shared.WithContext(ctx).
		Raw("SELECT rolname, rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user").
		Row().Scan(&role, &bypasses)
	if bypasses {
		m.Logger().Warn(fmt.Sprintf("The database role %s bypasses row-level security, so only the queries keep tenants apart. "+
			"To mend it, run CREATE ROLE latchkey LOGIN PASSWORD '...' (no SUPERUSER, no BYPASSRLS), "+
			"hand the tables over to that role as docs/postgresql.md shows, and name it in %s", role, m.GetConfigPath("url")))
	}
	return err
}

// checkSameTables finds a database.url that leads elsewhere than the migrations went.
func (m *Database) checkSameTables(ctx context.Context) error {
	if m.direct == m.pooled {
		return nil
	}
	var found bool
	err := m.shared.WithContext(ctx).
		Raw("SELECT EXISTS (SELECT FROM pg_class WHERE starts_with(relname, ?) AND pg_table_is_visible(oid))", versionTable).Row().Scan(&found)
	if err == nil && !found && len(m.schemas) > 0 {
		return fmt.Errorf("the tables that %s leads to are not there; both must name one database, with the same search_path, "+
			"and the role needs USAGE on the schema", m.GetConfigPath("direct_url"))
	}
	return err
}
