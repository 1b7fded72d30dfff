package captcha

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/botcheck"
	"github.com/latchkey/latchkey/modules/kit"
)

type outcome int

const (
	passed outcome = iota
	missing
	rejected
	lowScore
	misconfigured
	unavailable
)

var outcomeNames = [...]string{
	passed: "passed", missing: "missing", rejected: "rejected", lowScore: "low_score", misconfigured: "misconfigured", unavailable: "unavailable",
}

var (
	errMissing     = botcheck.ErrRequired.Saying("captcha.error.missing")
	errRejected    = botcheck.ErrRequired.WithMessage("The CAPTCHA was not accepted; solve it again, and send the new token as captcha_token").Saying("captcha.error.rejected")
	errUnavailable = kit.ErrUnavailable.WithMessage("The CAPTCHA cannot be checked just now; try again shortly").Saying("captcha.error.unavailable")
)

// The providers' error codes that mean a fault in our keys or our request, and not in the token.
var (
	keyFaults     = []string{"missing-input-secret", "invalid-input-secret", "sitekey-secret-mismatch", "invalid-keys"}
	requestFaults = []string{"bad-request", "internal-error", "missing-remoteip", "invalid-remoteip"}
)

// Check implements botcheck.Gate.
func (m *captcha) Check(ctx context.Context, token string) error {
	// A client that disconnects must not look like an outage at the provider.
	result, why := m.judge(context.WithoutCancel(ctx), strings.TrimSpace(token))
	m.counts[result].Add(1)
	switch result {
	case passed:
		return nil
	case missing:
		return errMissing
	case rejected, lowScore:
		m.Logger().Debug("A CAPTCHA was not accepted", zap.String("request_id", kit.CallerFrom(ctx).RequestID), zap.Error(why))
		return errRejected
	case misconfigured:
		m.Logger().Error(fmt.Sprintf("%s refuses this server's keys; check %s and %s", m.provider.name, m.GetConfigPath("secret"), m.GetConfigPath("site_key")), zap.Error(why))
	}
	return errUnavailable.WithCause(why)
}

// judge verifies a token with the provider. The error says why it did not pass.
func (m *captcha) judge(ctx context.Context, token string) (outcome, error) {
	switch {
	case token == "":
		return missing, nil
	case len(token) > m.provider.maxToken || strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' }):
		return rejected, errors.New("no provider gives such a token")
	}
	v, err := m.siteverify(ctx, token)
	if err != nil {
		return unavailable, err
	}
	among := func(faults []string) bool {
		return slices.ContainsFunc(v.Errors, func(code string) bool { return slices.Contains(faults, code) })
	}
	said := fmt.Errorf("%s answered %.200q", m.provider.name, strings.ReplaceAll(strings.Join(v.Errors, ", "), m.settings.Secret, "[secret]"))
	switch {
	case among(keyFaults):
		return misconfigured, said
	case among(requestFaults), *v.Success && len(v.Errors) > 0: // A yes that comes with an error, as past a quota, is no verdict.
		return unavailable, said
	case !*v.Success:
		return rejected, said
	case m.scoresOnly() && v.Score == nil:
		return misconfigured, fmt.Errorf("the answer has no score, so the keys are not of version 3, as %s says", m.GetConfigPath("recaptcha_version"))
	// Version 3 reports success for any well-formed token, so a score is checked whichever version the settings name.
	case m.provider.scores && v.Score != nil && *v.Score < m.settings.MinScore:
		return lowScore, fmt.Errorf("its score is %v", *v.Score)
	}
	return passed, nil
}

// scoresOnly is true for reCAPTCHA v3, which shows no challenge.
func (m *captcha) scoresOnly() bool { return m.provider.scores && m.settings.RecaptchaVersion == 3 }

// TokenIn implements botcheck.Gate.
func (m *captcha) TokenIn(form url.Values) string {
	return cmp.Or(form.Get("captcha_token"), form.Get(m.provider.field))
}
