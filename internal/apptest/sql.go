package apptest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Exec runs SQL in the default tenant, behind the back of every cache.
func (s *Server) Exec(query string, args ...any) {
	s.T.Helper()
	Must(s.T, s.Database.Write(s.T.Context(), kit.DefaultTenant, func(tx *database.Tx) error {
		return tx.DB().Exec(query, args...).Error
	}))
}

// Column returns the one column of a query in the default tenant.
func (s *Server) Column(query string, args ...any) (values []string) {
	s.T.Helper()
	Must(s.T, s.Database.Read(s.T.Context(), kit.DefaultTenant, func(tx *database.Tx) error {
		return tx.DB().Raw(query, args...).Scan(&values).Error
	}))
	return values
}

// Tables lists every table of the application.
func (s *Server) Tables() []string {
	s.T.Helper()
	if s.Database.Dialect() == database.Postgres {
		return s.Column("SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1")
	}
	return s.Column("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%' ORDER BY 1")
}

// Dump returns every row that a tenant's transaction can read, a line each,
// with binary columns as their raw bytes.
func (s *Server) Dump(tenantID string) string {
	s.T.Helper()
	var lines []string
	for _, table := range s.Tables() {
		var rows []map[string]any
		Must(s.T, s.Database.Read(s.T.Context(), tenantID, func(tx *database.Tx) error {
			return tx.DB().Table(table).Find(&rows).Error
		}))
		for _, row := range rows {
			if owner, has := row["tenant_id"]; has && owner != tenantID {
				continue
			}
			for column, value := range row {
				if raw, ok := value.([]byte); ok {
					row[column] = string(raw)
				}
			}
			lines = append(lines, fmt.Sprintln(table, row))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// Settle waits until no job of the default tenant is queued, after which no more mail will come.
func (s *Server) Settle() {
	s.T.Helper()
	Eventually(s.T, "the jobs are done", func() bool { return len(s.Column("SELECT id FROM lk_jobs WHERE status = 'queued'")) == 0 })
}

// Rows is Dump without the tables that tenants share, which change by themselves.
func (s *Server) Rows(tenantID string) string {
	s.T.Helper()
	return strings.Join(slices.DeleteFunc(strings.Split(s.Dump(tenantID), "\n"), func(line string) bool {
		return !strings.Contains(line, "tenant_id:"+tenantID) && !strings.Contains(line, " id:"+tenantID+" ")
	}), "\n")
}
