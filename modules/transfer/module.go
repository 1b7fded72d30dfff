package transfer

import (
	"errors"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

// ModuleName names the module.
const ModuleName = "Transfer"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Plumbing sqldriver.Plumbing
	Events   *events.Bus
	Tenants  *tenant.TenantManager `name:"tenant"`
	RBAC     *rbac.RBACManager     `name:"rbac"`
	Auth     *auth.AuthManager     `name:"auth"`

	Users         portable.Users `from:"user"`
	Keys          portable.Keys  `from:"keyring"`
	RestoreTenant portable.RestoreTenant
	Parts         []portable.Part   `group:"portable.parts"`
	Policies      portable.Policies `optional:"true"`
}

type transfer struct{ kit.Module[*Params] }

// Module adds the commands "user import" and "user export".
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *transfer { return &transfer{} }, kit.Command(userCommand))
}

const idsInEvent = 500

// Imported is the event user.import. One event covers up to 500 users, and no user.create is published for them.
type Imported struct {
	Format  string   `json:"format"`
	UserIDs []string `json:"user_ids"`
}

// Topic implements events.Event.
func (Imported) Topic() events.Topic {
	return events.Topic{Name: "user.import", ResourceType: "transfer"}
}

// Exported is the event user.export, published in each tenant before its users are written.
type Exported struct {
	Format string `json:"format"`
}

// Topic implements events.Event.
func (Exported) Topic() events.Topic {
	return events.Topic{Name: "user.export", ResourceType: "transfer"}
}

// sentence returns an error's text for a person to read, without its private cause.
func sentence(err error) string {
	if refusal, ok := errors.AsType[*kit.Error](err); ok {
		return refusal.Message
	}
	return err.Error()
}
