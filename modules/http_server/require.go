package http_server

import (
	"errors"
	"fmt"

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

// RequireIn returns Gin middleware that lets a request through only if a user of
// the tenant meets access, and otherwise answers in the API's error format.
//
// Each tenant has an administrator who holds every permission, so a handler behind
// [AnyTenant] must keep to the data of the principal's tenant. Like Gin's own
// route declarations, RequireIn panics on a rule that cannot work.
func (m *HTTPServer) RequireIn(tenantID string, access Access) gin.HandlerFunc {
	err := m.checkAccess(access)
	if access == Public {
		err = errors.New("a public handler needs no middleware")
	} else if tenantID != AnyTenant && ident.CheckTenantID(tenantID) != nil {
		err = fmt.Errorf("%q is no tenant's id", tenantID)
	}
	if err != nil {
		panic("http_server.Require: " + err.Error())
	}
	return func(c *gin.Context) {
		if kit.CallerFrom(c.Request.Context()).RequestID == "" {
			m.identifyCaller(c)
		}
		if m.requireOpen(c); c.IsAborted() {
			return
		}
		call := &Call{gin: c}
		err := m.Identify(call)
		if err == nil && tenantID != AnyTenant && tenantID != call.TenantID {
			err = kit.ErrTenantMismatch
		}
		if err == nil {
			err = m.authorize(call.Principal, access, c.Param("id"))
		}
		if err != nil {
			m.fail(c, err)
		}
	}
}

// PrincipalOf returns the user whom [HTTPServer.Require] has let in, or nil.
func PrincipalOf(c *gin.Context) *kit.Principal { return kit.CallerFrom(c.Request.Context()).Principal }
