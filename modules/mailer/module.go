package mailer

import (
	"cmp"
	"errors"
	"io/fs"
	"net/mail"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Mailer"

const logName = "mail"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Jobs       *jobs.Jobs
	HTTPServer *http_server.HTTPServer
	Catalogue  *catalogue.Catalogue
	Transport  Transport `optional:"true"`
	Templates  []fs.FS   `group:"mailer.templates"`
	// Without it, emails ignore the user's locale.
	Users *user.UserManager `name:"user" optional:"true"`
	// Without it, all emails use the server's branding.
	Rules *rules.Book `optional:"true"`
}

type settings struct {
	Host         string        `setting:"host"`
	Port         int           `setting:"port" min:"1" max:"65535"`
	TLS          string        `setting:"tls" oneof:"starttls implicit none"`
	CAFile       string        `setting:"ca_file"`
	Username     string        `setting:"username"`
	Password     string        `setting:"password,secret"`
	OAuth        oauthSettings `setting:"oauth"`
	Hello        string        `setting:"hello"`
	From         string        `setting:"from"`
	Timeout      time.Duration `setting:"timeout" min:"100ms" max:"10m"`
	TemplatesDir string        `setting:"templates_dir"`
}

// Mailer renders emails and queues them for delivery.
type Mailer struct {
	kit.Module[*Params]
	settings  settings
	from      mail.Address
	templates map[string]lazyTemplate
	transport Transport
	queue     *jobs.Queue
}

// Module provides *Mailer.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Mailer { return &Mailer{} },
		AddTemplates(ownFiles), kit.Messages(ownFiles), pagekit.Add((*Mailer).pages), kit.Command(mailCommand), fileio.Offer((*Mailer).originals),
		rbac.DeclarePermissions(
			rbac.Permission{Code: "mail.read", Name: "Read the email log", Description: "List the tenant's emails, without their content"},
			rbac.Permission{Code: "mail.retry", Name: "Retry emails", Description: "Send an undelivered email again"},
		))
}

// InitDefaultConfigs declares the settings.
func (m *Mailer) InitDefaultConfigs() {
	m.settings = settings{Port: 587, TLS: "starttls", Timeout: 20 * time.Second}
	m.BindSettings(&m.settings)
}

// Setup reads the templates and picks the transport. It connects to nothing, so
// a mail server that is down does not keep the server from starting.
func (m *Mailer) Setup() (err error) {
	senderErr := m.readSender()
	var transportErr, templatesErr error
	switch m.transport = m.Params().Transport; {
	case m.transport != nil:
	case m.prints():
		m.transport = console{m.Console()}
	default:
		m.transport, transportErr = m.newSMTP()
	}
	m.templates, templatesErr = loadTemplates(m.Params().Templates, m.settings.TemplatesDir, m.Params().Catalogue)
	if err := errors.Join(senderErr, transportErr, fileio.UnderSetting(m.GetConfigPath("templates_dir"), templatesErr)); err != nil {
		return err
	}
	m.warnOfDoubts()
	if m.queue, err = m.Params().Jobs.AddQueue(jobs.Queue{Name: "mail", Log: logName, Workers: 8, Work: m.deliver}); err != nil {
		return err
	}
	return m.addRoutes()
}

func (m *Mailer) readSender() error {
	text := m.settings.From
	if text == "" && m.settings.Host == "" {
		text = "no-reply@localhost"
	}
	from, err := mail.ParseAddress(text)
	if err != nil {
		return m.BadSetting("from", `an email address such as "Acme <no-reply@example.com>", and is required with %s`, m.GetConfigPath("host"))
	}
	m.from = mail.Address{Name: cmp.Or(from.Name, m.Params().Config.App().Name), Address: from.Address}
	return nil
}
