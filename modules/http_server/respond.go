package http_server

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// ErrTenantRequired refuses a request without X-Tenant-ID under tenant.require_header.
var ErrTenantRequired = kit.NewError(http.StatusBadRequest, "TENANT_REQUIRED", "Name the tenant in the header X-Tenant-ID").Saying("error.tenant_required")

var (
	errNoRoute         = kit.ErrNotFound.WithMessage("There is no such route")
	errNoMethod        = kit.NewError(http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED", "This route does not take that method")
	errHeadersTooLarge = kit.NewError(http.StatusRequestHeaderFieldsTooLarge, "HEADERS_TOO_LARGE", "The request headers are larger than 32 KiB")
)

// ErrorResponse is the body of every error.
type ErrorResponse struct {
	Error      string       `json:"error" doc:"A description of the error in English. Its wording may change."`
	Code       string       `json:"code" doc:"A stable code that identifies the error. Use this in programs."`
	RequestID  string       `json:"request_id" doc:"The id of the request, which also appears in the server's log."`
	Details    []kit.Detail `json:"details,omitempty"`
	RetryAfter int64        `json:"retry_after,omitempty" doc:"The number of seconds to wait before trying again."`
	MFAToken   string       `json:"mfa_token,omitempty" doc:"With MFA_REQUIRED, the token to send together with the second factor. With MFA_SETUP_REQUIRED, the Bearer token for setting up a second factor."`
	MFAMethod  string       `json:"mfa_method,omitempty" doc:"With MFA_REQUIRED, this is passkey if the sign-in must be completed at /auth/passkey/finish instead of with a code."`
	ResetToken string       `json:"reset_token,omitempty" doc:"With PASSWORD_CHANGE_REQUIRED, the token to send to /auth/password/reset."`
}

// errorResponse is ErrorResponse as it is sent, with the reason of each detail.
type errorResponse struct {
	ErrorResponse
	Details []detail `json:"details,omitempty" doc:"One entry for each invalid field."`
}

type detail struct {
	Field   string     `json:"field" doc:"The name of the field, parameter or header. A nested field is written with a dot, as in admin.email."`
	Code    string     `json:"code" doc:"The code that the error would have if this were the only invalid field."`
	Reason  kit.Reason `json:"reason" doc:"A stable name for the problem: required, invalid, too_short, too_long, too_small, too_large, taken, unknown, not_allowed, mismatch, unchanged, too_simple, too_common, too_similar or breached. Treat any other value as invalid."`
	Message string     `json:"message" doc:"A description of the problem in English."`
}

func (m *HTTPServer) send(c *gin.Context, status int, body any) {
	if raw, ok := body.(Raw); ok {
		maps.Copy(c.Writer.Header(), raw.Header)
		kind := raw.Header.Get("Content-Type")
		if status = cmp.Or(raw.Status, status); status >= http.StatusMultipleChoices && !strings.HasPrefix(kind, "text/html") {
			protectData(c, status)
		}
		c.Data(status, kind, raw.Body)
		return
	}
	if err := json.NewEncoder(jsonAnswer{c, status}).Encode(body); err != nil {
		m.fail(c, err)
	}
}

// jsonAnswer writes the response. A json.Encoder writes only once, from its own buffer, after encoding has succeeded.
type jsonAnswer struct {
	c      *gin.Context
	status int
}

func (a jsonAnswer) Write(data []byte) (int, error) {
	protectData(a.c, a.status)
	if header := a.c.Writer.Header(); len(header["Content-Type"]) == 0 {
		header["Content-Type"] = jsonType
	}
	a.c.Data(a.status, jsonType[0], data)
	return len(data), nil
}

var encoders = sync.Pool{New: func() any { return new(traffic.JSON) }}

func (m *HTTPServer) sendEncoded(c *gin.Context, status int, body traffic.SelfEncoder) {
	j := encoders.Get().(*traffic.JSON)
	defer encoders.Put(j)
	*j = traffic.JSON{Bytes: j.Bytes[:0]}
	if body.WriteJSON(j); j.Err != nil {
		m.fail(c, j.Err)
		return
	}
	j.Raw("\n")
	_, _ = jsonAnswer{c, status}.Write(j.Bytes) // It never fails.
}

// maxLoggedError leaves room for a panic's stack trace. A limit is needed because an error may quote a request, whose length the client controls.
const maxLoggedError = 8 << 10

func clip(text string, length int) string {
	return strings.ToValidUTF8(text[:min(len(text), length)], "")
}

// fail is the only place where an error becomes a response.
func (m *HTTPServer) fail(c *gin.Context, err error) {
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok {
		refusal = kit.ErrInternal
	}
	body := errorResponse{ErrorResponse: ErrorResponse{
		Error: refusal.Message, Code: refusal.Code, MFAToken: refusal.MFAToken, MFAMethod: refusal.MFAMethod, ResetToken: refusal.ResetToken,
		RequestID:  kit.CallerFrom(c.Request.Context()).RequestID,
		RetryAfter: int64((refusal.RetryAfter + time.Second - 1) / time.Second),
	}}
	for _, bad := range kit.FieldErrorsOf(refusal) {
		body.Details = append(body.Details, detail{Field: bad.Field, Code: bad.Code, Reason: bad.Reason, Message: bad.Message})
	}
	// A failure that is caused by the client disconnecting is not worth logging.
	if refusal.Status >= http.StatusInternalServerError && (!ok || c.Request.Context().Err() == nil) {
		m.Logger().Error("A request failed", zap.String("request_id", body.RequestID), zap.String("route", m.routeOf(c)), zap.String("error", clip(err.Error(), maxLoggedError)))
	}
	c.Abort()
	c.Set(errorCodeKey{}, refusal.Code)
	if c.Writer.Written() {
		return
	}
	c.Header("Cache-Control", "no-store")
	if body.RetryAfter > 0 {
		c.Header("Retry-After", strconv.FormatInt(body.RetryAfter, 10))
	}
	if refusal.Status == http.StatusUnauthorized {
		c.Header("WWW-Authenticate", challenge(refusal))
	}
	if page, ok := c.Get(errorPageKey{}); ok {
		e := page.(*endpoint)
		m.send(c, refusal.Status, e.ErrorPage(&Call{gin: c, cookie: e.Cookie, Principal: PrincipalOf(c)}, refusal))
		return
	}
	m.send(c, refusal.Status, body)
}

type (
	errorPageKey struct{}
	errorCodeKey struct{}
	quietKey     struct{}
)

// challenge follows RFC 6750, which names an error only where a token was sent and refused.
func challenge(refusal *kit.Error) string {
	if traffic.RefusedToken.Of(refusal) {
		return `Bearer realm="latchkey", error="invalid_token"`
	}
	return `Bearer realm="latchkey"`
}
