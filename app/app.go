// Package app is the stock Latchkey: its list of modules and its command line.
//
// A binary of your own adds to the list:
//
//	func main() { app.Main(app.Modules(), clinic.Module("clinic")) }
package app

import (
	"os"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/cli"
	"github.com/latchkey/latchkey/modules/access_key"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/audit"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/logger"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/metrics"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/oauth"
	"github.com/latchkey/latchkey/modules/pages"
	"github.com/latchkey/latchkey/modules/rate_limit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/rbac_apis"
	"github.com/latchkey/latchkey/modules/redis"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/tenant_apis"
	"github.com/latchkey/latchkey/modules/user"
	"github.com/latchkey/latchkey/modules/user_apis"
	"github.com/latchkey/latchkey/modules/webhook"
)

// Modules returns every module of the stock binary.
func Modules() fx.Option {
	return fx.Options(
		config.Module("app"),
		logger.Module("logger"),
		database.Module("database", sqlite.Driver(), postgres.Driver()),
		redis.Module("redis"),
		keyring.Module("keyring"),
		events.Module("events"),
		http_server.Module("http_server"),
		jobs.Module("jobs"),
		mailer.Module("mailer"),
		tenant.Module("tenant"),
		rbac.Module("rbac"),
		user.Module("user"),
		auth.Module("auth"),
		audit.Module("audit"),
		auth_apis.Module("auth_apis"),
		user_apis.Module("user_apis"),
		rbac_apis.Module("rbac_apis"),
		tenant_apis.Module("tenant_apis"),
		account.Module("account"),
		mfa.Module("mfa"),
		oauth.Module("oauth"),
		access_key.Module("access_key"),
		webhook.Module("webhook"),
		pages.Module("pages"),
		rate_limit.Module("rate_limit"),
		metrics.Module("metrics"),
	)
}

// Main runs the command line over modules, and exits. It loads the settings
// into the global viper instance, for modules that read them there.
func Main(modules ...fx.Option) { os.Exit(cli.Main(fx.Options(modules...))) }
