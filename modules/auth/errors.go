package auth

import (
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// The module's errors.
var (
	ErrInvalidCredentials     = wrongGuess("INVALID_CREDENTIALS", "Invalid credentials").Saying("auth.error.invalid_credentials")
	ErrInvalidCurrentPassword = wrongGuess("INVALID_CURRENT_PASSWORD", "The current password is wrong").Saying("auth.error.wrong_password").Beside("current_password", "password")
	ErrSamePassword           = kit.NewError(400, "SAME_PASSWORD", "The new password must differ from the current one").Saying("auth.error.same_password").Beside("new_password")
	ErrMFARequired            = kit.NewError(401, "MFA_REQUIRED", "A second factor is required").Saying("auth.error.mfa_required")
	ErrInvalidMFACode         = wrongGuess("INVALID_MFA_CODE", "The code is wrong or has been used").Saying("auth.error.wrong_code").Beside("code")
	ErrTokenInvalid           = traffic.Means(traffic.ForeignToken, refusedToken("TOKEN_INVALID", "The access token is not valid")).Saying("auth.error.token_invalid")
	ErrTokenExpired           = refusedToken("TOKEN_EXPIRED", "The access token has expired").Saying("auth.error.token_expired")
	ErrSessionNotFound        = refusedToken("SESSION_NOT_FOUND", "The session has ended; sign in again").Saying("auth.error.session_ended")
	ErrInvalidRefreshToken    = kit.NewError(401, "INVALID_REFRESH_TOKEN", "Invalid, expired or revoked refresh token")
	ErrAccountDisabled        = kit.NewError(403, "ACCOUNT_DISABLED", "User account is not active").Saying("auth.error.account_disabled")
	ErrAccountLocked          = kit.NewError(403, "ACCOUNT_LOCKED", "Too many failed attempts; try again later").Saying("auth.error.account_locked")
	ErrEmailNotVerified       = kit.NewError(403, "EMAIL_NOT_VERIFIED", "Verify your email address before you sign in").Saying("auth.error.email_not_verified")
	ErrPasswordChangeRequired = kit.NewError(403, "PASSWORD_CHANGE_REQUIRED", "Choose a new password before you sign in").Saying("auth.error.password_change_required")
	ErrMFASetupRequired       = kit.NewError(403, "MFA_SETUP_REQUIRED", "Set up a second factor before you sign in").Saying("auth.error.mfa_setup_required")
)

var (
	errUnknownRefreshToken = kit.ErrNotFound.WithMessage("Refresh token not found")
	errCannotCheckFactor   = ErrMFARequired.WithMessage("This account has a second factor, which this server cannot check").Saying("auth.error.cannot_check_factor")
	errUnknownSession      = kit.ErrNotFound.WithMessage("There is no such session").Saying("auth.error.no_such_session")
)

func wrongGuess(code, message string) *kit.Error {
	return traffic.Means(traffic.WrongGuess, kit.NewError(401, code, message))
}

func refusedToken(code, message string) *kit.Error {
	return traffic.Means(traffic.RefusedToken, kit.NewError(401, code, message))
}

// SignInErrors returns the errors that any sign-in route may return, followed by more. Use it for Route.Errors.
func SignInErrors(more ...*kit.Error) []*kit.Error {
	return append([]*kit.Error{
		ErrInvalidCredentials, ErrMFARequired, ErrAccountLocked, ErrAccountDisabled, ErrEmailNotVerified, ErrPasswordChangeRequired, ErrMFASetupRequired, tenant.ErrDisabled, kit.ErrRefused,
		rules.ErrCompanyOnly,
	}, more...)
}
