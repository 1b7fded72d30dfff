package cli

import (
	"context"
	"errors"
	"runtime/debug"
	"time"

	"github.com/spf13/pflag"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/kit"
)

// Each module bounds its own stop; this catches one that does not.
const stopTimeout = 10 * time.Minute

// launcher implements kit.Launcher.
type launcher struct {
	modules   fx.Option
	flags     *pflag.FlagSet
	overrides []program.Flag
	file      string
}

func (l *launcher) compose(command bool, targets []any) (*fx.App, error) {
	source := config.FromProcess(l.file)
	source.Flags = map[string]string{}
	for _, override := range l.overrides {
		if flag := l.flags.Lookup(override.Name); flag.Changed {
			source.Flags[override.Key] = flag.Value.String()
		}
	}
	return Compose(kit.Host{Settings: source, Command: command}, l.modules, fx.Populate(targets...))
}

func (l *launcher) Build(targets ...any) error {
	_, err := l.compose(true, targets)
	return err
}

func (l *launcher) Run(ctx context.Context, work func(context.Context) error, targets ...any) error {
	app, err := l.compose(true, targets)
	if err != nil {
		return err
	}
	return run(ctx, app, work)
}

func (l *launcher) serve(ctx context.Context) error {
	app, err := l.compose(false, nil)
	if err != nil {
		return err
	}
	return run(ctx, app, func(ctx context.Context) error {
		debug.FreeOSMemory() // What start-up used, such as the first administrator's hash.
		select {
		case <-ctx.Done():
		case shutdown := <-app.Wait():
			if shutdown.ExitCode != 0 {
				return errors.New("a module stopped the server; the log says why")
			}
		}
		return nil
	})
}

// run sets no deadline for starting, since a migration may take long.
func run(ctx context.Context, app *fx.App, work func(context.Context) error) error {
	if err := app.Start(ctx); err != nil {
		if ctx.Err() != nil {
			return errors.New("interrupted while starting")
		}
		return err
	}
	err := work(ctx)
	stopCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	return errors.Join(err, app.Stop(stopCtx))
}
