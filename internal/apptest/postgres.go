package apptest

import (
	"context"
	"net/url"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey/latchkey/internal/tempschema"
)

// Postgres returns an Env on a new schema of the database that
// LATCHKEY_TEST_POSTGRES names. Where that URL's role is a superuser, the Env
// gets an ordinary one of its own, to which row-level security applies.
func Postgres(t *testing.T) *Env {
	t.Helper()
	address := Service(t, "LATCHKEY_TEST_POSTGRES")
	takeSlot(t, address)
	own := tempschema.New(t, address)
	env := SQLite(t)
	env.Postgres = true
	env.Settings["database.url"], env.Settings["app.secret"] = own, Secret
	return env
}

// SuperuserURL returns a URL of the Env's schema for a role that bypasses row-level security.
func (e *Env) SuperuserURL() string {
	e.T.Helper()
	own, err := url.Parse(e.Settings["database.url"])
	Must(e.T, err)
	if own.Query().Has("search_path") {
		Missing(e.T, "LATCHKEY_TEST_POSTGRES does not name a superuser")
	}
	admin, err := url.Parse(Service(e.T, "LATCHKEY_TEST_POSTGRES"))
	Must(e.T, err)
	return tempschema.Within(admin, own.User.Username())
}

// takeSlot lets only a few tests at a time, across all packages, use the server,
// which by default allows 100 connections.
func takeSlot(t *testing.T, address string) {
	t.Helper()
	for ; ; time.Sleep(200 * time.Millisecond) {
		conn, err := pgx.Connect(t.Context(), address)
		Must(t, err)
		for slot := range 3 {
			var taken bool
			Must(t, conn.QueryRow(t.Context(), "SELECT pg_try_advisory_lock(7431, $1)", slot).Scan(&taken))
			if taken {
				t.Cleanup(func() { _ = conn.Close(context.Background()) })
				return
			}
		}
		_ = conn.Close(t.Context())
	}
}
