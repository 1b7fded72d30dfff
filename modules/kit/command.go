package kit

import (
	"context"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
)

// Launcher lets a command reach the application. Each target is a pointer to a
// variable of a provided type, such as a module, which it fills.
type Launcher interface {
	// Build composes the application and starts nothing.
	Build(targets ...any) error
	// Run starts the modules without serving, calls work, and stops them.
	Run(ctx context.Context, work func(context.Context) error, targets ...any) error
}

// Command adds a command to the binary. Commands of one name from several
// modules are merged, so each can add its own subcommands to "user".
func Command(create func(Launcher) *cobra.Command) fx.Option { return program.Declare(create) }

// Flag adds a flag to the binary that overrides the setting with the full name key.
func Flag(name, key, usage string) fx.Option {
	return program.Declare(program.Flag{Name: name, Key: key, Usage: usage})
}
