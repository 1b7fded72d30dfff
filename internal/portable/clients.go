package portable

import (
	"strings"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Client is an OpenID Connect client, with the keyed hashes of its secrets. It is also the provider's row.
type Client struct {
	TenantID               string                `json:"tenant_id"`
	ID                     string                `json:"client_id"`
	Source                 string                `json:"source"`
	Name                   string                `json:"name"`
	Public                 bool                  `json:"public,omitempty"`
	FirstParty             bool                  `json:"first_party,omitempty"`
	RedirectURIs           database.List[string] `json:"redirect_uris,omitempty"`
	GrantTypes             database.List[string] `json:"grant_types"`
	Scopes                 database.List[string] `json:"scopes,omitempty"`
	Resources              database.List[string] `json:"resources,omitempty"`
	Roles                  database.List[string] `json:"roles,omitempty"`
	PostLogoutRedirectURIs database.List[string] `json:"post_logout_redirect_uris,omitempty"`
	BackchannelLogoutURI   string                `json:"backchannel_logout_uri,omitempty"`
	JWKS                   kit.Object            `json:"jwks,omitempty"`
	JWKSURI                string                `json:"jwks_uri,omitempty" gorm:"column:jwks_uri"`

	SecretHash []byte `json:"secret_hash,omitempty"`
	// PreviousHash is the hash of a secret that has been replaced, and that works until PreviousUntil.
	PreviousHash  []byte     `json:"previous_secret_hash,omitempty"`
	PreviousUntil *time.Time `json:"previous_secret_expires_at,omitempty"`
	// Editors are the ids of the users who have created or changed it.
	Editors   database.List[string] `json:"editors,omitempty"`
	CreatedAt time.Time             `json:"created_at"`
	UpdatedAt time.Time             `json:"updated_at"`

	// These are for a client that has registered itself. Used is true once a user has allowed
	// it, and FreshUntil is when its metadata document, if it has one, is to be fetched again.
	Used       bool       `json:"used,omitempty"`
	FreshUntil *time.Time `json:"fresh_until,omitempty"`
	ExpiresAt  *time.Time `json:"expires_at,omitempty"`
}

// Consent is what a user has allowed a client.
type Consent struct {
	ClientID string `json:"client_id"`
	// ClientCreatedAt distinguishes the client from another with the same id. It is nil for a client in the settings.
	ClientCreatedAt *time.Time `json:"client_created_at,omitempty"`
	Scopes          []string   `json:"scopes"`
	Resources       []string   `json:"resources,omitempty"`
	// Places binds the consent to a site, where the client has registered itself.
	Places    []string  `json:"places,omitempty"`
	CreatedAt time.Time `json:"created_at"`
}

// Clients moves a tenant's clients. They are imported before its users, whose consents name them.
type Clients struct {
	// Page returns up to limit clients whose ids come after the given one.
	Page func(tx *database.Tx, after string, limit int) ([]Client, error)
	// Clean puts a client's fields into their stored form, or says what is wrong with them.
	Clean func(*Client) error
	// Import returns ErrPresent, or a kit.Error for a client that cannot be stored. With dryRun it only reads.
	Import func(tx *database.Tx, c Client, dryRun bool) error
	// Adopt is Import for another system's client, with its secret if that is known. It returns ErrPresent if any client has its id.
	Adopt func(tx *database.Tx, c Client, secret string, dryRun bool) error
}

const (
	// FromAdministrator is the Source of a client that an administrator may change.
	FromAdministrator = "administrator"
	// StrongSecret is the length below which a client's secret could be guessed.
	StrongSecret = 32
)

const clientPrefix = "client:"

// ClientSubject returns the sub of a client's own tokens.
func ClientSubject(clientID string) string { return clientPrefix + clientID }

// IsClientSubject reports whether a service could mistake a user with this id for a client.
func IsClientSubject(userID string) bool { return strings.HasPrefix(userID, clientPrefix) }
