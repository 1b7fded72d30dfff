package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/pflag"
	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/collector"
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
	warned    bool
	// settings is made once, because it remembers what each build has put into the global viper instance.
	settings *config.Source
}

func (l *launcher) source() config.Source {
	if l.settings == nil {
		l.settings = new(config.FromProcess(l.file))
	}
	source := *l.settings
	source.Flags = map[string]string{}
	for _, override := range l.overrides {
		if flag := l.flags.Lookup(override.Name); flag.Changed {
			source.Flags[override.Key] = flag.Value.String()
		}
	}
	return source
}

func (l *launcher) compose(command bool, targets []any) (*fx.App, error) {
	app, err := Compose(kit.Host{Settings: l.source(), Command: command}, l.modules, fx.Populate(targets...))
	if err != nil {
		return nil, findMistakes(err, l.source(), l.modules)
	}
	return app, nil
}

// composeCommand prints the warnings once, since an ignored setting may mean that this is the wrong database.
func (l *launcher) composeCommand(targets []any) (*fx.App, error) {
	var settings *config.Config
	app, err := l.compose(true, append([]any{&settings}, targets...))
	if err == nil && !l.warned {
		l.warned = true
		printWarnings(os.Stderr, settings.Warnings())
	}
	return app, err
}

func (l *launcher) Build(targets ...any) error {
	_, err := l.composeCommand(targets)
	return err
}

func (l *launcher) Run(ctx context.Context, work func(context.Context) error, targets ...any) error {
	app, err := l.composeCommand(targets)
	if err != nil {
		return err
	}
	return run(ctx, app, work)
}

func (l *launcher) serve(ctx context.Context) error {
	// Tools that renew certificates or rotate logs send this, and by default it would end the process.
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	started := collector.Take(ctx)

	var optional struct {
		fx.In
		Logger *zap.Logger `optional:"true"`
	}
	app, err := l.compose(false, []any{&optional})
	if err != nil {
		return err
	}
	log := cmp.Or(optional.Logger, zap.NewNop())
	return run(ctx, app, func(ctx context.Context) error {
		started()
		for shutdowns := app.Wait(); ; {
			select {
			case <-hangUps:
				log.Info("Ignored SIGHUP. A renewed TLS certificate is served without it, and changed settings need a restart")
			case <-ctx.Done():
				return nil
			case shutdown := <-shutdowns:
				if shutdown.ExitCode != 0 {
					return errors.New("a module stopped the server; the log says why")
				}
				return nil
			}
		}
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
