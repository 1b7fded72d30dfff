package kit

import (
	"context"
	"fmt"
	"reflect"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/wiring"
)

type steps interface {
	InitDefaultConfigs()
	Setup() error
	OnStart(context.Context) error
	OnServe(context.Context) error
	Ready(context.Context) error
	Figures(context.Context) []Figure
	OnStop(context.Context) error
}

// Define turns a struct that embeds [Module] into an fx module, and provides the struct by its type. create is called
// once for each application, so two applications built from one option share nothing.
func Define[T any, P interface {
	*T
	common() *Params
}, M interface {
	steps
	base() *Module[P]
}](scope string, create func() M, extras ...fx.Option) fx.Option {
	build := func(params T, rt *runtime) (M, error) {
		m := create()
		if rt.complete {
			return m, fmt.Errorf("the module %s comes after the others have been built; add it to the modules of core.Join", scope)
		}
		base, common := m.base(), P(&params).common()
		base.params, base.path, base.host = &params, common.Config.Key(scope), rt.host
		base.logger = common.Logger.Named(scope)
		base.settings = &struct{}{}

		m.InitDefaultConfigs()
		if err := common.Config.Decode(scope, base.settings); err != nil {
			return m, err
		}
		if err := m.Setup(); err != nil {
			return m, err
		}
		rt.modules = append(rt.modules, m)
		common.Lifecycle.Append(lifecycle(m, base))
		return m, nil
	}
	// fx builds only what something asks for, so the module asks for itself.
	return fx.Module(scope, fx.Provide(build), fx.Invoke(func(M) {}), fx.Options(extras...),
		program.Declare(wiring.ParamsType(reflect.TypeFor[T]())))
}

func lifecycle[P any](m steps, base *Module[P]) fx.Hook {
	return fx.Hook{
		OnStart: func(ctx context.Context) error {
			base.running, base.cancel = context.WithCancel(context.Background()) //nolint:gosec // stopWorkers cancels it.
			err := m.OnStart(ctx)
			if err != nil {
				base.stopWorkers()
			}
			return err
		},
		OnStop: func(ctx context.Context) error {
			base.stopWorkers()
			return m.OnStop(ctx)
		},
	}
}

// Named also provides the module M under a name, for a `name:"..."` tag.
func Named[M any](name string) fx.Option {
	return fx.Provide(fx.Annotated{Name: name, Target: func(m M) M { return m }})
}
