package captcha

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/botcheck"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// ModuleName names the module.
const ModuleName = "Captcha"

//go:embed assets messages templates
var files embed.FS

type settings struct {
	Provider         string        `setting:"provider"`
	SiteKey          string        `setting:"site_key"`
	Secret           string        `setting:"secret,secret"`
	VerifyURL        string        `setting:"verify_url,url"`
	Timeout          time.Duration `setting:"timeout" min:"1ms" max:"20s"`
	RecaptchaVersion int           `setting:"recaptcha_version" min:"2" max:"3"`
	MinScore         float64       `setting:"min_score" min:"0" max:"1"`
}

type captcha struct {
	kit.Module[*kit.Params]
	settings settings
	provider *provider // nil while there is no CAPTCHA
	client   *http.Client
	counts   [len(outcomeNames)]atomic.Int64
}

// Module adds the CAPTCHA, which is off until captcha.provider is set.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *captcha { return &captcha{} },
		kit.Messages(files), pagekit.Add((*captcha).pages), web.Wire((*captcha).wire), fx.Provide((*captcha).gate))
}

// InitDefaultConfigs declares the settings.
func (m *captcha) InitDefaultConfigs() {
	m.settings = settings{Timeout: 5 * time.Second, RecaptchaVersion: 2, MinScore: 0.5}
	m.BindSettings(&m.settings)
}

// Setup checks the settings.
func (m *captcha) Setup() error {
	s := &m.settings
	if s.Provider == "" {
		if s.SiteKey != "" || s.Secret != "" {
			m.Params().Config.Warn("%s is not set, so its keys are not used and there is no CAPTCHA", m.GetConfigPath("provider"))
		}
		return nil
	}
	if m.provider = providers[strings.ToLower(s.Provider)]; m.provider == nil {
		return m.BadSetting("provider", "one of turnstile, hcaptcha, recaptcha, not %q", s.Provider)
	}
	var mistakes []error
	for _, key := range [][2]string{{"site_key", s.SiteKey}, {"secret", s.Secret}} {
		if key[1] == "" {
			mistakes = append(mistakes, m.BadSetting(key[0], "the key from %s's dashboard, and is required with %s", m.provider.name, m.GetConfigPath("provider")))
		}
	}
	if s.Secret != "" && s.Secret == s.SiteKey {
		mistakes = append(mistakes, m.BadSetting("secret", "the secret key, and not the same as %s, which every visitor sees", m.GetConfigPath("site_key")))
	}
	s.VerifyURL = cmp.Or(s.VerifyURL, m.provider.verifyURL)
	if u, err := url.Parse(s.VerifyURL); err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" {
		mistakes = append(mistakes, m.BadSetting("verify_url", "an http or https URL, such as %s", m.provider.verifyURL))
	}
	m.client = &http.Client{
		Timeout: s.Timeout, Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, IdleConnTimeout: time.Minute},
		// Following a redirect could send the secret to another host.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return errors.Join(mistakes...)
}

func (m *captcha) gate() botcheck.Gate {
	if m.provider == nil {
		return nil
	}
	return m
}

// Figures reports the number of CAPTCHA checks, by outcome.
func (m *captcha) Figures(context.Context) (figures []kit.Figure) {
	if m.provider == nil {
		return nil
	}
	for outcome, name := range outcomeNames {
		figures = append(figures, kit.Figure{
			Name: "latchkey_captcha_checks_total", Help: "Requests that needed a CAPTCHA, by outcome.",
			Labels: map[string]string{"outcome": name}, Value: float64(m.counts[outcome].Load()),
		})
	}
	return figures
}
