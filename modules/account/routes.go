package account

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

func linkErrors(more ...*kit.Error) []*kit.Error {
	return append(more, kit.ErrTokenInvalid, kit.ErrTokenExpired, kit.ErrTokenUsed, kit.ErrTenantMismatch, tenant.ErrDisabled, auth.ErrAccountDisabled, rules.ErrCompanyOnly)
}

func (m *Account) addRoutes() error {
	server := m.Params().HTTPServer
	const post, public = http.MethodPost, http_server.Public
	return errors.Join(
		http_server.HandleChecked(server, http_server.Route{
			Method: post, Path: "/auth/register", ID: "register", Access: public, Rate: http_server.RateRegister, Status: http.StatusCreated,
			Summary: "Register a new account",
			Errors: captchaErrors(
				ErrRegistrationDisabled, kit.ErrRefused, user.ErrWeakPassword, user.ErrEmailExists, user.ErrUsernameExists, user.ErrRoleFull, kit.ErrForbidden, rules.ErrCompanyOnly,
			),
		}, m.register, m.checkRegister),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/email/verify/request", ID: "requestVerification", Access: public, Rate: http_server.RateMail,
			Summary: "Request an email verification link",
			Errors:  captchaErrors(auth.ErrTokenInvalid, auth.ErrTokenExpired, auth.ErrSessionNotFound, auth.ErrAccountDisabled, kit.ErrTenantMismatch),
		}, m.requestVerification),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/email/verify/confirm", ID: "confirmEmail", Access: public, OwnTenant: true,
			Summary: "Verify an email address, or confirm a new one",
			Errors: linkErrors(user.ErrEmailExists, user.ErrUsernameExists, user.ErrRoleFull, ErrRegistrationDisabled, kit.ErrForbidden,
				auth.ErrInvalidCurrentPassword, auth.ErrAccountLocked, auth.ErrSessionNotFound),
		}, m.confirmEmail),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/auth/email/verify/status", ID: "getVerification", Access: http_server.SignedIn,
			Summary: "Get the verification status of your email address",
		}, m.verification),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/password/forgot", ID: "forgotPassword", Access: public, Rate: http_server.RateMail,
			Summary: "Request a password reset link", Errors: captchaErrors(),
		}, m.forgotPassword),
		http_server.HandleChecked(server, http_server.Route{
			Method: post, Path: "/auth/password/reset", ID: "resetPassword", Access: public, OwnTenant: true,
			Summary: "Set a new password with a reset token", Errors: linkErrors(user.ErrWeakPassword, auth.ErrSamePassword, user.ErrLastCredential),
		}, m.resetPassword, m.checkResetBody),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/me/email", ID: "changeMyEmail", Access: http_server.SignedIn, Rate: http_server.RateMail,
			Summary: "Change your email address",
			Errors:  []*kit.Error{auth.ErrInvalidCurrentPassword, auth.ErrAccountLocked, kit.ErrReauthRequired, user.ErrEmailExists, user.ErrKeyOnOwner, kit.ErrRateLimited, rules.ErrCompanyOnly},
		}, m.changeEmail, m.checkChangeEmailBody),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me/email/pending", ID: "cancelMyEmailChange", Yields: true, Access: http_server.SignedIn,
			Summary: "Cancel a pending change of your email address", Errors: []*kit.Error{user.ErrKeyOnOwner},
		}, m.cancelEmailChange),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/magic-link", ID: "requestMagicLink", Access: public, Rate: http_server.RateMail,
			Summary: "Request a magic link", Errors: captchaErrors(errNoMagicLinks),
		}, m.requestMagicLink),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/magic-link/confirm", ID: "confirmMagicLink", Access: public, OwnTenant: true,
			Summary: "Sign in with a magic link", Errors: auth.SignInErrors(linkErrors(errNoMagicLinks)...),
		}, m.confirmMagicLink),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/user/:id/reset-access", ID: "resetUserAccess", Yields: true, Access: http_server.Permission("user.update"),
			Summary: "Remove all of a user's credentials and send a reset link",
			Errors:  []*kit.Error{user.ErrNotFound, user.ErrEmailExists, kit.ErrReauthRequired},
		}, m.resetAccess),
	)
}

