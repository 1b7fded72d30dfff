package account

import (
	"context"

	"github.com/latchkey/latchkey/internal/botcheck"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

// The routes and the pages ask for a CAPTCHA. Account's methods do not, since their caller is the application.

// captchaForms are the paths of the actions that require a CAPTCHA.
var captchaForms = []string{registerPath, forgotPath, resendPath, requestLinkPath, requestCodePath}

type captchaField struct {
	CaptchaToken string `json:"captcha_token" doc:"The token from the CAPTCHA widget. Required if the server has a CAPTCHA configured."`
}

func captchaErrors(more ...*kit.Error) []*kit.Error {
	return append(more, botcheck.ErrRequired, kit.ErrUnavailable)
}

func (m *Account) needsCaptcha() bool { return m.Params().Captcha != nil }

func (m *Account) checkCaptcha(ctx context.Context, token string) error {
	if !m.needsCaptcha() {
		return nil
	}
	return m.Params().Captcha.Check(ctx, token)
}

func (m *Account) behindCaptcha(do func(*web.Visit) (web.Response, error)) func(*web.Visit) (web.Response, error) {
	if !m.needsCaptcha() {
		return do
	}
	return func(v *web.Visit) (web.Response, error) {
		gate := m.Params().Captcha
		if err := gate.Check(v.Context(), gate.TokenIn(v.Request().PostForm)); err != nil {
			return web.Response{}, err
		}
		return do(v)
	}
}
