package kit

import (
	"context"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
)

// Launcher gives a command access to the application. Each target is a pointer to a variable of a
// provided type, such as a module, and the Launcher fills it in.
type Launcher interface {
	// Build composes the application and starts nothing.
	Build(targets ...any) error
	// Run starts the modules without serving, calls work, and stops them.
	Run(ctx context.Context, work func(context.Context) error, targets ...any) error
}

// Command adds a command to the binary. Commands with the same name from several modules are
// merged, so each module can add its own subcommands to "user".
func Command(create func(Launcher) *cobra.Command) fx.Option { return program.Declare(create) }

// Flag adds a command-line flag that overrides a setting. key is the setting's full name.
func Flag(name, key, usage string) fx.Option {
	return program.Declare(program.Flag{Name: name, Key: key, Usage: usage})
}