type registerResponse struct {
	Message string                   `json:"message"`
	User    *user.User               `json:"user,omitempty" doc:"The new user. Left out if account.conceal_existing_email or account.create_after_verification is on."`
	Token   *auth_apis.TokenResponse `json:"token,omitempty" doc:"The new user's tokens. Returned only if users can sign in without verifying their email address."`
}

func (m *Account) register(call *http_server.Call, request *struct{ Body Registration }) (registerResponse, error) {
	if m.settings.Registration { // If registration is closed, say so instead of asking for a CAPTCHA.
		if err := m.checkCaptcha(call.Context(), request.Body.CaptchaToken); err != nil {
			return registerResponse{}, err
		}
	}
	outcome, err := m.Register(password.AskingOnce(call.Context()), call.TenantID, request.Body)
	response := registerResponse{Message: "Check your email to finish signing up", User: outcome.User}
	if outcome.Grant != nil {
		answer, _ := auth_apis.SignedIn(outcome.Grant, nil)
		response.Message, response.Token = "Your account has been created", &answer.Token
	}
	return response, err
}

func (m *Account) checkRegister(call *http_server.Call, request *struct{ Body Registration }) kit.FieldErrors {
	// The CAPTCHA has not been checked here, and the other fields' errors would reveal which email addresses are taken.
	if !m.settings.Registration || m.needsCaptcha() {
		return nil
	}
	return m.Params().Registrar.Check(call.Context(), call.TenantID, m.forUsers(request.Body))
}

var maybeMailed = http_server.Message{Message: "If that email address has an account that needs it, a link is on its way"}

type addressRequest struct {
	Body struct {
		Email string `json:"email" binding:"required" doc:"The account's email address. The response is the same whether or not such an account exists." example:"ada@example.com"`
		captchaField
	}
}

func (m *Account) forgotPassword(call *http_server.Call, request *addressRequest) (http_server.Message, error) {
	if err := m.checkCaptcha(call.Context(), request.Body.CaptchaToken); err != nil {
		return http_server.Message{}, err
	}
	return maybeMailed, m.RequestReset(call.Context(), call.TenantID, request.Body.Email)
}

func (m *Account) requestMagicLink(call *http_server.Call, request *addressRequest) (http_server.Message, error) {
	if !m.settings.MagicLink {
		return http_server.Message{}, errNoMagicLinks
	}
	if err := m.checkCaptcha(call.Context(), request.Body.CaptchaToken); err != nil {
		return http_server.Message{}, err
	}
	return maybeMailed, m.RequestMagicLink(call.Context(), call.TenantID, request.Body.Email)
}

type verificationRequest struct {
	Body struct {
		Email string `json:"email" doc:"The email address to verify. Required unless the request has a Bearer token." example:"ada@example.com"`
		captchaField
	}
}

func (m *Account) requestVerification(call *http_server.Call, request *verificationRequest) (http_server.Message, error) {
	address, own := request.Body.Email, false
	if call.Bearer() != "" {
		// If the request has an email address, an outdated token that came with it is no reason to refuse.
		if err := m.Params().HTTPServer.Identify(call); err == nil {
			address = cmp.Or(address, call.Principal.Email)
			own = ident.Key(address) == ident.Key(call.Principal.Email)
		} else if address == "" || errors.Is(err, kit.ErrTenantMismatch) {
			return http_server.Message{}, err
		}
	}
	if !own { // Signed-in users need no CAPTCHA for their own email address.
		if err := m.checkCaptcha(call.Context(), request.Body.CaptchaToken); err != nil {
			return http_server.Message{}, err
		}
	}
	return maybeMailed, m.RequestVerification(call.Context(), call.TenantID, address)
}

