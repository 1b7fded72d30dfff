package database

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	connectionCheck kit.Check = "database.connection"
	tablesCheck     kit.Check = "database.tables"
	clockCheck      kit.Check = "database.clock"

	// A code of an authenticator app lasts 30 seconds.
	doubtfulSkew, harmfulSkew = 5 * time.Second, 30 * time.Second

	damageSearch = 10 * time.Second
)

var _ kit.Diagnoser = (*Database)(nil)

// Diagnose checks the connection and the tables, and on PostgreSQL the role, grants, row-level security, pooler and clock.
func (m *Database) Diagnose(ctx context.Context) []kit.Finding {
	if err := m.checkAccess(); err != nil {
		return []kit.Finding{connectionCheck.Fail("Cannot use %s: %v", m, err).
			Fix("Run this as the server's user. If you did, give that user the folder and its files, as with chown -R, or name another folder in app.data_dir")}
	}
	if m.driver.Absent(m.pooled) {
		return []kit.Finding{connectionCheck.Warn("There is no %s yet", m).
			Fix("The first start makes it. If you have one already, run this in the server's folder, or with its settings")}
	}
	db, release, err := m.visit(ctx, m.pooled)
	if err == nil {
		defer release()
		err = m.run(ctx, db, true, Global, func(*Tx) error { return nil }) // Beginning one shows that it takes writes.
	}
	if err != nil {
		return []kit.Finding{connectionCheck.Fail("Cannot use %s: %v", m, causeOf(err)).
			Fix("Check %s, and that the database is up and takes writes", m.GetConfigPath("url"))}
	}
	pending, err := m.pendingOwners(ctx)
	tables := m.checkTables(ctx, pending, err)
	findings := []kit.Finding{m.checkWhole(ctx, poolOf(db)), tables}
	if server, ok := m.driver.(sqldriver.Server); ok {
		findings = append(findings, m.reviewServer(ctx, server, db, err == nil && len(pending) < len(m.schemas))...)
		findings = append(findings, m.checkClock(ctx, poolOf(db)))
	}
	return findings
}

// checkWhole checks a reachable database for corruption.
func (m *Database) checkWhole(ctx context.Context, pool *sql.DB) kit.Finding {
	if file, ok := m.driver.(sqldriver.Embedded); ok {
		ctx, cancel := context.WithTimeout(ctx, damageSearch)
		defer cancel()
		switch fault, err := file.FindDamage(ctx, pool); {
		case fault != "":
			return connectionCheck.Fail("%s is damaged: %s", m, fault).Fix("Stop the server, keep a copy of the data folder, and restore a backup")
		case err != nil && ctx.Err() != nil:
			return connectionCheck.Pass("%s answers and takes writes. It is too large to search for damage in %s", m, damageSearch)
		case err != nil:
			return connectionCheck.Fail("Cannot read %s: %v", m, err)
		}
	}
	return connectionCheck.Pass("%s answers and takes writes", m)
}

func (m *Database) checkTables(ctx context.Context, pending []string, err error) kit.Finding {
	switch {
	case err != nil:
		return tablesCheck.Fail("%v", err)
	case len(pending) == 0:
		return tablesCheck.Pass("The tables are up to date")
	}
	switch remedy, err := m.checkMayMigrate(ctx); {
	case err != nil:
		return tablesCheck.Fail("The server cannot start, because it has tables to make or change: %v", err).Fix("%s", remedy)
	case len(pending) == len(m.schemas):
		return tablesCheck.Warn("The database has none of Latchkey's tables").
			Fix("The first start makes them. If it should have them, check the database's name and search_path in %s", m.GetConfigPath("url"))
	}
	return tablesCheck.Warn("These modules have migrations to apply: %s", strings.Join(pending, ", ")).
		Fix("Make a backup. Then start the server, or run: %s migrate", program.Invocation())
}

