package auth_apis

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	verifyPath = "/auth/verify"

	userIDHeader       = "X-User-Id"
	emailHeader        = "X-User-Email"
	verifiedHeader     = "X-User-Email-Verified"
	rolesHeader        = "X-User-Roles"
	impersonatorHeader = "X-Impersonator-Id"
	tenantHeader       = "X-Tenant-ID"
)

type verifyRequest struct {
	Permissions []string `query:"permission" doc:"A permission that the user must have. Repeat the parameter to require several."`
	TenantID    string   `query:"tenant_id" doc:"The tenant that the user must belong to, or * for any tenant. If you leave it out, only the tenant named default is accepted."`
}

var errVisitorsQuery = kit.ErrTenantMismatch.WithMessage(
	"The query is that of X-Forwarded-Uri, so it may be the visitor's, and cannot admit a tenant other than default")

// verify takes the tenant from the path or the query, which the proxy writes, and never
// from X-Tenant-ID, which the proxy passes on from the client.
func (m *AuthAPIs) verify(call *http_server.Call, request *verifyRequest) (http_server.Message, error) {
	p, r := call.Principal, call.Request()
	if _, rest, _ := strings.Cut(r.URL.Path, verifyPath); rest != "" {
		var err error
		if *request, err = ruleInPath(rest); err != nil {
			return http_server.Message{}, err
		}
	}
	if err := request.check(p); err != nil {
		return http_server.Message{}, err
	}
	// A query that the visitor may have written cannot widen access. Without it, only the default tenant is accepted.
	if p.TenantID != kit.DefaultTenant && traffic.MayBeVisitorsQuery(r) {
		return http_server.Message{}, errVisitorsQuery
	}
	// Each header is sent even when it is empty. A proxy may otherwise pass on one that the visitor forged.
	header := call.Header()
	header.Set(userIDHeader, p.UserID)
	header.Set(emailHeader, p.Email)
	header.Set(verifiedHeader, strconv.FormatBool(p.EmailVerified))
	header.Set(rolesHeader, strings.Join(p.Roles, ","))
	header.Set(tenantHeader, p.TenantID)
	header.Set(impersonatorHeader, p.ImpersonatorID)
	return http_server.Message{Message: "The token is valid"}, nil
}

func (r *verifyRequest) check(p *kit.Principal) error {
	if want := cmp.Or(r.TenantID, kit.DefaultTenant); want != http_server.AnyTenant && want != p.TenantID {
		return kit.ErrTenantMismatch
	}
	// An empty permission probably comes from an unset proxy variable, and must not count as no requirement.
	if r.Permissions != nil && len(r.Permissions) == 0 {
		return bind.Invalid("permission", kit.Because(kit.ReasonRequired, errors.New("must not be empty")))
	}
	for _, code := range r.Permissions {
		if err := permission.Check(code); err != nil {
			return kit.Invalid("permission", err.Error())
		}
		if err := p.Require(code); err != nil {
			return err
		}
	}
	return nil
}

var errBadRule = kit.ErrValidation.WithMessage(
	"Write the proxy's rule as in /auth/verify,tenant_id=acme,permission=wiki:read/ with a comma before each parameter and a slash after the last")

// ruleInPath reads what follows /auth/verify in a path: the proxy's parameters, each after
// a comma, and then the visitor's own path, which starts with a slash and is ignored.
//
// The parameters come before the first slash because the visitor writes everything after it.
// In a segment of their own, a visitor could supply them wherever the proxy gives none.
func ruleInPath(rest string) (rule verifyRequest, err error) {
	parameters, visited, closed := strings.Cut(rest, "/")
	if parameters == "" {
		// An operator who typed a slash instead of the comma must not end up with no rule at all.
		if visited = strings.TrimLeft(visited, "/,"); strings.HasPrefix(visited, "tenant_id=") || strings.HasPrefix(visited, "permission=") {
			return rule, errBadRule
		}
		return rule, nil
	}
	for parameter := range strings.SplitSeq(parameters[1:], ",") {
		switch name, value, _ := strings.Cut(parameter, "="); {
		case !closed || value == "":
			return rule, errBadRule
		case name == "permission":
			rule.Permissions = append(rule.Permissions, value)
		case name == "tenant_id" && rule.TenantID == "":
			rule.TenantID = value
		default:
			return rule, errBadRule
		}
	}
	return rule, nil
}
