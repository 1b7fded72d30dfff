package app_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// run starts modules on a new SQLite database, calls work with the server's URL, and stops them.
func run(work func(url string), modules ...fx.Option) {
	folder, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(folder)
	settings := config.Source{Flags: map[string]string{
		"app.data_dir": folder, "http_server.port": "0", "auth.algorithm": "EdDSA", "user.default_admin_password": "for the example",
	}}
	var server *http_server.HTTPServer
	application, err := core.New(kit.Host{Settings: settings, Stdout: io.Discard, Stderr: io.Discard}, fx.Options(modules...), fx.Populate(&server))
	check(err)
	check(application.Start(context.Background()))
	work(server.LocalURL())
	check(application.Stop(context.Background()))
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// A route of your own is bound, validated, guarded and described from one declaration.
func Example_route() {
	type request struct {
		Name string `path:"name" binding:"max=20"`
	}
	greeter := fx.Invoke(func(server *http_server.HTTPServer) error {
		route := http_server.Route{Method: "GET", Path: "/greeting/:name", ID: "greet", Access: http_server.Public}
		return http_server.Handle(server, route, func(_ *http_server.Call, r *request) (http_server.Message, error) {
			return http_server.Message{Message: "Hello, " + r.Name}, nil
		})
	})
	run(func(url string) {
		answer, err := http.Get(url + "/apis/v1/greeting/Ada")
		check(err)
		defer answer.Body.Close()
		_, _ = io.Copy(os.Stdout, answer.Body)
	}, core.Modules(sqlite.Driver()), greeter)
	// Output: {"message":"Hello, Ada"}
}

// A hook can ask more of a sign-in than Latchkey does.
func Example_veto() {
	var sessions *auth.AuthManager
	policy := fx.Invoke(func(m *auth.AuthManager) {
		m.BeforeSignIn(0, func(_ context.Context, who auth.Subject) error {
			if slices.Contains(who.User.Roles, rbac.AdminRole) && !slices.Contains(who.AMR, "mfa") {
				return kit.Refuse("Administrators need a second factor")
			}
			return nil
		})
	})
	run(func(string) {
		_, err := sessions.Login(context.Background(), auth.Login{TenantID: kit.DefaultTenant, Identifier: "admin", Password: "for the example"})
		fmt.Println(err)
	}, core.Modules(sqlite.Driver()), policy, fx.Populate(&sessions))
	// Output: Administrators need a second factor
}

// The managers do in Go what the routes do over HTTP, and publish the same events.
func Example_managers() {
	var users *user.UserManager
	subscriber := fx.Invoke(func(bus *events.Bus) {
		events.Subscribe(bus, func(_ *database.Tx, e user.Created) error {
			fmt.Println(e.Email, e.Roles)
			return nil
		})
	})
	nurse := rbac.DeclareRoles(rbac.Role{Key: "nurse", Permissions: []string{"patient:read"}})
	run(func(string) {
		_, err := users.Create(context.Background(), kit.DefaultTenant, user.NewUser{
			Fields: user.Fields{Email: new("ada@example.com"), Roles: &[]string{"nurse"}},
		})
		check(err)
	}, core.Modules(sqlite.Driver()), nurse, subscriber, fx.Populate(&users))
	// Output:
	// admin@localhost [admin]
	// ada@example.com [nurse]
}
