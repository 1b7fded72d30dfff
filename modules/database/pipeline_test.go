package database_test

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"testing"

	"go.uber.org/fx"
	"gorm.io/gorm"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func queueNote(tx *database.Tx, body any) error {
	return pipeline.In(tx).Queue("INSERT INTO notes VALUES ($1, $2)", tx.TenantID(), body)
}

func TestQueuedStatementsKeepTheirOrderAndTheirTransaction(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.StartWith(migrations("notes", createNotes))
		write := func(work func(*database.Tx) error) error { return s.Database.Write(t.Context(), "default", work) }
		notes := func() []string { return s.Column("SELECT body FROM notes ORDER BY body") }

		Must(t, write(func(tx *database.Tx) error { return queueNote(tx, "alone") }))
		Must(t, write(func(tx *database.Tx) error {
			return cmp.Or(queueNote(tx, "early"), tx.DB().Exec("UPDATE notes SET body = 'seen' WHERE body = 'early'").Error)
		}))
		Must(t, write(func(tx *database.Tx) error {
			update, err := tx.DB().Statement.ConnPool.(*sql.Tx).PrepareContext(t.Context(), "UPDATE notes SET body = 'prepared' WHERE body = 'early'")
			Must(t, err)
			defer update.Close()
			Must(t, queueNote(tx, "early"))
			_, err = update.ExecContext(t.Context())
			return err
		}))
		want := []string{"alone", "prepared", "seen"}
		Equal(t, "the notes", notes(), want)

		for name, work := range map[string]func(*database.Tx) error{
			"the work fails":               func(tx *database.Tx) error { return cmp.Or(queueNote(tx, "lost"), errors.New("no")) },
			"the server refuses one":       func(tx *database.Tx) error { return cmp.Or(addNote(tx), queueNote(tx, nil)) },
			"an argument cannot be sent":   func(tx *database.Tx) error { return cmp.Or(addNote(tx), queueNote(tx, make(chan int))) },
			"the first statement is wrong": func(tx *database.Tx) error { return cmp.Or(queueNote(tx, nil), addNote(tx)) },
		} {
			Equal(t, name, write(work) != nil, true)
			Equal(t, "the notes after "+name, notes(), want)
		}
		Equal(t, "a read writes", s.Database.Dialect() == database.Postgres && s.Database.Read(t.Context(), "default", addNote) == nil, false)
	})
}

func TestAnIgnoredFailureDoesNotLetTheRestCommit(t *testing.T) {
	t.Parallel()
	s := Postgres(t).StartWith(migrations("notes", createNotes))
	err := s.Database.Write(t.Context(), "default", func(tx *database.Tx) error {
		Must(t, cmp.Or(addNote(tx), queueNote(tx, "never sent")))
		_ = pipeline.In(tx).Run(pipeline.Statement{SQL: "SELECT $1::text", Args: []any{make(chan int)}})
		return nil
	})
	Equal(t, "it failed", err != nil, true)
	Equal(t, "the notes", s.Column("SELECT count(*) FROM notes"), []string{"0"})
}

func TestASharedLockCannotBeTakenWhole(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		err := env.Start().Database.Write(t.Context(), "default", func(tx *database.Tx) error { return cmp.Or(pipeline.In(tx).Share("a"), tx.Lock("b"), tx.Lock("a")) })
		Contains(t, fmt.Sprint(err), "shares")
	})
}

func TestLookUpsThatShareARoundTripShareNothingElse(t *testing.T) {
	t.Parallel()
	var plumbing sqldriver.Plumbing
	s := Postgres(t).StartWith(fx.Populate(&plumbing))
	tenants := []string{"acme", "globex", "initech", database.Global}
	for _, tenant := range tenants[:3] {
		s.AddTenant(tenant)
		s.AddUser(tenant + "/" + tenant + "_user")
	}
	lookUp := func(ctx context.Context, tenant, argument string) string {
		var names string
		// It forgets the tenant, and takes long enough for others to gather behind it.
		err := plumbing.LookUp(ctx, tenant, pipeline.Statement{
			SQL: "SELECT coalesce((SELECT string_agg(username, ' ') FROM lk_users), 'nobody') FROM pg_sleep(0.001) WHERE $1 <> ''", Args: []any{argument},
			Each: func(row pipeline.Row) error { return row.Scan(&names) },
		})
		if err != nil {
			return "failed"
		}
		return names
	}
	gone, hangUp := context.WithCancel(t.Context())
	hangUp()
	for _, troubled := range []bool{false, true} {
		Race(64, func(i int) (_ struct{}) {
			ctx, tenant, argument := t.Context(), tenants[i%4], "a"
			want := []string{"acme_user", "globex_user", "initech_user", "nobody"}[i%4]
			if troubled && i%9 == 0 {
				argument, want = "\x00", "failed"
			} else if troubled && i%7 == 0 {
				ctx, want = gone, "failed"
			}
			if got := lookUp(ctx, tenant, argument); got != want {
				t.Errorf("look-up %d in %q got %q", i, tenant, got)
			}
			return
		})
	}
}

