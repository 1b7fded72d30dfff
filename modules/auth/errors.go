package auth

import (
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// The module's errors.
var (
	ErrInvalidCredentials     = kit.NewError(401, "INVALID_CREDENTIALS", "Invalid credentials")
	ErrInvalidCurrentPassword = kit.NewError(401, "INVALID_CURRENT_PASSWORD", "The current password is wrong")
	ErrSamePassword           = kit.NewError(400, "SAME_PASSWORD", "The new password must differ from the current one")
	ErrMFARequired            = kit.NewError(401, "MFA_REQUIRED", "A second factor is required")
	ErrInvalidMFACode         = kit.NewError(401, "INVALID_MFA_CODE", "The code is wrong or has been used")
	ErrTokenInvalid           = kit.NewError(401, "TOKEN_INVALID", "The access token is not valid")
	ErrTokenExpired           = kit.NewError(401, "TOKEN_EXPIRED", "The access token has expired")
	ErrSessionNotFound        = kit.NewError(401, "SESSION_NOT_FOUND", "The session has ended; sign in again")
	ErrInvalidRefreshToken    = kit.NewError(401, "INVALID_REFRESH_TOKEN", "Invalid, expired or revoked refresh token")
	ErrAccountDisabled        = kit.NewError(403, "ACCOUNT_DISABLED", "User account is not active")
	ErrAccountLocked          = kit.NewError(403, "ACCOUNT_LOCKED", "Too many failed attempts; try again later")
	ErrEmailNotVerified       = kit.NewError(403, "EMAIL_NOT_VERIFIED", "Verify your email address before you sign in")
)

var (
	errUnknownRefreshToken = kit.ErrNotFound.WithMessage("Refresh token not found")
	errCannotCheckFactor   = ErrMFARequired.WithMessage("This account has a second factor, which this server cannot check")
	errUnknownSession      = kit.ErrNotFound.WithMessage("There is no such session")
)

// SignInErrors lists what a route that ends in a sign-in may answer with, and more.
func SignInErrors(more ...*kit.Error) []*kit.Error {
	return append([]*kit.Error{
		ErrInvalidCredentials, ErrMFARequired, ErrAccountLocked, ErrAccountDisabled, ErrEmailNotVerified, tenant.ErrDisabled, kit.ErrRefused,
	}, more...)
}
