package core

import (
	"cmp"
	"reflect"

	"github.com/spf13/viper"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/kit"
)

// Join adds modules to an fx graph that another application builds and runs, such as one on weedbox:
//
//	fx.New(itsLogger, core.Join(kit.Host{}, app.Modules()), itsOtherModules).Run()
//
// They log to that graph's *zap.Logger, so logger.Module is left out of them. They read
// the section "latchkey" of the global viper instance, unless host.Settings names another
// Section or Viper. The application must have loaded it before it calls fx.New.
//
// The modules start where Join is listed, and stop in the reverse order. Before the application's own
// server, they are open for as long as that serves. Give Join every module that is made with kit.Define.
func Join(host kit.Host, modules ...fx.Option) fx.Option {
	host.Settings.Viper = cmp.Or(host.Settings.Viper, viper.GetViper())
	host.Settings.Section = cmp.Or(host.Settings.Section, "latchkey")
	// Outside a module, the runtime's hooks would come after those of all the application's modules.
	return fx.Module("latchkey", withoutLogger(fx.Options(modules...)), kit.Runtime(host))
}

// withoutLogger removes the logger module from the list, because fx rejects a second provider of a type before any of
// our code runs. fx.Options returns a slice of its arguments, of a private type.
func withoutLogger(option fx.Option) fx.Option {
	if _, isLogger := option.(wiring.Logger); isLogger {
		return fx.Options()
	}
	list := reflect.ValueOf(option)
	if !list.CanConvert(reflect.TypeFor[[]fx.Option]()) {
		return option
	}
	var kept []fx.Option
	for _, item := range list.Convert(reflect.TypeFor[[]fx.Option]()).Interface().([]fx.Option) {
		kept = append(kept, withoutLogger(item))
	}
	return fx.Options(kept...)
}
