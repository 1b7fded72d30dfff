package auth_apis

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	userIDHeader = "X-User-Id"
	emailHeader  = "X-User-Email"
	rolesHeader  = "X-User-Roles"
	tenantHeader = "X-Tenant-ID"
)

type verifyRequest struct {
	Permissions []string `query:"permission" doc:"A permission that the user must hold; may be repeated"`
	TenantID    string   `query:"tenant_id" doc:"The tenant that the token must belong to: default unless given, * for any"`
}

// verify takes the tenant from the query, which the proxy writes, and never
// from X-Tenant-ID, which the proxy passes on from the client.
func (m *AuthAPIs) verify(call *http_server.Call, request *verifyRequest) (http_server.Message, error) {
	p := call.Principal
	if want := cmp.Or(request.TenantID, kit.DefaultTenant); want != "*" && want != p.TenantID {
		return http_server.Message{}, kit.ErrTenantMismatch
	}
	// A proxy whose variable came out empty meant to ask for something.
	if request.Permissions != nil && len(request.Permissions) == 0 {
		return http_server.Message{}, kit.Invalid("permission", "must not be empty")
	}
	for _, code := range request.Permissions {
		if err := permission.Check(code); err != nil {
			return http_server.Message{}, kit.Invalid("permission", err.Error())
		}
		if err := p.Require(code); err != nil {
			return http_server.Message{}, err
		}
	}
	header := call.Header()
	header.Set(userIDHeader, p.UserID)
	header.Set(emailHeader, p.Email)
	header.Set(rolesHeader, strings.Join(p.Roles, ","))
	header.Set(tenantHeader, p.TenantID)
	return http_server.Message{Message: "The token is valid"}, nil
}

type keySetResponse struct {
	Keys []auth.JWK `json:"keys"`
}

func (m *AuthAPIs) keySet(call *http_server.Call, _ *http_server.Empty) (keySetResponse, error) {
	keys, maxAge, err := m.Params().Auth.PublicKeys(call.Context())
	call.Header().Set("Cache-Control", "public, max-age="+strconv.Itoa(int(maxAge.Seconds())))
	return keySetResponse{Keys: keys}, err
}
