package verify

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
)

// apiError is an unsuccessful response. One without a Code comes from a proxy and not from Latchkey.
type apiError struct {
	what       string
	status     int
	Message    string `json:"error"`
	Code       string `json:"code"`
	RetryAfter int32  `json:"retry_after"`
}

// strangersAnswer is for a 200 with the wrong body, such as a maintenance page.
func strangersAnswer(what string) error { return &apiError{what: what, status: http.StatusOK} }

func (e *apiError) Error() string {
	text := fmt.Sprintf("%s answered %d", e.what, e.status)
	switch {
	case e.Code != "":
		text += fmt.Sprintf(" %.50s: %.300s", e.Code, e.Message)
	case e.status == http.StatusOK:
		text += " with a body that is not Latchkey's"
	}
	if e.status == http.StatusNotFound || e.status/100 == 3 {
		text += "; check the URL, and that the server has the modules access_key and revocation"
	}
	return text
}

func hasStatus(err error, status int) bool {
	answered, ok := errors.AsType[*apiError](err)
	return ok && answered.status == status
}

// silenceError is a request that got no response.
type silenceError struct{ error }

func (e silenceError) Unwrap() error { return e.error }

// silenceIfLate treats it as no response if waiting for another request exceeded one of this package's own time limits.
func silenceIfLate(ctx context.Context, err error) error {
	if errors.Is(err, ctx.Err()) {
		return silenceError{err}
	}
	return err
}

func neverLeft(err error) bool {
	failed, ok := errors.AsType[*net.OpError](err)
	return ok && failed.Op == "dial"
}

// isDown reports whether a server did not respond, or responded with 5xx.
func isDown(err error) bool {
	_, silent := errors.AsType[silenceError](err)
	answered, ok := errors.AsType[*apiError](err)
	return silent || ok && answered.status >= http.StatusInternalServerError
}

// isOutage distinguishes an unreachable Latchkey from one that has refused. A proxy that cannot reach it may return any status.
func isOutage(err error) bool {
	answered, ok := errors.AsType[*apiError](err)
	return isDown(err) || ok && answered.Code == ""
}

// kindOf is the same for errors that are not worth logging twice.
func kindOf(err error) string {
	if isOutage(err) {
		return "outage"
	}
	return err.Error()
}
