package account

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/botcheck"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Account"

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Keyring    *keyring.Keyring
	HTTPServer *http_server.HTTPServer
	Catalogue  *catalogue.Catalogue
	Jobs       *jobs.Jobs
	Mailer     *mailer.Mailer
	Actors     *authority.Actors     `from:"tenant"`
	Rules      *rules.Book           `from:"tenant"`
	Tenants    *tenant.TenantManager `name:"tenant"`
	Users      *user.UserManager     `name:"user"`
	Auth       *auth.AuthManager     `name:"auth"`
	Custody    custody.Users
	Steps      rules.Steps[auth.Proof] `from:"auth"`
	Registrar  custody.Registrar[user.Registration]
	Required   *custody.RequiredChange
	Codes      custody.MailedCodes   `from:"auth"`
	Edited     custody.EditedClients `optional:"true"`
	Handiwork  *custody.Handiwork    `from:"user"`
	Captcha    botcheck.Gate         `optional:"true"`
}

type settings struct {
	Registration            bool          `setting:"registration"`
	ConcealExistingEmail    bool          `setting:"conceal_existing_email"`
	CreateAfterVerification bool          `setting:"create_after_verification"`
	UnverifiedExpiry        time.Duration `setting:"unverified_expiry" min:"0s"`
	MagicLink               bool          `setting:"magic_link"`
	EmailCode               bool          `setting:"email_code"`
	VerifyURL               string        `setting:"verify_url"`
	ResetURL                string        `setting:"reset_url"`
	MagicLinkURL            string        `setting:"magic_link_url"`
	MailCooldown            time.Duration `setting:"mail_cooldown" min:"0s"`
}

// Account runs registration, email verification, password reset and the other flows that work by email.
type Account struct {
	kit.Module[*Params]
	settings settings
	key      *keyring.Key
	requests *jobs.Queue
}

// Module provides *Account.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Account { return &Account{} },
		kit.Messages(files), mailer.AddTemplates(files), pagekit.Add((*Account).pages), pagekit.Add((*Account).console), web.Wire((*Account).wire), kit.Command(userCommand),
		fx.Provide(func(m *Account) custody.Notices { return notices{m} }))
}

// InitDefaultConfigs declares the settings.
func (m *Account) InitDefaultConfigs() {
	m.settings = settings{Registration: true, MailCooldown: time.Minute}
	m.BindSettings(&m.settings)
}

// Setup declares the tables, the queue, the subscriptions and the routes.
func (m *Account) Setup() (err error) {
	s, p := m.settings, m.Params()
	var mistakes []error
	for _, link := range [][2]string{{"verify_url", s.VerifyURL}, {"reset_url", s.ResetURL}, {"magic_link_url", s.MagicLinkURL}} {
		key, pattern := link[0], link[1]
		u, err := url.Parse(strings.ReplaceAll(pattern, tokenMark, "x"))
		if pattern != "" && (err != nil || u.Scheme == "" || u.Opaque != "" || !strings.Contains(pattern, tokenMark)) {
			mistakes = append(mistakes, m.BadSetting(key, "a whole URL with {token} in it, such as https://app.example.com/verify?token={token}"))
		}
	}
	if mistakes != nil {
		return errors.Join(mistakes...)
	}
	p.Rules.ClosedEverywhere = !s.Registration
	*p.Required = custody.RequiredChange{Issue: m.issueChangeToken, Void: voidChangeTokens, VoidAll: voidAllChangeTokens}
	m.key = p.Keyring.Key("account.links")
	if m.requests, err = p.Jobs.AddQueue(jobs.Queue{Name: "account", Workers: 4, Work: m.answerRequest}); err != nil {
		return err
	}
	p.Database.Expire(linkTable, "expires_at", 7*24*time.Hour)
	p.Database.Expire(registrationTable, "expires_at", 24*time.Hour)
	p.Database.Expire(cooldownTable, "expires_at", 0)
	p.Database.Expire(codeTable, "expires_at", codeMemory)
	p.Database.Expire(challengeTable, "expires_at", codeMemory)
	events.Subscribe(p.Events, m.onRegistered)
	events.Subscribe(p.Events, m.onPasswordChanged)
	events.Subscribe(p.Events, m.onEmailChanged)
	events.Subscribe(p.Events, onUpdated)
	events.Subscribe(p.Events, onDeleted)
	events.Subscribe(p.Events, m.onLocked)
	return errors.Join(p.Database.AddMigrations("account", files), m.addRoutes(), m.addCodeRoutes(), m.addAdminLinkRoutes())
}

// OnServe fails if links in emails would have no page to open. It also starts deleting expired unverified accounts.
func (m *Account) OnServe(context.Context) error {
	for key, p := range map[string]purpose{"verify_url": forVerify, "reset_url": forReset, "magic_link_url": forSignIn} {
		kind := m.kindOf(p)
		hosted := slices.ContainsFunc(m.Params().HTTPServer.Routes(), func(r http_server.Route) bool { return r.Path == "//account/verify-email" })
		if kind.url == "" && !hosted && (p != forSignIn || m.settings.MagicLink) {
			return fmt.Errorf(`links in emails have no page to open; add pages.Module("pages"), or set %s`, m.GetConfigPath(key))
		}
	}
	if m.settings.UnverifiedExpiry > 0 {
		m.Go(m.expireAccounts)
	}
	return nil
}

// RegistrationOpen reports whether users may create their own accounts.
func (m *Account) RegistrationOpen() bool { return m.settings.Registration }

// OffersMagicLinks reports whether users may sign in with an emailed link.
func (m *Account) OffersMagicLinks() bool { return m.settings.MagicLink }

// ErrRegistrationDisabled refuses a new account when account.registration is off.
var ErrRegistrationDisabled = kit.NewError(403, "REGISTRATION_DISABLED", "Registration is closed; ask an administrator for an account").Saying("account.error.registration_closed")
