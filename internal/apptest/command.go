package apptest

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/kit"
)

// Command runs one of the modules' commands in this process, and returns what it printed.
func (e *Env) Command(args ...string) (string, error) {
	e.T.Helper()
	return e.CommandOf(app.Modules(), args...)
}

// CommandOf is Command in a binary that has only these modules.
func (e *Env) CommandOf(modules fx.Option, args ...string) (string, error) {
	e.T.Helper()
	var printed Buffer
	creators, err := program.Declared[func(kit.Launcher) *cobra.Command](modules)
	Must(e.T, err)
	for _, create := range creators {
		root := &cobra.Command{SilenceUsage: true, SilenceErrors: true}
		root.AddCommand(create(launcher{e, modules}))
		if found, _, err := root.Find(args); err == nil && found.Runnable() {
			root.SetArgs(args)
			root.SetOut(&printed)
			root.SetErr(&printed)
			err = root.ExecuteContext(e.T.Context())
			return printed.String(), err
		}
	}
	return "", fmt.Errorf("there is no command %v", args)
}

type launcher struct {
	*Env
	modules fx.Option
}

func (l launcher) compose(targets []any) (*fx.App, error) {
	host := kit.Host{Settings: config.Source{Flags: l.Settings}, Now: l.Now, Command: true, Stdout: io.Discard, Stderr: io.Discard}
	return core.New(host, l.modules, fx.Populate(targets...))
}

func (l launcher) Build(targets ...any) error {
	_, err := l.compose(targets)
	return err
}

func (l launcher) Run(ctx context.Context, work func(context.Context) error, targets ...any) error {
	application, err := l.compose(targets)
	if err == nil {
		err = application.Start(ctx)
	}
	if err != nil {
		return err
	}
	return errors.Join(work(ctx), application.Stop(ctx))
}
