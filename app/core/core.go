package core

import (
	"os"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core/internal/cli"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/logger"
	"github.com/latchkey/latchkey/modules/rate_limit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// Modules returns the modules of password sign-in, refresh and sign-out, with
// rate limits. drivers is sqlite.Driver(), postgres.Driver() or both.
func Modules(drivers ...database.Option) fx.Option {
	return fx.Options(
		config.Module("app"),
		logger.Module("logger"),
		database.Module("database", drivers...),
		keyring.Module("keyring"),
		events.Module("events"),
		http_server.Module("http_server"),
		tenant.Module("tenant"),
		rbac.Module("rbac"),
		user.Module("user"),
		auth.Module("auth"),
		auth_apis.Module("auth_apis"),
		rate_limit.Module("rate_limit"),
	)
}

// Main runs the command line over modules, and exits. It loads the settings
// into the global viper instance, for modules that read them there.
func Main(modules ...fx.Option) { os.Exit(cli.Main(fx.Options(modules...))) }

// New builds an application for a program that has its own main function, which then calls Start and
// Stop. It reads settings only from the sources that host specifies.
func New(host kit.Host, modules ...fx.Option) (*fx.App, error) { return cli.Compose(host, modules...) }