func TestATransactionOutlivesADeadIdleConnection(t *testing.T) {
	t.Parallel()
	s := Postgres(t).StartWith(migrations("notes", createNotes), "database.max_open_conns=2")
	for range 3 {
		Race(4, func(int) []string { return s.Column("SELECT pg_sleep(0.01)::text") }) // This opens both.
		_ = s.Database.GetDB().Exec("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = current_user AND pid <> pg_backend_pid()")
		for _, err := range Race(2, func(int) error { return s.Database.Write(t.Context(), "default", addNote) }) {
			Must(t, err)
		}
	}
	Equal(t, "the notes", s.Column("SELECT count(*) FROM notes"), []string{"6"})
}

func TestASavepointRecoversFromARefusedStatement(t *testing.T) {
	t.Parallel()
	s := Postgres(t).StartWith(migrations("notes", createNotes))
	s.AddTenant("acme")
	Must(t, s.Database.Write(t.Context(), "default", func(tx *database.Tx) error {
		Must(t, queueNote(tx, "before"))
		for _, attempt := range []func() error{
			func() error { _, err := s.Users.Get(tx.Context(), "default", "\x00"); return err },
			func() error {
				return s.Database.Read(tx.Context(), "acme", func(other *database.Tx) error { return other.DB().Exec("SELECT 1/0").Error })
			},
		} {
			err := tx.DB().Transaction(func(*gorm.DB) error { return cmp.Or(queueNote(tx, "undone"), attempt()) })
			Equal(t, "the attempt failed", err != nil, true)
		}
		return tx.DB().Exec("INSERT INTO notes VALUES ('default', current_setting('latchkey.tenant'))").Error
	}))
	Equal(t, "the notes", s.Column("SELECT body FROM notes ORDER BY body"), []string{"before", "default"})
}

func TestAFailureToBeginIsAnOutageWhateverTheWorkMakesOfIt(t *testing.T) {
	t.Parallel()
	s := Postgres(t).Start("database.max_open_conns=16", "jobs.poll_interval=1m")
	pool, err := s.Database.GetDB().DB()
	Must(t, err)
	// More of the pool's connections are fenced than a transaction and the workers try.
	var fenced []*sql.Conn
	for range 14 {
		conn, err := pool.Conn(t.Context())
		Must(t, err)
		_, err = conn.ExecContext(t.Context(), "SET default_transaction_read_only = on")
		Must(t, err)
		fenced = append(fenced, conn)
	}
	for _, conn := range fenced {
		Must(t, conn.Close())
	}
	err = s.Database.Read(t.Context(), "default", func(tx *database.Tx) error {
		if tx.DB().Exec("SELECT 1").Error != nil {
			return kit.ErrNotFound
		}
		return nil
	})
	Equal(t, "it is an outage", errors.Is(err, kit.ErrUnavailable), true)
}

func TestARefusedLookUpKeepsItsConnection(t *testing.T) {
	t.Parallel()
	s := Postgres(t).Start("database.max_open_conns=1")
	before := s.Column("SELECT pg_backend_pid()")
	_, err := s.Users.Get(t.Context(), "default", "\x00")
	Contains(t, fmt.Sprint(err), "SQLSTATE")
	Equal(t, "the connection", s.Column("SELECT pg_backend_pid()"), before)
}

func TestACommitNamesTheQueuedStatementsFault(t *testing.T) {
	t.Parallel()
	s := Postgres(t).StartWith(migrations("notes", createNotes))
	Contains(t, fmt.Sprint(s.Database.Write(t.Context(), "default", func(tx *database.Tx) error { return queueNote(tx, nil) })), "23502")
}
