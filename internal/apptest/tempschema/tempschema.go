// Package tempschema gives a test or a benchmark an empty PostgreSQL schema.
package tempschema

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// New is Make for a schema that is dropped when the test ends.
func New(t testing.TB, address string) string {
	t.Helper()
	own, drop, err := Make(address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := drop(); err != nil {
			t.Error(err)
		}
	})
	return own
}

// Make makes a schema and returns its URL. Where address names a superuser, the
// URL is of a new ordinary role, to which row-level security applies.
func Make(address string) (own string, drop func() error, err error) {
	return MakeOn(nil, address)
}

// MakeOn is Make through a connection to address that stays open until drop, or with nil through new ones.
func MakeOn(open *pgx.Conn, address string) (own string, drop func() error, err error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme == "" {
		return "", nil, errors.New("the address of PostgreSQL is not a postgres:// URL")
	}
	exec := func(sql string, into ...any) (err error) {
		ctx, conn := context.Background(), open // The caller's context has ended by the time of drop.
		if conn == nil {
			if conn, err = pgx.Connect(ctx, address); err != nil {
				return err
			}
			defer conn.Close(ctx)
		}
		if len(into) > 0 {
			return conn.QueryRow(ctx, sql).Scan(into...)
		}
		_, err = conn.Exec(ctx, sql)
		return err
	}
	name := "lk_test_" + strings.ToLower(rand.Text()[:12])
	var superuser bool
	if err := exec("SELECT rolsuper FROM pg_roles WHERE rolname = current_user", &superuser); err != nil {
		return "", nil, err
	}
	if !superuser {
		return Within(u, name), func() error { return exec("DROP SCHEMA " + name + " CASCADE") }, exec("CREATE SCHEMA " + name)
	}
	// A role's own schema is first in the default search path.
	password := rand.Text()
	u.User = url.UserPassword(name, password)
	return u.String(), func() error { return exec(fmt.Sprintf("DROP SCHEMA IF EXISTS %s CASCADE; DROP ROLE %[1]s", name)) },
		exec(fmt.Sprintf("CREATE ROLE %s LOGIN PASSWORD '%s'; CREATE SCHEMA AUTHORIZATION %[1]s", name, password))
}

// Within returns u with a schema as its search path.
func Within(u *url.URL, schema string) string {
	query := u.Query()
	query.Set("search_path", schema)
	u.RawQuery = query.Encode()
	return u.String()
}
