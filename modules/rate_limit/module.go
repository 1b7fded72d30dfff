package rate_limit

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/traffic"
	_ "github.com/latchkey/latchkey/modules/auth" // It says which error codes are wrong guesses, even where it is not composed.
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "RateLimit"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Hooks  *traffic.Hooks        `from:"http_server"`
	Shared traffic.SharedCounter `optional:"true"`
}

type settings struct {
	Enabled  bool   `setting:"enabled"`
	Login    string `setting:"login"`
	Register string `setting:"register"`
	Mail     string `setting:"mail"`
	Default  string `setting:"default"`
}

// rateLimit holds the counts.
type rateLimit struct {
	kit.Module[*Params]
	settings settings
	general  *general
	strict   map[http_server.RateClass]strictClass
}

// Module limits the HTTP server's routes.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *rateLimit { return &rateLimit{} })
}

// InitDefaultConfigs declares the settings.
func (m *rateLimit) InitDefaultConfigs() {
	m.settings = settings{Enabled: true, Login: "30/15m", Register: "20/1h", Mail: "20/1h", Default: "600/1m"}
	m.BindSettings(&m.settings)
}

// Setup reads the limits.
func (m *rateLimit) Setup() error {
	s := m.settings
	m.strict = map[http_server.RateClass]strictClass{}
	rates := map[http_server.RateClass]string{
		http_server.RateLogin: s.Login, http_server.RateRegister: s.Register, http_server.RateMail: s.Mail, http_server.RateDefault: s.Default,
	}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(rates)) {
		limit, window, ok := parseRate(rates[name])
		if !ok {
			mistakes = append(mistakes, m.BadSetting(string(name), "a count of at least 1 and a window of at least 1s, such as 30/15m, not %q", rates[name]))
			continue
		}
		if name == http_server.RateDefault {
			m.general = newGeneral(limit, window, maxCallers)
		} else {
			m.strict[name] = strictClass{limit, newLedger(window, maxCallers)}
		}
	}
	if s.Enabled {
		m.Params().Hooks.Limiter = limiter{m}
	}
	return errors.Join(mistakes...)
}

func parseRate(text string) (limit int, window time.Duration, ok bool) {
	count, period, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), "/")
	if period == "s" || period == "m" || period == "h" {
		period = "1" + period
	}
	limit, countErr := strconv.Atoi(count)
	window, windowErr := time.ParseDuration(period)
	return limit, window, countErr == nil && windowErr == nil && limit >= 1 && window >= time.Second
}