type tokenField struct {
	Token string `json:"token" binding:"required" doc:"The token from the link in the email. A password reset also accepts the reset_token that comes with PASSWORD_CHANGE_REQUIRED." example:"EMAIL_TOKEN"`
}

func (b tokenField) link(call *http_server.Call) Link {
	return Link{Token: b.Token, TenantID: call.TenantID}
}

type mailedLinkBody struct {
	tokenField
	Password string `json:"password" doc:"The account's password, which is checked if you send it. Ask for it, so that nobody verifies an account that a stranger registered with their email address." example:"tulip-Harbour-47"`
}

func (m *Account) confirmEmail(call *http_server.Call, request *struct{ Body mailedLinkBody }) (http_server.Message, error) {
	ctx, link, who := call.Context(), request.Body.link(call), Claimant{Password: request.Body.Password}
	// A token that is stale, or another user's, is no reason to refuse.
	if call.Bearer() != "" && m.Params().HTTPServer.Identify(call) == nil {
		who.Principal = call.Principal
	}
	return http_server.Message{Message: "Your email address is verified"}, m.confirmEmailFor(ctx, link, who)
}

type verificationResponse struct {
	Verified     bool   `json:"verified" doc:"Whether your current email address is verified."`
	PendingEmail string `json:"pending_email,omitempty" doc:"The new email address, if you have asked for a change and not confirmed it yet."`
}

func (m *Account) verification(call *http_server.Call, _ *http_server.Empty) (verificationResponse, error) {
	u, err := m.Params().Users.Get(call.Context(), call.TenantID, call.Principal.UserID)
	if err != nil {
		return verificationResponse{}, err
	}
	pending, err := m.pendingEmail(call.Context(), call.Principal)
	return verificationResponse{Verified: u.EmailVerified, PendingEmail: pending}, err
}

type resetBody struct {
	tokenField
	PasswordReset
}

func (m *Account) resetPassword(call *http_server.Call, request *struct{ Body resetBody }) (http_server.Message, error) {
	body := request.Body
	err := m.Reset(call.Context(), body.link(call), body.PasswordReset)
	return http_server.Message{Message: "Your password has been reset; sign in with the new one"}, err
}

func (m *Account) checkResetBody(call *http_server.Call, request *struct{ Body resetBody }) kit.FieldErrors {
	return m.checkChosen(call.Context(), request.Body.NewPassword, request.Body.PasswordConfirmation)
}

type changeEmailBody struct {
	NewEmail string `json:"new_email" binding:"required" doc:"The new email address. It replaces the current one once you use the link that is sent to it." example:"ada.lovelace@example.com"`
	Password string `json:"password" doc:"Your current password. Required unless your account has none." example:"tulip-Harbour-47"`
}

func (m *Account) changeEmail(call *http_server.Call, request *struct{ Body changeEmailBody }) (http_server.Message, error) {
	err := m.ChangeEmail(call.Context(), call.Principal, request.Body.NewEmail, request.Body.Password)
	return http_server.Message{Message: "Open the link that was sent to the new email address"}, err
}

func (m *Account) checkChangeEmailBody(call *http_server.Call, request *struct{ Body changeEmailBody }) kit.FieldErrors {
	return m.checkEmailChange(call.Context(), call.Principal, request.Body.NewEmail, request.Body.Password)
}

func (m *Account) cancelEmailChange(call *http_server.Call, _ *http_server.Empty) (http_server.Message, error) {
	return http_server.Message{Message: "No change of your email address is pending now"}, m.cancelChange(call.Context(), call.Principal)
}

type magicLinkBody struct {
	tokenField
	Remember bool `json:"remember" doc:"Whether to keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
}

func (m *Account) confirmMagicLink(call *http_server.Call, request *struct{ Body magicLinkBody }) (auth_apis.LoginResponse, error) {
	return auth_apis.SignedIn(m.SignInByLink(call.Context(), request.Body.link(call), auth.Device{Remember: request.Body.Remember}))
}
