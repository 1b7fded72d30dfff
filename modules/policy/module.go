package policy

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"strconv"
	"sync/atomic"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Policy"

const (
	readPermission   = "policy.read"
	updatePermission = "policy.update"
)

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	HTTPServer *http_server.HTTPServer
	Tenants    *tenant.TenantManager   `name:"tenant"`
	RBAC       *rbac.RBACManager       `name:"rbac"`
	Users      *user.UserManager       `name:"user"`
	Auth       *auth.AuthManager       `name:"auth"`
	Rules      *rules.Book             `from:"tenant"`
	Factors    *rules.Factors          `from:"auth"`
	Sessions   rules.Sessions          `from:"auth"`
	Steps      rules.Steps[auth.Proof] `from:"auth"`
	// Mailer is optional. Without it there are no sign-in alerts.
	Mailer *mailer.Mailer `optional:"true"`
}

type settings struct {
	Registration   string        `setting:"registration" oneof:"open invite closed"`
	AllowedDomains []string      `setting:"allowed_domains"`
	RequiredFields []string      `setting:"required_fields"`
	RequireMFA     []string      `setting:"require_mfa"`
	TrustDeviceFor time.Duration `setting:"trust_device_for" min:"0s"`
	SessionMaxAge  time.Duration `setting:"session_max_age" min:"0s"`
	SessionIdle    time.Duration `setting:"session_idle" min:"0s"`
	MaxSessions    int           `setting:"max_sessions" min:"0"`
	SignInAlerts   bool          `setting:"sign_in_alerts"`
	Logo           string        `setting:"logo"`
	DarkLogo       string        `setting:"dark_logo"`
	Color          string        `setting:"color"`
	Locale         string        `setting:"locale"`
	TermsURL       string        `setting:"terms_url"`
	PrivacyURL     string        `setting:"privacy_url"`
}

func (s settings) values() values {
	return values{
		"registration": s.Registration, "allowed_domains": joinList(s.AllowedDomains), "required_fields": joinList(s.RequiredFields),
		"require_mfa": joinList(s.RequireMFA), "trust_device_for": showDuration(s.TrustDeviceFor),
		"session_max_age": showDuration(s.SessionMaxAge), "session_idle": showDuration(s.SessionIdle),
		"max_sessions": strconv.Itoa(s.MaxSessions), "sign_in_alerts": strconv.FormatBool(s.SignInAlerts),
	}
}

type module struct {
	kit.Module[*Params]
	settings settings
	// defaults has every field.
	defaults values
	cache    *events.Cache[*policy]
	alerts   atomic.Uint64
	// defaultLogos are the logos from the settings.
	defaultLogos logos
}

// Module adds the policy's routes, console areas and commands, and supplies its rules to the modules that enforce them.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *module { return &module{} },
		kit.Messages(files), mailer.AddTemplates(files), pagekit.Add((*module).pages), web.Wire((*module).wire), kit.Command(policyCommand),
		web.Wire((*module).wireLook), fx.Provide(newMover),
		rbac.DeclarePermissions(
			rbac.Permission{Code: readPermission, Name: "Read the policy", Description: "See the tenant's rules for registration, second factors and sessions"},
			rbac.Permission{Code: updatePermission, Name: "Change the policy", Description: "Change those rules and the tenant's look, and sign everybody out"},
		))
}

// InitDefaultConfigs declares the settings.
func (m *module) InitDefaultConfigs() {
	m.settings = settings{Registration: string(rules.Open)}
	m.BindSettings(&m.settings)
}

// Setup checks the settings, and declares the table, its cache and the routes.
func (m *module) Setup() error {
	m.defaults = m.settings.values()
	unread := m.readLookSettings()
	_, problems := m.defaults.parse()
	problems = append(problems, unread...)
	if m.settings.SignInAlerts {
		problems.Check("sign_in_alerts", m.canMail())
	}
	var mistakes []error
	for _, bad := range problems {
		mistakes = append(mistakes, errors.New(m.GetConfigPath(bad.Message))) // It starts with the field's name.
	}
	if mistakes != nil {
		return errors.Join(mistakes...)
	}
	p := m.Params()
	m.cache = events.NewCache(p.Events, "policy", 10_000, func(tx *database.Tx, _ string) (*policy, error) { return m.load(tx) })
	p.Rules.Source = func(ctx context.Context, tenantID string) (*rules.Rules, error) {
		current, err := m.of(ctx, tenantID)
		if err != nil {
			return nil, err
		}
		return &current.rules, nil
	}
	events.Subscribe(p.Events, m.onLoggedIn)
	return errors.Join(p.Database.AddMigrations("policy", files), m.addRoutes(), m.addLogoRoute())
}

// OnServe stops start-up if the settings require a second factor that nobody could set
// up. Setup cannot check this, because the mfa and passkey modules may be set up later.
func (m *module) OnServe(context.Context) error {
	if err := m.canSetUp(); err != nil && len(m.settings.RequireMFA) > 0 {
		return fmt.Errorf("%s %w", m.GetConfigPath("require_mfa"), err)
	}
	return nil
}

// Figures reports the alerts that this process has queued.
func (m *module) Figures(context.Context) []kit.Figure {
	return []kit.Figure{{Name: "latchkey_sign_in_alerts_total", Help: "Mails about a sign-in from a new place.", Value: float64(m.alerts.Load())}}
}
