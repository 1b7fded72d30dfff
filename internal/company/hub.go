package company

import (
	"context"
	"net/http"
	"time"

	"github.com/latchkey/latchkey/internal/outbound"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Protocol is what a module implements for a type of connection.
type Protocol struct {
	// Check normalizes a connection's protocol settings, and returns what is wrong with them. It contacts no server.
	Check func(c *Connection) kit.FieldErrors
	// Fetch, unless it is nil, comes before Check when an administrator saves the connection.
	Fetch func(ctx context.Context, c *Connection) kit.FieldErrors
	// Facts, unless it is nil, returns what the console shows about the identity provider.
	Facts func(c *Connection) []Fact
	// Leave returns the identity provider's URL. It is nil for a directory.
	Leave func(ctx context.Context, c *Connection, trip Trip) (string, error)
	// Search is set only for a directory. It fails with [Down] or a [Missing].
	Search func(ctx context.Context, c *Connection, q Query) (*Entry, error)
}

// Fact is a line on a connection's page.
type Fact struct{ Label, Value, Warning string }

// Query names a person in a directory, by what they have typed or by their subject.
type Query struct{ Typed, Subject string }

// Missing says why a query did not match exactly one person in a directory. Only an administrator's trial shows it.
type Missing string

func (m Missing) Error() string { return string(m) }

// Entry is a person in a directory, whose connection is open until Close.
type Entry struct {
	Person
	// Check reports whether a password is theirs, and may then add to Person. It fails with [Down].
	Check func(password string) (bool, error)
	Close func()
}

// Hub is the sso module, as the others see it.
type Hub interface {
	// Register is called from the Setup of a protocol's module.
	Register(Type, Protocol)
	// Outbound returns the IP ranges in sso.allow_outbound, and Client returns an HTTP client that is restricted by them.
	Outbound() outbound.Ranges
	Client() *http.Client
	// Connection returns kit.ErrNotFound where there is none.
	Connection(ctx context.Context, tenantID, key string) (*Connection, error)
	// AtPath is Connection for a connection of one type, in a tenant that comes unchecked from a URL.
	AtPath(ctx context.Context, path Path, kind Type) (*Connection, error)
	// Route returns a route at which browsers arrive. leaf is the last part of its path.
	Route(method, leaf string) http_server.Route
	// URL returns the full URL of such a route.
	URL(c *Connection, leaf string) string
	// Return handles a browser that has returned with a state, and uses the state
	// up. It fails with kit.ErrTokenInvalid for a state that was never issued.
	Return(call *http_server.Call, c *Connection, state string, prove func(Trip) (Person, error)) (http_server.Raw, error)
	// Restart handles a browser that an identity provider has sent with an unsolicited response.
	Restart(call *http_server.Call, c *Connection) (http_server.Raw, error)
	// Refresh stores newer metadata, unless the connection has been revised since.
	Refresh(ctx context.Context, c *Connection, provider SAMLProvider) error
	// Administer runs a change under the tenant's lock, which checks the caller again. Do not call it inside a transaction.
	Administer(ctx context.Context, tenantID string, work func(*database.Tx) error) error
	// OnRoleMap is called from a module's Setup. follow runs in the transaction that changes a connection's role map.
	OnRoleMap(follow func(tx *database.Tx, before, after *Connection) error)
	// Provision gives a user the roles of their SCIM groups, and removes any that SCIM gave and no longer applies. The caller holds the tenant's lock.
	Provision(tx *database.Tx, c *Connection, userID string, roles []string) error
}

// The last parts of the paths of SAML.
const (
	MetadataLeaf = "metadata"
	ACSLeaf      = "acs"
)

// Path holds the path parameters of a [Hub.Route]. A request type embeds it.
type Path struct {
	Tenant string `path:"tenant"`
	Key    string `path:"key"`
}

// CheckCaller requires every permission and a recent authentication. It guards a change to a connection or a
// SCIM token, since whoever controls one can sign in as its users. A nil caller is the application itself.
func CheckCaller(p *kit.Principal, now time.Time) error {
	if err := p.RequireAll([]string{"*"}); err != nil || p == nil || p.Fresh(now) {
		return err
	}
	return kit.ErrReauthRequired
}
