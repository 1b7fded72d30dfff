package apptest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Postgres returns an Env on a new schema of the database that
// LATCHKEY_TEST_POSTGRES names. Where that URL's role is a superuser, the Env
// gets an ordinary one of its own, to which row-level security applies.
func Postgres(t *testing.T) *Env {
	t.Helper()
	address := Service(t, "LATCHKEY_TEST_POSTGRES")
	u, err := url.Parse(address)
	Must(t, err)
	admin := takeSlot(t, address)
	exec := func(format string, args ...any) {
		_, err := admin.Exec(context.Background(), fmt.Sprintf(format, args...))
		Must(t, err)
	}

	name := "lk_test_" + strings.ToLower(rand.Text()[:12])
	var superuser bool
	Must(t, admin.QueryRow(t.Context(), "SELECT rolsuper FROM pg_roles WHERE rolname = current_user").Scan(&superuser))
	if superuser {
		// A role's own schema is first in the default search path.
		password := rand.Text()
		exec("CREATE ROLE %s LOGIN PASSWORD '%s'; CREATE SCHEMA AUTHORIZATION %[1]s", name, password)
		t.Cleanup(func() { exec("DROP SCHEMA %s CASCADE; DROP ROLE %[1]s", name) })
		u.User = url.UserPassword(name, password)
	} else {
		exec("CREATE SCHEMA %s", name)
		t.Cleanup(func() { exec("DROP SCHEMA %s CASCADE", name) })
		u = withSchema(u, name)
	}

	env := SQLite(t)
	env.Postgres = true
	env.Settings["database.url"], env.Settings["app.secret"] = u.String(), Secret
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
	return withSchema(admin, own.User.Username()).String()
}

func withSchema(u *url.URL, schema string) *url.URL {
	query := u.Query()
	query.Set("search_path", schema)
	u.RawQuery = query.Encode()
	return u
}

// takeSlot lets only a few tests at a time, across all packages, use the server,
// which by default allows 100 connections.
func takeSlot(t *testing.T, address string) *pgx.Conn {
	t.Helper()
	for ; ; time.Sleep(200 * time.Millisecond) {
		conn, err := pgx.Connect(t.Context(), address)
		Must(t, err)
		for slot := range 3 {
			var taken bool
			Must(t, conn.QueryRow(t.Context(), "SELECT pg_try_advisory_lock(7431, $1)", slot).Scan(&taken))
			if taken {
				t.Cleanup(func() { _ = conn.Close(context.Background()) })
				return conn
			}
		}
		_ = conn.Close(t.Context())
	}
}
