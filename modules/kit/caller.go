package kit

import (
	"context"
	"net/netip"
	"time"

	"github.com/google/uuid"

	"github.com/latchkey/latchkey/internal/permission"
)

// DefaultTenant is "default", the tenant that always exists, and the only one from which
// other tenants are managed.
const DefaultTenant = permission.DefaultTenant

const freshFor = 15 * time.Minute

// Principal is a signed-in user as of this request: roles and permissions are
// the current ones, not those in the token.
type Principal struct {
	TenantID    string
	UserID      string
	SessionID   string
	Email       string
	Roles       []string
	Permissions []string
	// EmailVerified is true where Email has been shown to be the user's. The word of a provider without trust_email does not show it.
	EmailVerified bool
	// AuthenticatedAt is when the user last proved a credential. Under auth.strict_reauth
	// it is zero for a Bearer token that comes without X-Reauth-Token.
	AuthenticatedAt time.Time
	// AccessKeyID is set where a program opened the session with an access key.
	AccessKeyID string
	// ClientID is set where the token is that of a first-party OpenID Connect client.
	ClientID string
	// ImpersonatorID is the administrator who is acting as this user, if one is.
	ImpersonatorID string
	// Strict is true under auth.strict_reauth, and always in the console. The managers
	// then ask for re-authentication before more changes.
	Strict bool
}

// Can reports whether the user may use a permission.
func (p *Principal) Can(code string) bool {
	return permission.GrantedIn(p.TenantID, p.Permissions, code)
}

// Require returns ErrForbidden unless the user may use a permission.
func (p *Principal) Require(code string) error {
	if !p.Can(code) {
		return ErrForbidden.WithMessage("This needs the permission "+code).Saying("error.permission_needed", "Permission", code)
	}
	return nil
}

// RequireAll returns ErrForbidden unless the user holds every one of grants.
// It is the rule against escalation: nobody gives away, or takes charge of,
// more than they have. A nil Principal is the application itself, and passes.
func (p *Principal) RequireAll(grants []string) error {
	for _, grant := range grants {
		if p != nil && !permission.Granted(p.Permissions, grant) {
			return ErrForbidden.WithMessage("This concerns the permission "+grant+", which you do not hold").
				Saying("error.permission_not_held", "Permission", grant)
		}
	}
	return nil
}

// Fresh reports whether the user proved a credential in the 15 minutes before now. An access key, a client's token or an impersonator never is.
func (p *Principal) Fresh(now time.Time) bool {
	return p.AccessKeyID == "" && p.ClientID == "" && p.ImpersonatorID == "" && now.Sub(p.AuthenticatedAt) <= freshFor
}

// Caller says where a piece of work came from. It is zero for the command line
// and for the application's own code.
type Caller struct {
	RequestID string
	IP        netip.Addr
	UserAgent string
	// Languages are those that the caller reads, as Accept-Language lists them.
	Languages string
	// Principal is nil unless a guard has let the request in.
	Principal *Principal
}

// Address returns the IP address as text, or "" where there is none.
func (c Caller) Address() string {
	if !c.IP.IsValid() {
		return ""
	}
	return c.IP.String()
}

// Network returns what counts as one caller: an IPv4 address, or the /64 within
// which an IPv6 device changes its address at will.
func (c Caller) Network() netip.Prefix {
	network, _ := c.IP.Prefix(min(c.IP.BitLen(), 64))
	return network
}

type callerKey struct{}

// WithCaller returns a context whose work is done on behalf of caller.
func WithCaller(ctx context.Context, caller Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

// CallerFrom returns the context's caller.
func CallerFrom(ctx context.Context) Caller {
	caller, _ := ctx.Value(callerKey{}).(Caller)
	return caller
}

// NewID returns a UUIDv7. It orders by time and is not a secret.
func NewID() string { return uuid.Must(uuid.NewV7()).String() }
