package latchkeytest

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/spf13/viper"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/internal/apptest/tempschema"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// Password is the password of the first administrator and of every user from [App.User].
const Password = "latchkey-Test-pass-1" //nolint:gosec // It opens only temporary databases.

// App is a running application. Its own client is not signed in.
type App struct {
	*Client

	users *user.UserManager
	roles *rbac.RBACManager
	inbox *inbox
}

type setting struct{ key, value string }

// Set is an option of [Start] that sets a setting by its full key.
func Set(key, value string) fx.Option { return program.Declare(setting{key, value}) }

// Postgres is an option of [Start] that uses a temporary schema of the database at
// url in place of SQLite. Row-level security applies even if url names a superuser.
func Postgres(t testing.TB, url string) fx.Option {
	t.Helper()
	return fx.Options(Set("database.url", tempschema.New(t, url)), Set("app.secret", rand.Text()+rand.Text()))
}

// Start runs modules, under their usual scopes, until the test ends. It reads neither the environment nor a settings file. Passwords are hashed
// cheaply, rate limits are off, and the log goes to the test's output. To get hold of a module, pass fx.Populate.
func Start(t testing.TB, modules ...fx.Option) *App {
	t.Helper()
	a := &App{inbox: &inbox{}}
	values := viper.New()
	for key, value := range map[string]string{
		"app.data_dir": t.TempDir(), "http_server.port": "0", "logger.format": "console", "rate_limit.enabled": "false",
		"user.password_hash": "bcrypt", "user.bcrypt_cost": "4", "user.default_admin_password": Password,
	} {
		values.Set(key, value)
	}
	given, _ := program.Declared[setting](fx.Options(modules...)) // core.New reports the same error in better words.
	flags := map[string]string{}
	for _, s := range given {
		if _, twice := flags[s.key]; twice {
			t.Fatalf("latchkeytest: %s is set twice", s.key)
		}
		flags[s.key] = s.value
		values.Set(s.key, s.value)
	}

	var server *http_server.HTTPServer
	application, err := core.New(kit.Host{Settings: config.Source{Flags: flags, Viper: values}, Stdout: io.Discard, Stderr: t.Output()},
		fx.Options(modules...), fx.Populate(&server, &a.users, &a.roles),
		fx.Decorate(func() mailer.Transport { return a.inbox })) // In place of the application's own, if it has one.
	if err == nil {
		err = application.Start(t.Context())
	}
	if err != nil {
		t.Fatal("latchkeytest: ", err)
	}
	a.Client = &Client{URL: server.LocalURL(), Header: http.Header{}, t: t, http: &http.Client{
		Transport: &http.Transport{}, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	t.Cleanup(func() {
		a.http.CloseIdleConnections()
		if err := application.Stop(context.Background()); err != nil {
			t.Error("latchkeytest: ", err)
		}
	})
	return a
}

// User is a signed-in user, and a client that sends their access token.
type User struct {
	*Client
	ID, Email, AccessToken string
}

// User creates a user in the default tenant with exactly these permissions, and signs them in.
func (a *App) User(permissions ...string) *User {
	a.t.Helper()
	return a.UserIn(kit.DefaultTenant, permissions...)
}

// UserIn is [App.User] in another tenant, which it creates if necessary.
func (a *App) UserIn(tenantID string, permissions ...string) *User {
	a.t.Helper()
	ctx, name := a.t.Context(), "test-"+strings.ToLower(rand.Text()[:10])
	in := user.NewUser{Password: Password}
	in.Email, in.Roles = new(name+"@example.com"), &[]string{name}

	_, _, err := a.users.CreateTenant(ctx, tenantID, tenantID, user.NewUser{Fields: user.Fields{Email: new("admin@localhost")}})
	if err == nil || errors.Is(err, tenant.ErrExists) {
		_, err = a.roles.Create(ctx, tenantID, name, rbac.Changes{Permissions: &permissions})
	}
	var made user.User
	if err == nil {
		made, err = a.users.Create(ctx, tenantID, in)
	}
	if err != nil {
		a.t.Fatal("latchkeytest: ", err)
	}
	client := *a.Client
	client.Header = http.Header{"X-Tenant-Id": {tenantID}}
	var answer auth_apis.LoginResponse
	client.Do(http.MethodPost, "/apis/v1/auth/login", map[string]string{"identifier": made.Email, "password": Password}).Want(http.StatusOK).Decode(&answer)
	client.Header.Set("Authorization", "Bearer "+answer.Token.AccessToken)
	return &User{Client: &client, ID: made.ID, Email: made.Email, AccessToken: answer.Token.AccessToken}
}
