// Package cli is the command line of a composed binary.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/kit"
)

// Main runs the command that the process was given, and returns its exit status.
func Main(modules fx.Option) int {
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer restore()
	// The first signal stops gracefully, and a second one kills.
	context.AfterFunc(ctx, restore)

	program.HasCommands = true
	root, err := newRoot(modules, os.Stdout)
	if err == nil {
		err = execute(ctx, root)
	}
	if err == nil {
		return 0
	}
	lines := []string{err.Error()}
	if found, ok := errors.AsType[*mistakes](err); ok && found.Error() == err.Error() {
		lines = found.lines
	}
	for _, line := range lines {
		fmt.Fprintf(os.Stderr, "%s: %s\n", program.Name(), strings.Join(strings.Fields(line), " "))
	}
	return 1
}

func execute(ctx context.Context, root *cobra.Command) error {
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil {
		return withUsage(cmd, err)
	}
	return nil
}

func newRoot(modules fx.Option, out io.Writer) (*cobra.Command, error) {
	root := &cobra.Command{
		Use: program.Name(), Short: "Sign-in, users, roles and tenants for your application",
		Version: program.Version(), SilenceUsage: true, SilenceErrors: true,
	}
	root.SetOut(out)
	app := &launcher{modules: modules, flags: root.PersistentFlags()}
	app.flags.StringVar(&app.file, "config", "", "path of the settings file (default: config.yaml or config.yml, in . or ./configs)")
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) { app.warned = cmd.Annotations[program.ShowsWarnings] != "" }

	var flagsErr, commandsErr error
	app.overrides, flagsErr = program.Declared[program.Flag](modules)
	creators, commandsErr := program.Declared[func(kit.Launcher) *cobra.Command](modules)
	if err := cmp.Or(flagsErr, commandsErr); err != nil {
		return nil, explain(err)
	}
	for _, flag := range app.overrides {
		app.flags.String(flag.Name, "", flag.Usage+" ("+flag.Key+")")
	}

	commands := []*cobra.Command{serveCommand(app), configCommand(app), versionCommand()}
	for _, create := range creators {
		commands = append(commands, create(app))
	}
	var err error
	for _, command := range commands {
		err = errors.Join(err, merge(root, command))
	}
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		refuseUnknownSubcommands(command)
	}
	return root, err
}

// merge adds command to parent, or its subcommands to a group of the same name.
func merge(parent, command *cobra.Command) (err error) {
	for _, other := range slices.Clone(parent.Commands()) {
		if yields(other) && !yields(command) && answersTo(command, other.Name()) {
			parent.RemoveCommand(other)
			defer func() { err = errors.Join(err, merge(parent, other)) }()
		}
	}
	i := slices.IndexFunc(parent.Commands(), func(c *cobra.Command) bool {
		return c.Name() == command.Name() || yields(command) && answersTo(c, command.Name())
	})
	if i < 0 {
		parent.AddCommand(command)
		return nil
	}
	group := parent.Commands()[i]
	if group.Runnable() || command.Runnable() {
		if yields(command) {
			return nil
		}
		return fmt.Errorf("two modules add the command %q", group.CommandPath())
	}
	group.Short = cmp.Or(group.Short, command.Short)
	for _, sub := range command.Commands() {
		if yields(command) {
			sub.Annotations = command.Annotations
		}
		err = errors.Join(err, merge(group, sub))
	}
	return err
}

func yields(command *cobra.Command) bool { return command.Annotations[program.Yields] != "" }

func answersTo(command *cobra.Command, name string) bool {
	return command.Name() == name || command.HasAlias(name)
}

// By default, cobra responds to "config chek" with help text and exit status 0.
func refuseUnknownSubcommands(group *cobra.Command) {
	if !group.Runnable() {
		group.Args = cobra.NoArgs
		group.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	for _, sub := range group.Commands() {
		refuseUnknownSubcommands(sub)
	}
}
