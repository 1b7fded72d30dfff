package postgres_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/tidwall/gjson"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database"
)

// query runs statements on a connection of its own, and returns the first column of the last, a line for each row.
func query(t *testing.T, url string, statements ...string) string {
	t.Helper()
	conn, err := pgconn.Connect(t.Context(), url)
	Must(t, err)
	defer conn.Close(t.Context())
	var values []string
	for _, statement := range statements {
		results, err := conn.Exec(t.Context(), statement).ReadAll()
		Must(t, err)
		values = nil
		for _, row := range results[len(results)-1].Rows {
			values = append(values, string(row[0]))
		}
	}
	return strings.Join(values, "\n")
}

func envOn(t *testing.T, url string) *Env {
	t.Helper()
	env := SQLite(t)
	env.Postgres, env.Settings["database.url"], env.Settings["app.secret"] = true, url, Secret
	return env
}

// migration stands for a later release, or for a composer's module.
func migration(owner, statements string) fx.Option {
	files := fstest.MapFS{"migrations/postgres/1_step.sql": {Data: []byte("-- +goose Up\n" + statements)}}
	return fx.Invoke(func(db *database.Database) error { return db.AddMigrations(owner, files) })
}

// warnings returns what the database module has warned of, and the SQL that it offered.
func warnings(s *Server) (messages, sql string) {
	for line := range strings.Lines(s.Log.String()) {
		if gjson.Get(line, "level").String() == "warn" && strings.EqualFold(gjson.Get(line, "logger").String(), "database") {
			messages, sql = messages+gjson.Get(line, "msg").String()+"\n", sql+gjson.Get(line, "sql").String()
		}
	}
	return messages, sql
}

// works signs in, refreshes, has a job send mail, and signs out.
func works(s *Server, inbox *MailServer, name string) {
	s.T.Helper()
	session := s.Login("admin")
	s.Refresh(session.RefreshToken).OK()
	s.Post("/auth/register", J{"email": name + "@example.com", "password": Password}).Want(201)
	inbox.Take(name+"@example.com", "Verify")
	session.Post("/auth/logout", nil).OK()
	s.Settle()
}

// startsWell runs a server that must work, with no warning and no refused statement.
func startsWell(env *Env, name string, extra fx.Option, settings ...string) {
	env.T.Helper()
	inbox := env.Mail()
	s := env.StartWith(extra, settings...)
	works(s, inbox, name)
	s.Stop()
	warned, _ := warnings(s)
	Equal(env.T, "warnings", warned, "")
	Lacks(env.T, "the log", s.Log.String(), "SQLSTATE")
}
