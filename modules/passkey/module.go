package passkey

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Passkey"

//go:embed assets messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	HTTPServer *http_server.HTTPServer
	Users      *user.UserManager       `name:"user"`
	Auth       *auth.AuthManager       `name:"auth"`
	Factors    *rules.Factors          `from:"auth"`
	Steps      rules.Steps[auth.Proof] `from:"auth"`
	Hooks      *traffic.Hooks          `from:"http_server"`
	// Account is optional. Without it, users get no email about a new passkey.
	Account *account.Account `optional:"true"`
}

type settings struct {
	RPID    string   `setting:"rp_id"`
	Origins []string `setting:"origins"`
}

// Passkeys adds, lists and deletes passkeys, and signs users in with them.
type Passkeys struct {
	kit.Module[*Params]
	settings settings
	// party is built on first use, since the listener's port may be part of the origin.
	party func() (*webauthn.WebAuthn, error)
}

// Module adds the routes and pages for passkeys, and provides [*Passkeys].
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Passkeys { return &Passkeys{} },
		kit.Messages(files), pagekit.Add((*Passkeys).pages), web.Wire((*Passkeys).wire), portable.Provide((*Passkeys).part))
}

// InitDefaultConfigs declares the settings.
func (m *Passkeys) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup checks the settings, and declares the tables and the routes.
func (m *Passkeys) Setup() error {
	var mistakes []error
	if id := m.settings.RPID; id != "" && protocol.ValidateRPID(ident.ASCIIHost(id)) != nil {
		mistakes = append(mistakes, m.BadSetting("rp_id", "a domain such as example.com, with no scheme or port, not %q", id))
	}
	for _, origin := range m.settings.Origins {
		if u, err := url.Parse(origin); err != nil || u.Scheme == "" || u.Opaque == "" && (u.Host == "" || strings.Trim(u.Path, "/") != "") {
			mistakes = append(mistakes, m.BadSetting("origins", "origins such as https://app.example.com or android:apk-key-hash:..., with no path, not %q", origin))
		}
	}
	if mistakes != nil {
		return errors.Join(mistakes...)
	}
	if _, err := m.newParty(); err != nil && m.Domain() != "" {
		return fmt.Errorf("%s: %w", m.GetConfigPath("origins"), err)
	}
	p := m.Params()
	m.party = sync.OnceValues(m.newParty)
	p.Factors.PasskeysOf, p.Factors.PasskeysWork = passkeysOf, m.Domain() != ""
	p.Hooks.SetUpRoutes = append(p.Hooks.SetUpRoutes, "beginAddingPasskey", "addPasskey")
	p.Users.AddWayIn(func(tx *database.Tx, u user.User) (bool, error) {
		rows, err := listPasskeys(tx, u.ID)
		return len(rows) > 0 && m.Domain() != "", err
	})
	events.Subscribe(p.Events, func(tx *database.Tx, e user.PasswordChanged) error {
		if !e.NewOwner {
			return nil
		}
		return m.removeAll(tx, e.UserID)
	})
	events.Subscribe(p.Events, func(tx *database.Tx, e user.CredentialsRemoved) error { return m.removeAll(tx, e.UserID) })
	p.Database.Expire(challengeTable, "expires_at", 0)
	return errors.Join(p.Database.AddMigrations("passkey", files), m.addRoutes(), m.addReauthRoutes())
}

func (m *Passkeys) publicURL() *url.URL { return new(m.Params().HTTPServer.ParsedPublicURL()) }

// Domain returns the domain that passkeys belong to, in its ASCII form. It returns
// "" if the server is reached by an IP address, where WebAuthn does not work.
func (m *Passkeys) Domain() string {
	domain := ident.ASCIIHost(cmp.Or(m.settings.RPID, m.publicURL().Hostname()))
	if protocol.ValidateRPID(domain) != nil {
		return ""
	}
	return domain
}

func (m *Passkeys) newParty() (*webauthn.WebAuthn, error) {
	if m.Domain() == "" {
		return nil, kit.ErrNotFound.WithMessage("Passkeys need a domain name in http_server.public_url").Saying("passkey.error.no_domain")
	}
	timeout := webauthn.TimeoutConfig{Timeout: challengeLife, TimeoutUVD: challengeLife}
	config := &webauthn.Config{
		RPID: m.Domain(), RPDisplayName: cmp.Or(m.Params().Config.App().Name, "Latchkey"), RPOrigins: []string{originOf(m.publicURL())},
		AuthenticatorSelection: protocol.AuthenticatorSelection{
			ResidentKey: protocol.ResidentKeyRequirementRequired, RequireResidentKey: new(true), UserVerification: protocol.VerificationPreferred,
		},
		Timeouts: webauthn.TimeoutsConfig{Login: timeout, Registration: timeout},
		// Password managers add outputs of their own, and none is read here.
		ExtensionsUnsolicitedOutputPolicy: protocol.UnsolicitedOutputPolicyIgnore,
	}
	for _, origin := range m.settings.Origins {
		if u, _ := url.Parse(origin); u.Host != "" && (u.Scheme == "https" || u.Scheme == "http") { // Setup has parsed it.
			config.RPOrigins = append(config.RPOrigins, originOf(u))
		} else {
			config.RPOpaqueOrigins = append(config.RPOpaqueOrigins, origin)
		}
	}
	return webauthn.New(config)
}

// originOf writes an origin as the browser does in the data that the authenticator signs.
func originOf(u *url.URL) string { return u.Scheme + "://" + ident.ASCIIHostPort(u) }

// Created is the event passkey.create.
type Created struct {
	UserID    string `json:"user_id"`
	PasskeyID string `json:"passkey_id"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return events.AboutUser("passkey.create", e.UserID) }

// Deleted is the event passkey.delete.
type Deleted Created

// Topic implements events.Event.
func (e Deleted) Topic() events.Topic { return events.AboutUser("passkey.delete", e.UserID) }