// checkMayMigrate returns why the role that migrates could not make a table, and what to do about it.
func (m *Database) checkMayMigrate(ctx context.Context) (remedy string, err error) {
	if _, ok := m.driver.(sqldriver.Server); !ok {
		return "", nil
	}
	db, release, err := m.visit(ctx, m.direct)
	if err != nil {
		return "", err
	}
	defer release()
	var role string
	var schema sql.NullString
	var may sql.NullBool
	err = db.Raw("SELECT quote_ident(current_user), quote_ident(current_schema()), has_schema_privilege(current_schema(), 'CREATE')").Row().Scan(&role, &schema, &may)
	switch {
	case err != nil || may.Bool:
		return "", err
	case !schema.Valid:
		return "Correct search_path, or make that schema with CREATE SCHEMA name AUTHORIZATION " + role, sqldriver.ErrNoSchema
	}
	return fmt.Sprintf("Run GRANT CREATE ON SCHEMA %s TO %s as the database's owner. If the role is meant to own nothing, migrate first with the owner in %s",
		schema.String, role, m.GetConfigPath("direct_url")), fmt.Errorf("the role %s may not create tables in the schema %s", role, schema.String)
}

// reviewServer reports the flaws of each subject, or a passed check if it has none.
func (m *Database) reviewServer(ctx context.Context, server sqldriver.Server, db *gorm.DB, hasTables bool) (findings []kit.Finding) {
	flaws, err := server.Review(ctx, poolOf(db), m.pooled)
	if err == nil {
		var more []sqldriver.Flaw
		more, err = m.bypassFlaws(db)
		flaws = append(flaws, more...)
	}
	if err == nil {
		if err := m.checkSameDatabase(ctx, db); err != nil {
			flaws = append(flaws, sqldriver.Flaw{Subject: sqldriver.Pooler, Message: err.Error()})
		}
	}
	for _, s := range []struct {
		subject     sqldriver.Subject
		fine        string
		needsTables bool
	}{
		{sqldriver.Role, "The role is an ordinary one, to which row-level security applies", false},
		{sqldriver.Grants, "The role has the access that it needs, and no unrelated role has been granted write access to the tables", true},
		{sqldriver.RowSecurity, "Row-level security is forced on every table that holds a tenant's rows", true},
		{sqldriver.Settings, "PostgreSQL's settings are safe for Latchkey's data", false},
		{sqldriver.Pooler, "", false},
	} {
		check, before := kit.Check("database."+s.subject), len(findings)
		for _, flaw := range flaws {
			if flaw.Subject == s.subject {
				findings = append(findings, check.Fail("%s", flaw.Message).Fix("%s", flaw.SQL))
			}
		}
		switch {
		case len(findings) > before:
		case err != nil:
			findings = append(findings, check.Fail("Cannot check this: %v", err))
		case s.needsTables && !hasTables:
			findings = append(findings, check.Skip("Not checked, because %v", errNotMigrated))
		case s.subject == sqldriver.Pooler:
			findings = append(findings, m.checkPooler(ctx, server, check))
		default:
			findings = append(findings, check.Pass("%s", s.fine))
		}
	}
	return findings
}

func (m *Database) checkPooler(ctx context.Context, server sqldriver.Server, check kit.Check) kit.Finding {
	url, directURL := m.GetConfigPath("url"), m.GetConfigPath("direct_url")
	pooled, err := server.ThroughPooler(ctx, m.pooled)
	feedPooled := pooled
	if err == nil && m.direct != m.pooled {
		feedPooled, err = server.ThroughPooler(ctx, m.direct)
	}
	switch {
	case err != nil:
		return check.Fail("%v", err).Fix("Check %s and %s", url, directURL)
	case feedPooled:
		return check.Warn("The change feed goes through a pooler, where it may queue behind requests").Fix("Set %s to a URL that connects directly to PostgreSQL", directURL)
	case pooled:
		return check.Pass("%s goes through a pooler, and %s connects directly", url, directURL)
	}
	return check.Pass("%s leads straight to PostgreSQL", url)
}

func (m *Database) checkClock(ctx context.Context, pool *sql.DB) kit.Finding {
	var theirs time.Time
	sent := m.Now()
	if err := pool.QueryRowContext(ctx, "SELECT clock_timestamp()").Scan(&theirs); err != nil {
		return clockCheck.Fail("Cannot read the database's clock: %v", err)
	}
	// However slow the query was, the clock was read between sending it and receiving the result.
	skew, report := max(sent.Sub(theirs), theirs.Sub(m.Now())), clockCheck.Warn
	if skew < doubtfulSkew {
		return clockCheck.Pass("The clocks of this machine and the database agree")
	} else if skew >= harmfulSkew {
		report = clockCheck.Fail
	}
	return report("The clocks of this machine and the database are %s apart, so tokens and codes may expire at the wrong time", skew.Round(time.Second)).
		Fix("Turn on time synchronization (NTP) on both")
}
