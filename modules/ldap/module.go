package ldap

import (
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "LDAP"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Hub company.Hub `from:"sso"`
}

type directories struct{ kit.Module[*Params] }

// Module adds LDAP as a type of connection. It needs the sso module.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *directories { return &directories{} })
}

// Setup registers the protocol with the sso module.
func (m *directories) Setup() error {
	m.Params().Hub.Register(company.TypeLDAP, company.Protocol{Check: check, Search: m.search})
	return nil
}
