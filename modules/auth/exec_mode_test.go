package auth_test

import (
	"net/url"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestItWorksWhereTheDriverIsToldNoColumnTypes(t *testing.T) {
	t.Parallel()
	env := Postgres(t)
	address, err := url.Parse(env.Settings["database.url"])
	Must(t, err)
	query := address.Query()
	query.Set("default_query_exec_mode", "exec")
	address.RawQuery = query.Encode()
	s := env.Start("database.url=" + address.String())
	_, err = s.Auth.RotateKey(t.Context(), true)
	Must(t, err)
	s.Refresh(s.Login("admin").RefreshToken).OK()
}
