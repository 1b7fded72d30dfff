package http_server

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	requestIDHeader = "X-Request-Id"
	maxHeaderBytes  = 32 << 10
	maxUserAgent    = 512
)

var requestIDPattern = lazy.Regexp(`^[A-Za-z0-9._:=-]{1,128}$`)

// begin wraps every request. It identifies the caller, recovers from panics and writes the access log.
func (m *HTTPServer) begin(c *gin.Context) {
	began := time.Now()
	m.identifyCaller(c)
	m.noticeUntrustedProxy(c.Request)
	c.Writer.Header()["X-Content-Type-Options"] = noSniffing
	if m.hsts != nil {
		c.Writer.Header()["Strict-Transport-Security"] = m.hsts
	}

	if m.settings.AccessLog {
		defer m.logAccess(c, began)
	}
	if m.hooks.Observer != nil {
		defer func() {
			m.hooks.Observer(traffic.Exchange{Method: methodOf(c), Route: m.routeOf(c), Status: c.Writer.Status(), Code: c.GetString(errorCodeKey{}), Took: time.Since(began)})
		}()
	}
	defer m.survivePanic(c)
	c.Next()
}

func (m *HTTPServer) identifyCaller(c *gin.Context) {
	caller := kit.Caller{
		RequestID: firstOf(c, requestIDHeader),
		IP:        m.proxies.client(c.Request),
		UserAgent: clip(firstOf(c, "User-Agent"), maxUserAgent),
		Languages: clip(firstOf(c, "Accept-Language"), catalogue.MaxList),
	}
	if caller.RequestID == "" || !requestIDPattern().MatchString(caller.RequestID) {
		caller.RequestID = kit.NewID()
	}
	c.Request = c.Request.WithContext(kit.WithCaller(c.Request.Context(), caller))
	c.Writer.Header()[requestIDHeader] = []string{caller.RequestID}
}

func (m *HTTPServer) survivePanic(c *gin.Context) {
	value := recover()
	if value == nil {
		return
	}
	err, _ := value.(error)
	if errors.Is(err, http.ErrAbortHandler) {
		panic(value)
	}
	// Only the runtime's own panic messages are known to contain nothing from the request.
	what := fmt.Sprintf("a value of type %T", value)
	if fault, ok := errors.AsType[runtime.Error](err); ok {
		what = fault.Error()
	}
	m.fail(c, fmt.Errorf("panic: %s\n%s", what, debug.Stack()))
}

var standardMethods = []string{
	http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch,
	http.MethodDelete, http.MethodOptions, http.MethodConnect, http.MethodTrace,
}

// methodOf returns the method to log and count. A method that no route declares is arbitrary text from the client, so it becomes OTHER.
func methodOf(c *gin.Context) string {
	if c.FullPath() != "" || slices.Contains(standardMethods, c.Request.Method) {
		return c.Request.Method
	}
	return "OTHER"
}

// routeOf returns the pattern of a request's route, or "".
func (m *HTTPServer) routeOf(c *gin.Context) string {
	if m.forwardAuth.takes(c) {
		return m.forwardAuth.path + "/*"
	}
	return c.FullPath()
}

// noteCaller makes the access log name the signed-in caller, whichever user the handler has dealt with.
func noteCaller(c *gin.Context) {
	if p := PrincipalOf(c); p != nil {
		traffic.Note(c.Request.Context(), traffic.Attempt{TenantID: p.TenantID, UserID: p.UserID})
	}
}

// logAccess writes the route's pattern, since a path or a query may hold a token.
func (m *HTTPServer) logAccess(c *gin.Context, began time.Time) {
	route, status, level := m.routeOf(c), c.Writer.Status(), zap.InfoLevel
	if status == http.StatusOK && (route == healthPath || route == readyPath || c.GetBool(quietKey{})) {
		level = zap.DebugLevel
	}
	entry := m.Logger().Check(level, traffic.AccessLine)
	if entry == nil {
		return
	}
	caller := kit.CallerFrom(c.Request.Context())
	fields := append(make([]zap.Field, 0, 8),
		zap.String("method", methodOf(c)), zap.String("route", route), zap.Int("status", status),
		zap.Duration("took", time.Since(began)), zap.String("ip", caller.Address()), zap.String("request_id", caller.RequestID),
	)
	who, impersonator := traffic.Noted(c.Request.Context()), ""
	if p := caller.Principal; p != nil && who.UserID == "" {
		who.TenantID, who.UserID, who.ClientID = p.TenantID, p.UserID, cmp.Or(who.ClientID, p.ClientID)
	}
	if p := caller.Principal; p != nil && p.UserID == who.UserID {
		impersonator = p.ImpersonatorID
	}
	for _, known := range [...][2]string{
		{"code", cmp.Or(c.GetString(errorCodeKey{}), who.Code)}, {"tenant_id", who.TenantID}, {"user_id", who.UserID},
		{"client_id", who.ClientID}, {"impersonator_id", impersonator},
	} {
		if known[1] != "" {
			fields = append(fields, zap.String(known[0], known[1]))
		}
	}
	entry.Write(fields...)
}

func (m *HTTPServer) limitHeaders(c *gin.Context) {
	size := len(c.Request.RequestURI)
	for name, values := range c.Request.Header {
		for _, value := range values {
			size += len(name) + len(value) + len(": \r\n")
		}
	}
	if size > maxHeaderBytes {
		m.refuseStray(c, errHeadersTooLarge)
	}
}
