package verify

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/permission"
)

// Caller is whoever presented a valid token, with their current roles and permissions. Its slices are shared between requests, and must not be changed.
type Caller struct {
	TenantID string
	// UserID is empty for a client that acts on its own behalf, with a token from the client credentials grant.
	UserID string
	// Subject is the user's id, or for such a client "client:" and its id.
	Subject   string
	SessionID string
	// ClientID is set if the token was issued to an OpenID Connect client.
	ClientID string
	// ImpersonatorID is the id of the administrator who is impersonating the user, if any.
	ImpersonatorID string
	// Email is empty for a client's token that lacks the scope email.
	Email         string
	EmailVerified bool
	// Roles is empty for an access key with limited permissions, and for a client that is not first-party.
	Roles []string
	// Permissions may hold wildcards, so test it with [Caller.Can].
	Permissions []string
	Scopes      []string
	ExpiresAt   time.Time
	// Unconfirmed is true if Latchkey was down, and [WithOutageGrace] accepted the token.
	Unconfirmed bool

	// payload is the middle part of the token, which is no credential by itself.
	payload string
}

// Can reports whether the caller holds a permission, by the same rule as Latchkey. A nil Caller holds none.
func (c *Caller) Can(code string) bool {
	return c != nil && permission.GrantedIn(c.TenantID, c.Permissions, code)
}

// Claims decodes the token's claims into a struct or a map, as [json.Unmarshal] does. Claims date from when the token was
// issued, so use this only for what Caller lacks, such as amr or a claim that a hook adds.
func (c *Caller) Claims(into any) error {
	if c == nil || c.payload == "" {
		return errors.New("verify: this Caller did not come from a token, and has no claims")
	}
	data, err := base64.RawURLEncoding.DecodeString(c.payload)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

type callerKey struct{}

// callerContext is [ContextWithCaller] in one allocation.
type callerContext struct {
	context.Context
	caller Caller
}

func (c *callerContext) Value(key any) any {
	if key == (callerKey{}) {
		return &c.caller
	}
	return c.Context.Value(key)
}

// CallerFrom returns the caller that a Verifier's middleware has authenticated, or nil.
func CallerFrom(ctx context.Context) *Caller {
	caller, _ := ctx.Value(callerKey{}).(*Caller)
	return caller
}

// ContextWithCaller returns a context for which [CallerFrom] returns caller. It is for interceptors, and for the tests of handlers.
func ContextWithCaller(ctx context.Context, caller *Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}
