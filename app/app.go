package app

import (
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/access_key"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/api_docs"
	"github.com/latchkey/latchkey/modules/audit"
	"github.com/latchkey/latchkey/modules/captcha"
	"github.com/latchkey/latchkey/modules/console"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/doctor"
	"github.com/latchkey/latchkey/modules/impersonation"
	"github.com/latchkey/latchkey/modules/invitation"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/ldap"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/metrics"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/oauth"
	"github.com/latchkey/latchkey/modules/oidc_provider"
	"github.com/latchkey/latchkey/modules/pages"
	"github.com/latchkey/latchkey/modules/passkey"
	"github.com/latchkey/latchkey/modules/policy"
	"github.com/latchkey/latchkey/modules/rbac_apis"
	"github.com/latchkey/latchkey/modules/redis"
	"github.com/latchkey/latchkey/modules/revocation"
	"github.com/latchkey/latchkey/modules/saml"
	"github.com/latchkey/latchkey/modules/scim"
	"github.com/latchkey/latchkey/modules/sso"
	"github.com/latchkey/latchkey/modules/templates"
	"github.com/latchkey/latchkey/modules/tenant_apis"
	"github.com/latchkey/latchkey/modules/transfer"
	"github.com/latchkey/latchkey/modules/user_apis"
	"github.com/latchkey/latchkey/modules/webhook"
)

// Modules returns every module of the standard binary.
func Modules() fx.Option {
	return fx.Options(
		core.Modules(sqlite.Driver(), postgres.Driver()),
		redis.Module("redis"),
		jobs.Module("jobs"),
		mailer.Module("mailer"),
		audit.Module("audit"),
		user_apis.Module("user_apis"),
		rbac_apis.Module("rbac_apis"),
		tenant_apis.Module("tenant_apis"),
		account.Module("account"),
		invitation.Module("invitation"),
		captcha.Module("captcha"),
		mfa.Module("mfa"),
		oauth.Module("oauth"),
		sso.Module("sso"),
		saml.Module("saml"),
		ldap.Module("ldap"),
		scim.Module("scim"),
		oidc_provider.Module("oidc_provider"),
		policy.Module("policy"),
		impersonation.Module("impersonation"),
		access_key.Module("access_key"),
		revocation.Module("revocation"),
		webhook.Module("webhook"),
		passkey.Module("passkey"),
		transfer.Module("transfer"),
		doctor.Module("doctor"),
		pages.Module("pages"),
		console.Module("console"),
		templates.Module("templates"),
		api_docs.Module("api_docs"),
		metrics.Module("metrics"),
	)
}

// Main is [core.Main].
func Main(modules ...fx.Option) { core.Main(modules...) }
