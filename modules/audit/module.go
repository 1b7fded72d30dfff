package audit

import (
	"embed"
	"errors"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Audit"

//go:embed migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	HTTPServer *http_server.HTTPServer
	Users      *user.UserManager `name:"user"`
}

// Audit writes and reads the log.
type Audit struct {
	kit.Module[*Params]
	settings struct {
		Retention time.Duration `setting:"retention" min:"0s"`
	}
}

// Module provides *Audit.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Audit { return &Audit{} }, pagekit.Add((*Audit).pages),
		rbac.DeclarePermissions(rbac.Permission{Code: "audit.read", Name: "Read the audit log", Description: "See who did what, when and from where"}))
}

// InitDefaultConfigs declares the settings.
func (m *Audit) InitDefaultConfigs() { m.BindSettings(&m.settings) }

// Setup declares the table, the subscriptions and the route.
func (m *Audit) Setup() error {
	p := m.Params()
	if m.settings.Retention > 0 {
		p.Database.Expire(table, "created_at", m.settings.Retention)
	}
	p.Events.SubscribeAll(record)
	events.Subscribe(p.Events, func(tx *database.Tx, e user.Deleted) error { return blankUser(tx, e.UserID) })
	return errors.Join(p.Database.AddMigrations("audit", files), m.addRoutes())
}
