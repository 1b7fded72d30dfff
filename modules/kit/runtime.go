package kit

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/config"
)

// Host is what an application takes from the process around it.
type Host struct {
	// Settings says where settings come from.
	Settings config.Source
	// Now returns the current time. The default is time.Now.
	Now func() time.Time
	// Stdout receives what is meant for a person, and Stderr the log. The
	// defaults are the process's own.
	Stdout, Stderr io.Writer
	// Command is true when the modules start for one command: OnServe is not
	// called and nothing listens.
	Command bool
}

// Listener is a module that takes requests from outside.
type Listener interface {
	// Listen binds the port. It runs after every OnStart and before any OnServe, so that a port in use stops start-up before any one-time work is done.
	Listen(context.Context) error
	// Accept starts serving requests, after every OnServe.
	Accept()
	// Drain stops listening and waits for requests in flight, before any OnStop.
	Drain(context.Context) error
}

type runtime struct {
	host    *Host
	modules []steps // each after those that it depends on
	// complete is true once the serving hook has been registered. A module built after that would get requests before it had started.
	complete bool
}

// Runtime completes an application, and goes last in the list given to fx.New,
// so that requests are accepted only once everything else has started.
// core.Main and core.New add it. core.Join adds it after the modules that it is given.
func Runtime(host Host) fx.Option {
	if host.Now == nil {
		host.Now = time.Now
	}
	if host.Stdout == nil {
		host.Stdout = os.Stdout
	}
	if host.Stderr == nil {
		host.Stderr = os.Stderr
	}
	return fx.Options(
		fx.Supply(host, host.Settings),
		fx.Provide(newCatalogue),
		fx.Provide(func() *runtime { return &runtime{host: &host} }),
		fx.Provide(func(rt *runtime) wiring.ReadyCheck { return rt.ready }),
		fx.Provide(func(rt *runtime) wiring.Figures[Figure] { return rt.figures }),
		fx.Provide(func(rt *runtime) wiring.Diagnosers[Diagnoser] { return rt.diagnosers }),
		fx.Invoke((*runtime).finish),
	)
}

type runtimeParams struct {
	fx.In

	Lifecycle fx.Lifecycle
	Config    *config.Config
	Logger    *zap.Logger `optional:"true"`
}

func (rt *runtime) finish(p runtimeParams) error {
	rt.complete = true
	if err := p.Config.CheckUnknown(); err != nil || rt.host.Command {
		return err
	}
	p.Lifecycle.Append(fx.Hook{OnStart: rt.serve, OnStop: rt.drain})
	if p.Logger == nil {
		return nil
	}
	// This comes before anything starts, because a warning may explain why something cannot.
	log := p.Logger.Named("config")
	if file := p.Config.File(); file != "" {
		log.Info("Read the settings", zap.String("file", file))
	}
	for _, warning := range p.Config.Warnings() {
		log.Warn(warning)
	}
	return nil
}

func (rt *runtime) listeners() []Listener {
	var all []Listener
	for _, m := range rt.modules {
		if l, ok := m.(Listener); ok {
			all = append(all, l)
		}
	}
	return all
}

func (rt *runtime) serve(ctx context.Context) error {
	for _, l := range rt.listeners() {
		if err := l.Listen(ctx); err != nil {
			return errors.Join(err, rt.drain(ctx))
		}
	}
	for _, m := range rt.modules {
		if err := m.OnServe(ctx); err != nil {
			return errors.Join(err, rt.drain(ctx))
		}
	}
	for _, l := range rt.listeners() {
		l.Accept()
	}
	return nil
}

func (rt *runtime) ready(ctx context.Context) error {
	for _, m := range rt.modules {
		if err := m.Ready(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (rt *runtime) drain(ctx context.Context) error {
	var err error
	for _, l := range rt.listeners() {
		err = errors.Join(err, l.Drain(ctx))
	}
	return err
}
