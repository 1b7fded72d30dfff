package http_server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	tenantHeader = "X-Tenant-ID"
	reauthHeader = "X-Reauth-Token"
)

var tenantKey = http.CanonicalHeaderKey(tenantHeader)

// Guard checks access tokens. The auth module supplies it.
type Guard interface {
	// Authenticate returns the user of a token whose session, account and tenant are all active.
	Authenticate(ctx context.Context, accessToken string) (*kit.Principal, error)
	// AuthenticateCookie is Authenticate for the value of a browser's session cookie.
	AuthenticateCookie(ctx context.Context, value string) (*kit.Principal, error)
	// AllowsQueryToken reports whether GET and HEAD may carry ?access_token=.
	AllowsQueryToken() bool
	// Errors lists what Authenticate may return.
	Errors() []*kit.Error
}

// reauthGuard is a Guard that also reads X-Reauth-Token.
type reauthGuard interface {
	// AcceptReauth makes p fresh if the token is valid for its session. It ignores any other token.
	AcceptReauth(ctx context.Context, p *kit.Principal, token string) error
}

// setUpGuard is a Guard that also knows the tokens of users who must set up a second factor.
type setUpGuard interface {
	AuthenticateSetUp(ctx context.Context, token string) (*kit.Principal, error)
}

// Tenants checks the tenant of a request that has no token. The tenant module supplies it.
type Tenants interface {
	// CheckActive returns an error unless the tenant exists and is active.
	CheckActive(ctx context.Context, tenantID string) error
	// HeaderRequired reports whether every request must have X-Tenant-ID.
	HeaderRequired() bool
	// Errors lists what CheckActive may return.
	Errors() []*kit.Error
}

// Access says who may call a route.
type Access string

// The rules that need no permission.
const (
	// Public is anybody.
	Public Access = "public"
	// SignedIn is anybody with a valid access token.
	SignedIn Access = "user"
	// Fresh is a signed-in user who authenticated in the last 15 minutes.
	Fresh Access = "fresh"
)

const (
	permissionPrefix = "permission "
	selfPrefix       = "self or "
)

// Permission returns the rule that admits signed-in users who have the permission code.
func Permission(code string) Access { return Access(permissionPrefix + code) }

// SelfOr returns the rule that admits the user whose id is the path's :id, and users who have the permission code.
func SelfOr(code string) Access { return selfPrefix + Permission(code) }

// Permission returns the permission that the rule asks for, if it asks for one.
func (a Access) Permission() (code string, ok bool) {
	return strings.CutPrefix(strings.TrimPrefix(string(a), selfPrefix), permissionPrefix)
}

func (m *HTTPServer) checkAccess(access Access) error {
	code, named := access.Permission()
	switch {
	case access == Public:
		return nil
	case named && permission.Check(code) != nil:
		return fmt.Errorf("its permission %w", permission.Check(code))
	case !named && access != SignedIn && access != Fresh:
		return errors.New("it has no access rule; set Access to Public, SignedIn, Fresh or Permission(code)")
	case m.Params().Guard == nil:
		return errors.New(`it needs a signed-in user; add auth.Module("auth")`)
	}
	return nil
}

// Call is a request that has passed the route's access rule.
type Call struct {
	// TenantID is the tenant to act in. On a public route with OwnTenant it is
	// only what X-Tenant-ID says, unchecked, and may be empty.
	TenantID string
	// Principal is nil on a public route.
	Principal *kit.Principal

	gin            *gin.Context
	cookie, setsUp bool
}

// Context returns the request's context, which carries its [kit.Caller].
func (c *Call) Context() context.Context { return c.gin.Request.Context() }

// Request returns the request, whose body has been read if the route takes one.
func (c *Call) Request() *http.Request { return c.gin.Request }

// Header returns the response's headers.
func (c *Call) Header() http.Header { return c.gin.Writer.Header() }

