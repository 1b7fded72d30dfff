package mfa

import (
	"embed"
	"errors"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "MFA"

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	Keyring    *keyring.Keyring
	HashKeys   portable.Keys
	HTTPServer *http_server.HTTPServer
	Users      *user.UserManager `name:"user"`
	Auth       *auth.AuthManager `name:"auth"`
	Custody    custody.Users
	Actors     *authority.Actors       `from:"tenant"`
	Rules      *rules.Book             `from:"tenant"`
	Factors    *rules.Factors          `from:"auth"`
	Steps      rules.Steps[auth.Proof] `from:"auth"`
	Hooks      *traffic.Hooks          `from:"http_server"`
	// Notices is optional. Without it, users get no email when their second factor changes.
	Notices custody.Notices `optional:"true"`
}

type settings struct {
	StrictTOTP        bool `setting:"strict_totp"`
	StrictBackupCodes bool `setting:"strict_backup_codes"`
}

// MFA sets up and checks second factors.
type MFA struct {
	kit.Module[*Params]
	settings                 settings
	secretSeal, challengeKey *keyring.Key
	backupKey                portable.HashKey
	secrets                  web.Carrier[string]
	newCodes                 web.Carrier[[]string]
}

// Module adds the routes, pages and command for two-factor authentication, and provides [*MFA].
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *MFA { return &MFA{} },
		kit.Messages(files), pagekit.Add((*MFA).pages), web.Wire((*MFA).wire), kit.Command(userCommand), portable.Provide((*MFA).part))
}

// InitDefaultConfigs declares the settings.
func (m *MFA) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup declares the tables, the subscriptions and the routes.
func (m *MFA) Setup() error {
	p := m.Params()
	m.secretSeal, m.backupKey, m.challengeKey = p.Keyring.Key("mfa.secrets"), p.HashKeys.Declare("mfa.backup_codes"), p.Keyring.Key("mfa.challenges")
	carried := p.Keyring.Key("mfa.pages")
	m.secrets = web.Carrier[string]{Cookie: "authenticator", Key: carried, Life: setupLife}
	m.newCodes = web.Carrier[[]string]{Cookie: "backup_codes", Key: carried, Life: codesShownFor}
	p.Auth.UseSecondFactor(secondFactor{m})
	p.Factors.Authenticator, p.Hooks.SetUpRoutes = true, append(p.Hooks.SetUpRoutes, "setUpMFA", "confirmMFA")
	p.Database.Expire(challengeTable, "expires_at", time.Hour)
	events.Subscribe(p.Events, m.onPasswordChanged)
	events.Subscribe(p.Events, func(tx *database.Tx, e user.EmailChanged) error { return endChallenges(tx, e.UserID) })
	events.Subscribe(p.Events, func(tx *database.Tx, e auth.Locked) error {
		if !e.ByCodes {
			return nil
		}
		return endChallenges(tx, e.UserID)
	})
	return errors.Join(p.Database.AddMigrations("mfa", files), m.addRoutes())
}

// onPasswordChanged removes the factor only when an administrator resets all access. A reset by email never
// removes it, and does not need to, because an account that a stranger may have created cannot add one.
func (m *MFA) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if e.Via == user.ViaAccessReset {
		return m.remove(tx, e.UserID)
	}
	return endChallenges(tx, e.UserID)
}

// Changed is published as the events mfa.enabled, mfa.disabled, mfa.reset, mfa.backup_codes_replaced and mfa.backup_code_used.
type Changed struct {
	UserID string `json:"user_id"`
	// What is the part of the event's name after "mfa.".
	What string `json:"-"`
}

// Topic implements events.Event.
func (e Changed) Topic() events.Topic { return events.AboutUser("mfa."+e.What, e.UserID) }

// announce publishes a change, and also emails the user about it.
func (m *MFA) announce(tx *database.Tx, userID, what string) error {
	if err := m.publish(tx, userID, what); err != nil || m.Params().Notices == nil {
		return err
	}
	return m.Params().Notices.FactorChanged(tx, userID, what)
}

func (m *MFA) publish(tx *database.Tx, userID, what string) error {
	return m.Params().Events.Publish(tx, Changed{UserID: userID, What: what})
}
