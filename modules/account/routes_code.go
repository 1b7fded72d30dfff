package account

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func (m *Account) addCodeRoutes() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/email-code", ID: "requestEmailCode", Yields: true, Access: http_server.Public, Rate: http_server.RateMail,
			Summary: "Request a sign-in code by email", Errors: captchaErrors(errNoEmailCodes),
		}, m.requestEmailCode),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/email-code/confirm", ID: "confirmEmailCode", Yields: true, Access: http_server.Public, Rate: http_server.RateLogin, OwnTenant: true,
			Summary: "Sign in with an emailed code", Errors: auth.SignInErrors(errNoEmailCodes, errChallengeEnded, errCodeExpired, errCodeUsed, kit.ErrTenantMismatch),
		}, m.confirmEmailCode),
	)
}

type emailCodeResponse struct {
	Message   string `json:"message"`
	Challenge string `json:"challenge" doc:"The value to send to /auth/email-code/confirm together with the code."`
	ExpiresIn int    `json:"expires_in" doc:"The number of seconds until the challenge expires."`
}

func (m *Account) requestEmailCode(call *http_server.Call, request *addressRequest) (emailCodeResponse, error) {
	if !m.settings.EmailCode {
		return emailCodeResponse{}, errNoEmailCodes
	}
	if err := m.checkCaptcha(call.Context(), request.Body.CaptchaToken); err != nil {
		return emailCodeResponse{}, err
	}
	challenge, err := m.requestCode(call.Context(), call.TenantID, request.Body.Email)
	return emailCodeResponse{Message: "If that email address has an account, a code is on its way", Challenge: challenge, ExpiresIn: int(codeLife.Seconds())}, err
}

type emailCodeBody struct {
	Challenge string `json:"challenge" binding:"required" doc:"The challenge that /auth/email-code returned." example:"CHALLENGE"`
	Code      string `json:"code" binding:"required" doc:"The six-digit code from the email." example:"123456"`
	Remember  bool   `json:"remember" doc:"Whether to keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
}

func (m *Account) confirmEmailCode(call *http_server.Call, request *struct{ Body emailCodeBody }) (auth_apis.LoginResponse, error) {
	if !m.settings.EmailCode {
		return auth_apis.LoginResponse{}, errNoEmailCodes
	}
	body := request.Body
	return auth_apis.SignedIn(m.signInByCode(call.Context(), call.TenantID, body.Challenge, body.Code, auth.Device{Remember: body.Remember}))
}
