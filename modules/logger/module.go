package logger

import (
	"io"
	"os"

	"go.uber.org/fx"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"golang.org/x/term"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Logger"

type settings struct {
	Level  string `setting:"level" oneof:"debug info warn error"`
	Format string `setting:"format" oneof:"auto console json"`
}

// Module provides *zap.Logger, with its settings under scope. core.Join leaves it out.
func Module(scope string) fx.Option {
	return wiring.Logger{Option: fx.Module(scope,
		fx.Provide(func(c *config.Config, host kit.Host, lifecycle fx.Lifecycle) (*zap.Logger, error) {
			s := settings{Level: "info", Format: "auto"}
			if err := c.Decode(scope, &s); err != nil {
				return nil, err
			}
			return build(s, host.Stderr, lifecycle)
		}),
		kit.Flag("log-level", scope+".level", "minimum level to log: debug, info, warn or error"),
	)}
}

func build(s settings, out io.Writer, lifecycle fx.Lifecycle) (*zap.Logger, error) {
	level, err := zapcore.ParseLevel(s.Level)
	if err != nil {
		return nil, err
	}
	format := zap.NewProductionEncoderConfig()
	format.TimeKey = "time"
	format.EncodeTime = zapcore.ISO8601TimeEncoder
	format.EncodeDuration = zapcore.StringDurationEncoder
	encoder := zapcore.NewJSONEncoder(format)
	if s.Format == "console" || s.Format == "auto" && isTerminal(out) {
		format.EncodeTime = zapcore.TimeEncoderOfLayout("15:04:05")
		format.EncodeLevel = zapcore.CapitalLevelEncoder
		encoder = zapcore.NewConsoleEncoder(format)
	}
	if _, isFile := out.(*os.File); !isFile { // Only there does each write cost a system call.
		return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(out)), level)), nil
	}
	lines := &buffer{out: out}
	lifecycle.Append(fx.StopHook(lines.close))
	return zap.New(promptCore{zapcore.NewCore(encoder, lines, level)}), nil
}

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
