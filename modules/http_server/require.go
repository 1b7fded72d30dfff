package http_server

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

// AnyTenant makes [HTTPServer.RequireIn] admit the users of every tenant.
const AnyTenant = "*"

// Require is [HTTPServer.RequireIn] for the default tenant.
func (m *HTTPServer) Require(access Access) gin.HandlerFunc {
	return m.RequireIn(kit.DefaultTenant, access)
}

// RequireIn returns Gin middleware that lets a request through only if it comes from a user of the tenant
// who meets access. Otherwise it responds in the API's error format.
//
// Each tenant has an administrator who has every permission, so a handler behind [AnyTenant] must restrict itself to the data of the
// principal's tenant. Like Gin's own route declarations, RequireIn panics on an invalid rule.
func (m *HTTPServer) RequireIn(tenantID string, access Access) gin.HandlerFunc {
	m.mustBeRule(tenantID, access)
	return func(c *gin.Context) { m.pass(c, tenantID, access, c.Param("id")) }
}

// RequireHTTP is [HTTPServer.RequireHTTPIn] for the default tenant.
func (m *HTTPServer) RequireHTTP(access Access) func(http.Handler) http.Handler {
	return m.RequireHTTPIn(kit.DefaultTenant, access)
}

// RequireHTTPIn is [HTTPServer.RequireIn] as net/http middleware. The handler behind it gets the
// server's own ResponseWriter, and finds the user in kit.CallerFrom(r.Context()).Principal.
//
// [SelfOr] reads r.PathValue("id"). Where the router has not set it, only the permission admits.
func (m *HTTPServer) RequireHTTPIn(tenantID string, access Access) func(http.Handler) http.Handler {
	m.mustBeRule(tenantID, access)
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			// This is the only way to get a Gin context that sends nothing unless it is written to.
			c := gin.CreateTestContextOnly(w, m.closed)
			if c.Request = r; m.pass(c, tenantID, access, r.PathValue("id")) {
				next.ServeHTTP(w, c.Request)
			}
		})
	}
}

func (m *HTTPServer) mustBeRule(tenantID string, access Access) {
	err := m.checkAccess(access)
	if access == Public {
		err = errors.New("a public handler needs no middleware")
	} else if tenantID != AnyTenant && ident.CheckTenantID(tenantID) != nil {
		err = fmt.Errorf("%q is not a valid tenant id", tenantID)
	}
	if err != nil {
		panic("http_server.Require: " + err.Error())
	}
}

// pass reports whether a request, whose path has this id, may proceed. If not, it has already sent the error response.
func (m *HTTPServer) pass(c *gin.Context, tenantID string, access Access, id string) bool {
	defer m.survivePanic(c)
	if kit.CallerFrom(c.Request.Context()).RequestID == "" {
		m.identifyCaller(c)
	}
	if m.Params().Mount != nil {
		if !m.door.enter() {
			m.refuseClosed(c)
			return false
		}
		defer m.door.leave()
	}
	call := &Call{gin: c}
	err := m.Identify(call)
	if err == nil && tenantID != AnyTenant && tenantID != call.TenantID {
		err = kit.ErrTenantMismatch
	}
	if err == nil {
		err = m.authorize(call.Principal, access, id)
	}
	if err != nil {
		m.fail(c, err)
	}
	return err == nil
}

// PrincipalOf returns the user that [HTTPServer.Require] has authenticated, or nil.
func PrincipalOf(c *gin.Context) *kit.Principal { return kit.CallerFrom(c.Request.Context()).Principal }
