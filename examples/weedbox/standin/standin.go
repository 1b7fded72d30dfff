// Package standin plays the part of weedbox's common modules, so that the example
// need not depend on them. It knows nothing of Latchkey, and has what makes such
// an application hard to join: its own logger, settings in the global viper
// instance, and a router that exists only once it is already serving.
package standin

import (
	"errors"
	"strings"

	"github.com/spf13/viper"
	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"
	"go.uber.org/zap"
)

// LoadSettings fills the global viper instance from a file named config, if there
// is one, and from the variables that start with prefix.
func LoadSettings(prefix string) error {
	viper.AutomaticEnv()
	viper.SetEnvPrefix(prefix)
	viper.SetEnvKeyReplacer(strings.NewReplacer(".", "_"))
	viper.AddConfigPath(".")
	if err := viper.ReadInConfig(); !errors.As(err, new(viper.ConfigFileNotFoundError)) {
		return err
	}
	return nil
}

// Logger provides *zap.Logger, and has fx report its failures there.
func Logger() fx.Option {
	return fx.Options(
		fx.Provide(func() (*zap.Logger, error) {
			return zap.NewDevelopment(zap.IncreaseLevel(zap.InfoLevel), zap.WithCaller(false), zap.AddStacktrace(zap.FatalLevel))
		}),
		fx.WithLogger(func(logger *zap.Logger) fxevent.Logger {
			events := &fxevent.ZapLogger{Logger: logger}
			events.UseLogLevel(zap.DebugLevel)
			return events
		}),
	)
}
