// Package tempschema gives a test an empty PostgreSQL schema.
package tempschema

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// New makes a schema that is dropped when the test ends, and returns its URL. Where
// address names a superuser, the URL is of a new ordinary role, to which row-level security applies.
func New(t testing.TB, address string) string {
	t.Helper()
	u, err := url.Parse(address)
	if err != nil || u.Scheme == "" {
		t.Fatal("the address of PostgreSQL is not a postgres:// URL")
	}
	exec := func(sql string, into ...any) {
		t.Helper()
		ctx := context.Background() // The test's own has ended by the time of its clean-up.
		conn, err := pgx.Connect(ctx, address)
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close(ctx)
		if len(into) > 0 {
			err = conn.QueryRow(ctx, sql).Scan(into...)
		} else {
			_, err = conn.Exec(ctx, sql)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	name := "lk_test_" + strings.ToLower(rand.Text()[:12])
	var superuser bool
	if exec("SELECT rolsuper FROM pg_roles WHERE rolname = current_user", &superuser); !superuser {
		exec("CREATE SCHEMA " + name)
		t.Cleanup(func() { exec("DROP SCHEMA " + name + " CASCADE") })
		return Within(u, name)
	}
	// A role's own schema is first in the default search path.
	password := rand.Text()
	exec(fmt.Sprintf("CREATE ROLE %s LOGIN PASSWORD '%s'; CREATE SCHEMA AUTHORIZATION %[1]s", name, password))
	t.Cleanup(func() { exec(fmt.Sprintf("DROP SCHEMA %s CASCADE; DROP ROLE %[1]s", name)) })
	u.User = url.UserPassword(name, password)
	return u.String()
}

// Within returns u with a schema as its search path.
func Within(u *url.URL, schema string) string {
	query := u.Query()
	query.Set("search_path", schema)
	u.RawQuery = query.Encode()
	return u.String()
}
