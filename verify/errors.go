package verify

import (
	"errors"
	"net/http"
)

// Every error from [Verifier.Verify] matches one of these with [errors.Is]. Its text gives more detail, and never contains the token.
var (
	// ErrInvalidToken is a token that is missing, forged, expired, revoked, or meant for another tenant or audience.
	ErrInvalidToken = errors.New("verify: the access token is not valid")
	// ErrUnavailable means that Latchkey could not be reached, so the token may or may not be valid.
	ErrUnavailable = errors.New("verify: Latchkey is unavailable")
)

// refusal has the status and the code that Latchkey's own API would use, and a message that is safe to show.
type refusal struct {
	status        int
	code, message string
	cause         error
}

func invalid(message string) *refusal {
	return &refusal{status: http.StatusUnauthorized, code: "TOKEN_INVALID", message: message}
}

var (
	errNoToken        = &refusal{status: http.StatusUnauthorized, code: "UNAUTHORIZED", message: "Send an access token in the Authorization header, after the word Bearer"}
	errExpired        = &refusal{status: http.StatusUnauthorized, code: "TOKEN_EXPIRED", message: "The access token has expired"}
	errForeign        = invalid("The access token is not valid")
	errOtherTenant    = invalid("The access token belongs to another tenant")
	errOtherAudience  = invalid("The access token was issued for another audience")
	errRevoked        = invalid("The access token has been revoked")
	errTenantDisabled = invalid("The tenant is disabled")
	errNoAnswer       = &refusal{status: http.StatusServiceUnavailable, code: "UNAVAILABLE", message: "The access token cannot be checked at the moment"}
)

func (r *refusal) because(cause error) *refusal {
	with := *r
	with.cause = cause
	return &with
}

func (r *refusal) Error() string {
	if r.cause != nil {
		return ErrUnavailable.Error() + ": " + r.cause.Error()
	}
	return "verify: " + r.message
}

func (r *refusal) Unwrap() error { return r.cause }

func (r *refusal) Is(target error) bool {
	return target == ErrInvalidToken && r.status == http.StatusUnauthorized || target == ErrUnavailable && r.status == http.StatusServiceUnavailable
}

// refusalFor converts an error into the response for the caller whose token was being checked.
func refusalFor(err error) *refusal {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r
	}
	// The access key belongs to the same tenant as every accepted token, so if that tenant is disabled for the key, it is for them too.
	if answered, ok := errors.AsType[*apiError](err); ok && answered.Code == "TENANT_DISABLED" {
		return errTenantDisabled
	}
	return errNoAnswer.because(err)
}
