package templates

import (
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Templates"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Catalogue *catalogue.Catalogue
	Originals []fileio.Originals `group:"latchkey.originals"`
}

type templates struct{ kit.Module[*Params] }

// Module adds the command.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *templates { return &templates{} }, kit.Command(command))
}
