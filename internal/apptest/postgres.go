package apptest

import (
	"context"
	"fmt"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/latchkey/latchkey/internal/apptest/tempschema"
)

// Postgres returns an Env on a new schema of the database that
// LATCHKEY_TEST_POSTGRES names. Where that URL's role is a superuser, the Env
// gets an ordinary one of its own, to which row-level security applies.
func Postgres(t *testing.T) *Env {
	t.Helper()
	address := Service(t, "LATCHKEY_TEST_POSTGRES")
	admin, slot := takeSlot(t, address)
	own, drop, err := tempschema.MakeOn(admin, address)
	Must(t, err)
	t.Cleanup(func() { Must(t, drop()) })
	env := SQLite(t)
	env.Postgres = true
	env.Settings["database.url"], env.Settings["app.secret"] = own, Secret
	if role := roleOf(t, own); role != roleOf(t, address) {
		// No test cuts the server's power, so none needs to wait for its disk.
		_, err := admin.Exec(t.Context(), "SET synchronous_commit = off; ALTER ROLE "+role+" SET synchronous_commit = off")
		Must(t, err)
		env.spare = &spare{admin: admin, name: fmt.Sprint("lk_spare_", slot), role: role, url: own}
		t.Cleanup(func() { Must(t, env.spare.giveBack(context.Background())) })
	}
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

// waiting lets one test of a package at a time hold a connection while it waits for a slot.
var waiting sync.Mutex

// takeSlot lets only a few tests at a time, across all packages, use the server,
// which by default allows 100 connections. The slot is held by the connection.
func takeSlot(t *testing.T, address string) (*pgx.Conn, int) {
	t.Helper()
	waiting.Lock()
	defer waiting.Unlock()
	conn, err := pgx.Connect(t.Context(), address)
	Must(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	for ; ; time.Sleep(50 * time.Millisecond) {
		for slot := range 5 {
			var taken bool
			Must(t, conn.QueryRow(t.Context(), "SELECT pg_try_advisory_lock(7431, $1)", slot).Scan(&taken))
			if taken {
				return conn, slot
			}
		}
	}
}

func roleOf(t *testing.T, address string) string {
	t.Helper()
	u, err := url.Parse(address)
	Must(t, err)
	return u.User.Username()
}
