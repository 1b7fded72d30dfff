package kit

import (
	"time"

	"github.com/latchkey/latchkey/internal/catalogue"
)

// Error is an error that a client may see. It has a stable code, a message that is safe to show, and a cause
// that is only logged. Any other error reaches the client as INTERNAL.
type Error struct {
	Status     int // the HTTP status that carries it
	Code       string
	Message    string
	Details    []Detail
	RetryAfter time.Duration
	// MFAToken is the challenge that comes with MFA_REQUIRED. It is not part of the error's text.
	MFAToken string
	// MFAMethod is "passkey" if that challenge must be completed with a passkey instead of a code.
	MFAMethod string
	// ResetToken is the token that comes with PASSWORD_CHANGE_REQUIRED. It is not part of the error's text either.
	ResetToken string
	// Wording is the translatable text that end users' pages show instead of Message. See [Error.Saying].
	Wording catalogue.Wording
	// DetailWordings holds the translatable text of each entry of Details that has one.
	DetailWordings map[Detail]catalogue.Wording
	// Fields names the form fields next to which a page may show the error. See [Error.Beside].
	Fields []string

	reasons map[Detail]Reason
	cause   error
}

// These are the errors that any module may return. Modules also declare their own. Compare them with errors.Is, and never modify one in place.
var (
	ErrValidation     = NewError(400, "VALIDATION_ERROR", "The request is not valid").Saying("error.validation")
	ErrTokenInvalid   = NewError(400, "TOKEN_INVALID", "This link or code is not valid").Saying("error.token_invalid")
	ErrTokenExpired   = NewError(400, "TOKEN_EXPIRED", "This link or code has expired").Saying("error.token_expired")
	ErrTokenUsed      = NewError(400, "TOKEN_USED", "This link or code has already been used").Saying("error.token_used")
	ErrUnauthorized   = NewError(401, "UNAUTHORIZED", "Send an access token in the header Authorization: Bearer <token>").Saying("error.unauthorized")
	ErrForbidden      = NewError(403, "INSUFFICIENT_PERMISSIONS", "You do not have permission to do this").Saying("error.forbidden")
	ErrReauthRequired = NewError(403, "REAUTH_REQUIRED", "This action needs re-authentication: get a token from POST /apis/v1/auth/reauth and send it as X-Reauth-Token").Saying("error.reauth_required")
	ErrTenantMismatch = NewError(403, "TENANT_MISMATCH", "The token belongs to another tenant").Saying("error.tenant_mismatch")
	ErrRefused        = NewError(403, "REFUSED", "The application does not allow this").Saying("error.refused")
	ErrNotFound       = NewError(404, "NOT_FOUND", "Not found").Saying("error.not_found")
	ErrRateLimited    = NewError(429, "RATE_LIMITED", "Too many requests; try again later").Saying("error.rate_limited")
	ErrInternal       = NewError(500, "INTERNAL", "Something went wrong on the server").Saying("error.internal")
	ErrUnavailable    = NewError(503, "UNAVAILABLE", "The service is unavailable; try again shortly").Saying("error.unavailable").WithRetryAfter(time.Second)
)

// NewError declares an error.
func NewError(status int, code, message string) *Error {
	return &Error{Status: status, Code: code, Message: message}
}

// Refuse returns the error with which a hook vetoes an action. The client sees the message.
func Refuse(message string) error { return ErrRefused.WithMessage(message) }

// Error returns the message and the cause.
func (e *Error) Error() string {
	if e.cause != nil {
		return e.Message + ": " + e.cause.Error()
	}
	return e.Message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.cause }

// Is matches an Error of the same status and code, whatever its message.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other.Status == e.Status && other.Code == e.Code
}

// WithMessage returns a copy with another message, which pages show too.
func (e *Error) WithMessage(message string) *Error {
	c := *e
	c.Message, c.Wording = message, catalogue.Wording{}
	return &c
}

// Saying returns a copy that end users' pages show as the message id from [Messages]. That message is a whole sentence, and
// pairs holds the names and values of its placeholders. The API still returns Message.
func (e *Error) Saying(id string, pairs ...any) *Error {
	c := *e
	c.Wording = catalogue.Wording{ID: id, Pairs: pairs, For: e.Message}
	return &c
}

// Beside returns a copy that a page shows beside one of these fields, if its form has any of them.
func (e *Error) Beside(fields ...string) *Error {
	c := *e
	c.Fields = fields
	return &c
}

// WithCause returns a copy that wraps cause.
func (e *Error) WithCause(cause error) *Error {
	c := *e
	c.cause = cause
	return &c
}

// WithRetryAfter returns a copy that tells the client how long to wait.
func (e *Error) WithRetryAfter(wait time.Duration) *Error {
	c := *e
	c.RetryAfter = wait
	return &c
}
