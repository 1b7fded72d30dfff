package console

import (
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/audit"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/oauth"
	"github.com/latchkey/latchkey/modules/passkey"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
	"github.com/latchkey/latchkey/modules/webhook"
)

// This is the only file that names a feature. It keeps the fields that were promised to
// programs when the features' areas were in this package. Do not add a feature to it.

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Site     *web.Site `from:"pages"`
	Database *database.Database
	Tenants  *tenant.TenantManager `name:"tenant"`
	RBAC     *rbac.RBACManager     `name:"rbac"`
	Users    *user.UserManager     `name:"user"`
	Auth     *auth.AuthManager     `name:"auth"`
	// FirstAdmins is optional. Without it, a new tenant's administrator needs a password.
	FirstAdmins custody.FirstAdmins `optional:"true"`

	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	Audit *audit.Audit `optional:"true"`
	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	Jobs *jobs.Jobs `optional:"true"`
	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	Mailer *mailer.Mailer `optional:"true"`
	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	Webhook *webhook.Webhook `optional:"true"`
	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	MFA *mfa.MFA `optional:"true"`
	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	OAuth *oauth.OAuth `optional:"true"`
	// Deprecated: The console does not need it. Ask for it in your own module's Params.
	Passkeys *passkey.Passkeys `optional:"true"`
}
