package company

import (
	"context"
	"net/http"
	"net/url"

	"github.com/latchkey/latchkey/modules/user"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Trip is a browser's visit to an identity provider.
type Trip struct {
	// State is returned by the provider with the browser. It is short enough for SAML's RelayState.
	State, Nonce, Verifier string
	LoginHint              string
	// Reauth is true where the provider must authenticate the person again.
	Reauth bool
	// Trial is nil unless an administrator is testing the connection.
	Trial *Trial
}

// Trial says which administrator gets the report of a trip.
type Trial struct {
	UserID    string
	InConsole bool
}

// Departure is what an app sends to start a flow.
type Departure struct {
	Key         string `path:"key" doc:"The connection's key." example:"acme-sso"`
	RedirectURI string `query:"redirect_uri" binding:"required" doc:"Where the browser returns with a one-time code or an error. It must be listed in oauth.redirect_urls." example:"https://app.example.com/callback"`
	Challenge   string `query:"code_challenge" binding:"required" doc:"The PKCE challenge: the SHA-256 hash, in base64url, of a random verifier that your app keeps." example:"E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"`
	Method      string `query:"code_challenge_method" binding:"omitempty,oneof=S256" doc:"The PKCE method. The default is S256."`
	State       string `query:"state" binding:"max=1024" doc:"A value of your own, which is returned unchanged to redirect_uri."`
	TenantID    string `query:"tenant_id" doc:"The tenant to sign in to. The default is the one in X-Tenant-ID, or else the default tenant."`
	Reauth      bool   `query:"reauth" doc:"Ask the identity provider to authenticate the user again, even if they are signed in there. The default is false."`
	LoginHint   string `query:"login_hint" binding:"max=255" doc:"The email address that the user has typed. It is passed on to an OpenID Connect identity provider."`
}

// Broker is the oauth module, as sso sees it.
type Broker interface {
	// Attach is called from the sso module's Setup.
	Attach(Connections)
	// OpenID returns a client of a connection's provider, which remembers what it discovers.
	OpenID(c *Connection, client *http.Client, callback string) OpenID

	// Depart starts a flow for an app's request, and Leave starts one for a form on the hosted pages.
	Depart(call *http_server.Call, in Departure) (http_server.Raw, error)
	Leave(v *web.Visit, key, loginHint string) (web.Response, error)
	// BeginTrial returns the provider's URL for a trial. Such a trip never yields a code.
	BeginTrial(ctx context.Context, c *Connection, trial Trial) (string, error)
	// Arrive uses up a state. finish, which is nil for a trial, returns the app's URL with a code or an error.
	Arrive(ctx context.Context, c *Connection, state string) (trip Trip, finish func(Person, error) string, err error)
	// ErrorPage is for a browser that has no app to go back to.
	ErrorPage(call *http_server.Call, tenantID string, refusal *kit.Error) http_server.Raw
	// StartURL returns the URL of the page from which a browser starts a flow.
	StartURL(v *web.Visit, key string) string

	// Holder locks an identity and checks it with [Connections.Confirm]. It then locks the identity's user and returns their id, or "".
	Holder(tx *database.Tx, who Person) (string, error)
	// Peek is Holder for a transaction that only reads.
	Peek(tx *database.Tx, who Person) (string, error)
	// SubjectOf returns a user's subject at a connection, or "".
	SubjectOf(tx *database.Tx, u user.User, key string) (string, error)
	WasUnlinked(tx *database.Tx, userID string, who Person) (bool, error)
	// Link attaches an identity to a user whose row is locked. If tell is true, they get an email.
	Link(tx *database.Tx, u user.User, who Person, tell bool) error
	// LinkOwn attaches an identity to a recently authenticated user, at their own request.
	LinkOwn(ctx context.Context, p *kit.Principal, who Person) error
	ProofOf(tx *database.Tx, userID string, who Person) (auth.Proof, error)
	// Forget deletes a connection's identities, the unlinked ones too.
	Forget(tx *database.Tx, key string) error
}

// Connections is the sso module, as oauth sees it.
type Connections interface {
	// Address returns the URL that sends a browser to a connection's identity provider.
	Address(ctx context.Context, tenantID, key string, trip Trip) (string, error)
	// Confirm takes the tenant's lock, and fails if the connection has changed since it verified the person.
	Confirm(tx *database.Tx, who Person) error
	// Admit finds or creates the person's account.
	Admit(tx *database.Tx, who Person) (auth.Proof, error)
	// MayLink fails for a person whom the connection does not vouch for. If an issuer serves many companies, such a person could be anyone.
	MayLink(tx *database.Tx, who Person) error
	// List returns a tenant's connections. Outside a transaction they come from the cache.
	List(ctx context.Context, tenantID string) ([]Listed, error)
	// Linkable returns the connections that a user is offered on their own pages.
	Linkable(ctx context.Context, u user.User) ([]Listed, error)
}

// Listed is the part of a connection that is needed to choose one.
type Listed struct {
	Key     string
	Type    Type
	Name    string
	Domains database.List[string]
	Enforce bool
}

// OpenID is the client of one connection's OpenID Connect provider. Its errors may be shown to the tenant's administrators.
type OpenID interface {
	Address(ctx context.Context, trip Trip) (string, error)
	// Identify takes the query or the form with which the browser has returned.
	Identify(ctx context.Context, trip Trip, answer url.Values) (Person, error)
}
