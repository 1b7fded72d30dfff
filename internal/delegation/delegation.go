// Package delegation is how the OpenID Connect provider uses the auth module's sessions and keys.
//
// What a user allows a client is a grant, which is a session of its own, opened under the browser's
// session. Because it is a session, anything that ends a user's sessions also ends it, in any binary.
package delegation

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/standing"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Terms is what a grant allows. Its JSON form is stored with the session.
type Terms struct {
	ClientName string   `json:"client_name"`
	Scopes     []string `json:"scopes"`
	// Dropped lists the scopes that the client asked for and did not get. It may ask for them again at each refresh.
	Dropped   []string `json:"dropped,omitempty"`
	Resources []string `json:"resources,omitempty"`
	// FirstParty and Public are as the client was when the user allowed it.
	FirstParty bool `json:"first_party,omitempty"`
	Public     bool `json:"public,omitempty"`
}

// Grant is a client's session. Its slices are shared, and must not be changed.
type Grant struct {
	Terms
	TenantID, ID, UserID, ClientID string
	// BrowserID is the session in which the user allowed it.
	BrowserID string
	// Offline is true where it outlasts that session.
	Offline bool
	// AMR and AuthenticatedAt are those of the browser's sign-in.
	AMR                                   []string
	AuthenticatedAt, CreatedAt, ExpiresAt time.Time
}

// Standing is a live grant with its user, who is active, and what they hold now.
type Standing struct {
	Grant
	User        user.User
	Permissions []string
}

// Renewal is a grant whose code or refresh token has just been used up.
type Renewal struct {
	Standing
	RefreshToken string
	// TokenLife is the longest that its access token may last.
	TokenLife time.Duration
}

// Check can refuse to renew a grant. The code or token is then not used up.
type Check func(Standing) error

// The errors of [Sessions], besides those for a disabled user or tenant.
var (
	ErrUnknown     = errors.New("the token is of no grant")
	ErrOtherClient = errors.New("the grant is another client's")
	// ErrOver is for a grant that has ended or expired.
	ErrOver = errors.New("the grant is over")
	// ErrReused is for a code or a token that was already used. Its grant has now ended.
	ErrReused = errors.New("the token was spent before")
)

// Filter picks a client's grants: all of them, one user's, or with ID only one.
type Filter struct{ ClientID, UserID, ID string }

// EndBatch is the most grants that one call of [Sessions.End] ends, unless its filter names a user.
const EndBatch = 500

// Sessions is provided by the auth module.
type Sessions interface {
	// Attach is called once, from the provider's Setup.
	Attach(Provider) Keys
	// Settings returns auth.audience and auth.access_token_expiry.
	Settings() (audience string, tokenLife time.Duration)

	// SignedInAt returns the auth_time that a browser's grants would have. The principal of a
	// trusted device does not carry that time, since it never counts as recently authenticated.
	SignedInAt(ctx context.Context, browser *kit.Principal) (time.Time, error)
	// Open stores a grant with the client, terms and offline flag of g, and returns its id. The grant expires unless it
	// is redeemed before g.ExpiresAt. Open locks the browser's user, so call it before the transaction's other writes.
	Open(tx *database.Tx, browser *kit.Principal, g Grant) (id string, err error)
	// Redeem gives a grant its first refresh token. A second attempt ends it.
	Redeem(ctx context.Context, tenantID, id string, check Check) (Renewal, error)
	// Refresh uses up a client's refresh token. Within the race window it returns the same successor again.
	Refresh(ctx context.Context, tenantID, clientID, token string, check Check) (Renewal, error)
	// OfRefreshToken returns the grant that issued a token, and whether a refresh would now accept that token.
	OfRefreshToken(ctx context.Context, tenantID, token string) (g Grant, usable bool, err error)
	// Standing reads from the cache. The grant's ExpiresAt may be out of date, but no access token outlives it.
	Standing(ctx context.Context, tenantID, id string) (Standing, error)
	// Find returns a grant that may have ended.
	Find(ctx context.Context, tenantID, id string) (Grant, error)
	// Live lists a user's grants that have been redeemed and are not over, oldest first.
	Live(tx *database.Tx, userID string) ([]Grant, error)
	// End returns how many grants it ended.
	End(tx *database.Tx, which Filter) (int, error)
	// Claims returns what composers' hooks add to an access token, as a JSON object, or nil.
	Claims(ctx context.Context, s Standing) (json.RawMessage, error)
}

// Browsers is provided by the auth module, for the pages.
type Browsers interface {
	// HandOver moves the grants of a browser's session to the one that the same user has opened in its place.
	HandOver(ctx context.Context, from, to *kit.Principal) error
}

// Provider is what the auth module needs of the provider.
type Provider struct {
	// KeyTable is a global table with the columns of lk_signing_keys.
	KeyTable string
	// Admit returns the grant of an access token that is accepted on Latchkey's own routes.
	// If the token was once accepted there, the grant's ids are returned with the error.
	Admit func(ctx context.Context, token string) (Grant, error)
	// Inspect is standing.Inspector for the provider's access tokens.
	Inspect func(ctx context.Context, tenantID, token string) (standing.TokenIntrospection, error)
	// Settings is text that differs between two servers whose Inspect can disagree.
	Settings string
	// Ended is called with redeemed grants, in the transaction that ends them. Only their ids are filled in.
	Ended func(*database.Tx, []Grant) error
}

// Keys are the provider's own RS256 keys. The first is made when it is first needed.
type Keys interface {
	// Signer returns a function that touches no database.
	Signer(context.Context) (Sign, error)
	// Parse checks a token's signature and type, but none of its claims. It accepts any key that has not been
	// withdrawn, so that an old ID token still works as a hint. For an invalid token it returns ErrUnknown.
	Parse(ctx context.Context, token, kind string, into jwt.Claims) (keyID string, err error)
	// Published reports whether a key is in the key set.
	Published(ctx context.Context, keyID string) (bool, error)
	// Set returns the key set, and for how long a client may keep it.
	Set(context.Context) (json.RawMessage, time.Duration, error)
}

// Sign returns a token whose typ header is kind.
type Sign func(kind string, claims jwt.Claims) (string, error)