// Bearer returns the token in the Authorization header, unchecked, or "".
func (c *Call) Bearer() string {
	token, _ := bearer.Token(firstOf(c.gin, "Authorization"))
	return token
}

// RequireTenantHeader enforces tenant.require_header. The handler of an OwnTenant route calls it when nothing else in the request names the tenant.
func (m *HTTPServer) RequireTenantHeader(call *Call) error {
	if tenants := m.Params().Tenants; tenants != nil && tenants.HeaderRequired() && call.gin.GetHeader(tenantHeader) == "" {
		return ErrTenantRequired
	}
	return nil
}

// Identify authenticates the Bearer token of a request to a public route, as the guard would on any other route.
func (m *HTTPServer) Identify(call *Call) error {
	if err := m.authenticate(call); err != nil {
		return err
	}
	if named := call.gin.GetHeader(tenantHeader); named != "" && named != call.TenantID {
		return kit.ErrTenantMismatch
	}
	return nil
}

func (m *HTTPServer) admit(c *gin.Context, e *endpoint) (*Call, error) {
	call := &Call{gin: c, cookie: e.Cookie, setsUp: e.setsUp}
	if e.Access != Public {
		if err := m.authenticate(call); err != nil {
			return nil, err
		}
	}
	if !e.atRoot() {
		if err := m.resolveTenant(call, e); err != nil {
			return nil, err
		}
	}
	return call, m.authorize(call.Principal, e.Access, e.pathValues(c.Request.URL).Get("id"))
}

// authorize applies a rule to the user of a request whose path has this :id.
func (m *HTTPServer) authorize(p *kit.Principal, access Access, id string) error {
	if strings.HasPrefix(string(access), selfPrefix) && id == p.UserID {
		return nil
	}
	if code, named := access.Permission(); named {
		return p.Require(code)
	}
	if access == Fresh && !p.Fresh(m.Now()) {
		return kit.ErrReauthRequired
	}
	return nil
}

func (m *HTTPServer) authenticate(call *Call) (err error) {
	guard, request := m.Params().Guard, call.gin.Request
	token := call.Bearer()
	if token == "" && guard.AllowsQueryToken() && (request.Method == http.MethodGet || request.Method == http.MethodHead) {
		token = request.URL.Query().Get("access_token")
	}
	if call.Principal, err = m.identify(call, token); err != nil {
		return err
	}
	if proof := request.Header[reauthHeader]; len(proof) == 1 {
		if guard, ok := guard.(reauthGuard); ok {
			if err := guard.AcceptReauth(call.Context(), call.Principal, proof[0]); err != nil {
				return err
			}
		}
	}
	call.TenantID = call.Principal.TenantID
	caller := kit.CallerFrom(call.Context())
	caller.Principal = call.Principal
	call.gin.Request = request.WithContext(kit.WithCaller(call.Context(), caller))
	return nil
}

func (m *HTTPServer) resolveTenant(call *Call, e *endpoint) error {
	// Two headers joined by a comma are never a valid tenant id, so neither of them wins.
	named := strings.Join(call.gin.Request.Header[tenantKey], ",")
	// A proxy that checks a token can pass a 403 on to the visitor, but turns a 400 into a 500.
	if named != "" && (call.Principal == nil || !e.OwnTenant) {
		if err := ident.CheckTenantID(named); err != nil {
			return bind.Invalid(tenantHeader, err)
		}
	}
	if !e.OwnTenant {
		if err := m.RequireTenantHeader(call); err != nil {
			return err
		}
	}
	switch {
	case call.Principal != nil:
		if named != "" && named != call.TenantID {
			return kit.ErrTenantMismatch
		}
	case e.OwnTenant:
		call.TenantID = named
	default:
		call.TenantID = cmp.Or(named, kit.DefaultTenant)
		if tenants := m.Params().Tenants; tenants != nil {
			return tenants.CheckActive(call.Context(), call.TenantID)
		}
	}
	return nil
}
