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

// Principal is the signed-in user of a request. Its roles and permissions are the current ones, not those in the token.
type Principal struct {
	TenantID    string
	UserID      string
	SessionID   string
	Email       string
	Roles       []string
	Permissions []string
	// EmailVerified is true if the user has verified Email. Verification by a provider that lacks trust_email does not count.
	EmailVerified bool
	// AuthenticatedAt is when the user last presented a credential. Under auth.strict_reauth it is
	// zero for a Bearer token that is sent without X-Reauth-Token.
	AuthenticatedAt time.Time
	// AccessKeyID is set if a program opened the session with an access key.
	AccessKeyID string
	// ClientID is set if the token was issued to a first-party OpenID Connect client.
	ClientID string
	// ImpersonatorID is the id of the administrator who is impersonating this user, if any.
	ImpersonatorID string
	// Strict is true under auth.strict_reauth, and always in the console. More kinds of change then require re-authentication.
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

// RequireAll returns ErrForbidden unless the user has every one of grants. This prevents privilege escalation: nobody can grant or
// manage permissions that they lack. A nil Principal is the application itself, and always passes.
func (p *Principal) RequireAll(grants []string) error {
	for _, grant := range grants {
		if p != nil && !permission.Granted(p.Permissions, grant) {
			return ErrForbidden.WithMessage("This concerns the permission "+grant+", which you do not hold").
				Saying("error.permission_not_held", "Permission", grant)
		}
	}
	return nil
}

// Fresh reports whether the user authenticated in the 15 minutes before now. It is always false for an access key, a client's token and an impersonator.
func (p *Principal) Fresh(now time.Time) bool {
	return p.AccessKeyID == "" && p.ClientID == "" && p.ImpersonatorID == "" && now.Sub(p.AuthenticatedAt) <= freshFor
}

// Caller describes where a request came from. It is zero for the command line and for the application's own code.
type Caller struct {
	RequestID string
	IP        netip.Addr
	UserAgent string
	// Languages are the caller's preferred languages, in the format of Accept-Language.
	Languages string
	// Principal is nil unless the request has been authenticated.
	Principal *Principal
}

// Address returns the IP address as text, or "" if there is none.
func (c Caller) Address() string {
	if !c.IP.IsValid() {
		return ""
	}
	return c.IP.String()
}

// Network returns the IP range that counts as one caller: a single IPv4 address, or an IPv6 /64,
// within which a device can change its IP address at will.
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

// NewID returns a UUIDv7. Such ids sort by time and are not secret.
func NewID() string { return uuid.Must(uuid.NewV7()).String() }
