package oidc_provider

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// OAuth's errors. Their codes are in lower case, which tells them from Latchkey's own.
var (
	errInvalidRequest     = kit.NewError(400, "invalid_request", "")
	errInvalidClient      = kit.NewError(401, "invalid_client", "")
	errInvalidGrant       = kit.NewError(400, "invalid_grant", "")
	errInvalidScope       = kit.NewError(400, "invalid_scope", "")
	errInvalidTarget      = kit.NewError(400, "invalid_target", "")
	errUnauthorizedClient = kit.NewError(400, "unauthorized_client", "")
	errUnsupportedGrant   = kit.NewError(400, "unsupported_grant_type", "")
	errAccessDenied       = kit.NewError(400, "access_denied", "The user did not allow the request")

	errUnsupportedResponse = kit.NewError(400, "unsupported_response_type", "Only response_type=code is supported")
	errRequestObject       = kit.NewError(400, "request_not_supported", "Request objects are not supported; send plain parameters")
	errRequestURI          = kit.NewError(400, "request_uri_not_supported", "request_uri is not supported; send plain parameters")
	errRegistrationParam   = kit.NewError(400, "registration_not_supported", "The registration parameter is not supported")
	errLoginRequired       = kit.NewError(400, "login_required", "The user has to sign in")
	errConsentRequired     = kit.NewError(400, "consent_required", "The user has to allow this request")

	errPending  = kit.NewError(400, "authorization_pending", "The user has not answered yet")
	errSlowDown = kit.NewError(400, "slow_down", "The device polls too often; add five seconds to the interval")
	errExpired  = kit.NewError(400, "expired_token", "The device code has expired; ask for a new one")

	errInvalidToken      = kit.NewError(401, "invalid_token", "The token is not an access token from this provider's token endpoint")
	errInsufficientScope = kit.NewError(403, "insufficient_scope", "The access token lacks the scope openid")

	errInvalidRedirect = kit.NewError(400, "invalid_redirect_uri", "")
	errInvalidMetadata = kit.NewError(400, "invalid_client_metadata", "")
)

const wrongSecret = "The client secret is wrong" //nolint:gosec // It is a message.

var (
	// errGuessedSecret is invalid_client for a secret that is short enough for wrong guesses to be counted.
	errGuessedSecret = traffic.Means(traffic.WrongGuess, kit.NewError(401, "INVALID_CLIENT_SECRET", wrongSecret))
	errNoToken       = kit.ErrUnauthorized
)

func because(refusal *kit.Error, format string, args ...any) *kit.Error {
	return refusal.WithMessage(fmt.Sprintf(format, args...))
}

func isOAuthError(refusal *kit.Error) bool { return refusal.Code == strings.ToLower(refusal.Code) }

type oauthError struct {
	Error       string `json:"error"`
	Description string `json:"error_description"`
}

// inOAuthTerms converts an error to OAuth's form, including errors from outside the handler, such as a rate limit's.
func inOAuthTerms(refusal *kit.Error) oauthError {
	code := errInvalidRequest.Code
	switch {
	case isOAuthError(refusal):
		code = refusal.Code
	case errors.Is(refusal, errGuessedSecret):
		code = errInvalidClient.Code
	case errors.Is(refusal, kit.ErrUnavailable), errors.Is(refusal, kit.ErrRateLimited):
		code = "temporarily_unavailable"
	case refusal.Status >= http.StatusInternalServerError:
		code = "server_error"
	case refusal.Status == http.StatusForbidden:
		code = errAccessDenied.Code
	}
	// RFC 6749 allows only printable ASCII in a description, except the double quote and the backslash.
	return oauthError{code, strings.Map(func(r rune) rune {
		switch {
		case r == '"':
			return '\''
		case r < ' ' || r > '~' || r == '\\':
			return '?'
		}
		return r
	}, refusal.Message)}
}

var jsonHeader = http.Header{"Content-Type": {"application/json"}}

func answerJSON[Body any](body Body) (http_server.Raw, error) {
	data, err := json.Marshal(body)
	return http_server.Raw{Header: jsonHeader, Body: data}, err
}

// refuseProgram renders the errors of the endpoints that programs call.
func refuseProgram(call *http_server.Call, refusal *kit.Error) http_server.Raw {
	body := inOAuthTerms(refusal)
	_, _, basic := call.Request().BasicAuth()
	switch {
	case slices.Contains([]string{errInvalidToken.Code, errInsufficientScope.Code}, body.Error):
		call.Header().Set("WWW-Authenticate", `Bearer realm="latchkey", error="`+body.Error+`", error_description="`+body.Description+`"`)
	case body.Error == errInvalidClient.Code && basic:
		call.Header().Set("WWW-Authenticate", `Basic realm="latchkey"`)
	case body.Error == errInvalidClient.Code: // Libraries that see a challenge report it in place of the body's error.
		call.Header().Del("WWW-Authenticate")
	}
	answer, _ := answerJSON(body) // Two strings always encode.
	return answer
}
