// Package portable holds accounts as they move between databases, and the
// contract by which each module moves its own part of one.
//
// The JSON form of these types is the export format. Stored files depend on it.
package portable

import (
	"errors"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

// Key is a key under which exported hashes were made.
type Key struct {
	Purpose string `json:"purpose"`
	ID      []byte `json:"id"`
	Key     []byte `json:"key"`
}

// Tenant is a tenant without its roles.
type Tenant struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	Status    string    `json:"status"`
	Domains   []string  `json:"domains,omitempty"`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`
}

// User is a whole account, secrets included.
type User struct {
	TenantID        string       `json:"tenant_id"`
	ID              string       `json:"id"`
	Email           string       `json:"email"`
	EmailVerifiedAt *time.Time   `json:"email_verified_at"`
	Username        string       `json:"username,omitempty"`
	DisplayName     string       `json:"display_name,omitempty"`
	FirstName       string       `json:"first_name,omitempty"`
	LastName        string       `json:"last_name,omitempty"`
	AvatarURL       string       `json:"avatar_url,omitempty"`
	Locale          string       `json:"locale,omitempty"`
	Metadata        kit.Object   `json:"metadata,omitempty"`
	AppMetadata     kit.Object   `json:"app_metadata,omitempty"`
	Status          string       `json:"status"`
	Roles           []Assignment `json:"roles"`
	LastLoginAt     *time.Time   `json:"last_login_at,omitempty"`
	CreatedAt       time.Time    `json:"created_at"`
	UpdatedAt       time.Time    `json:"updated_at"`
	Unclaimed       bool         `json:"unclaimed,omitempty"`
	Unvouched       bool         `json:"unvouched,omitempty"`
	SelfRegistered  bool         `json:"self_registered,omitempty"`
	HandedOver      bool         `json:"handed_over,omitempty"`
	// NoEmail marks a user who had no email address, and whose Email is a placeholder. They sign in without verifying it.
	NoEmail        bool       `json:"no_email,omitempty"`
	EmailChangedAt *time.Time `json:"email_changed_at,omitempty"`

	PasswordHash       string `json:"password_hash,omitempty"`
	MustChangePassword bool   `json:"must_change_password,omitempty"`
	MFAEnabled         bool   `json:"mfa_enabled,omitempty"`
	// Providers lists the providers whose Identities count.
	Providers  []string   `json:"oauth_providers,omitempty"`
	Factor     *Factor    `json:"factor,omitempty"`
	Identities []Identity `json:"identities,omitempty"`
	// Unlinked lists the identities that were removed, and return only by an explicit link.
	Unlinked   []Identity  `json:"unlinked_identities,omitempty"`
	Passkeys   []Passkey   `json:"passkeys,omitempty"`
	AccessKeys []AccessKey `json:"access_keys,omitempty"`
	Consents   []Consent   `json:"oidc_consents,omitempty"`
	GivenRoles []GivenRole `json:"sso_roles,omitempty"`
	SCIM       *SCIMUser   `json:"scim,omitempty"`

	// LostConsents counts those that were not imported, because their client was not.
	LostConsents int `json:"-"`
	// NeedsFactor marks a user of another system who is to get a role that requires a second factor.
	NeedsFactor bool `json:"-"`
	// Refusal is set by whichever module cannot import the account. ErrPresent does not count as a failure.
	Refusal error `json:"-"`
}

// ErrPresent is the Refusal of an account that is there already.
var ErrPresent = errors.New("the user is already there")

// Assignment is a role that a user holds.
type Assignment struct {
	Role       string    `json:"role"`
	AssignedAt time.Time `json:"assigned_at"`
	AssignedBy string    `json:"assigned_by,omitempty"`
}

// Factor is an authenticator app.
type Factor struct {
	// Secret is in base32.
	Secret      string       `json:"totp_secret"`
	LastStep    int64        `json:"last_step"`
	BackupCodes []BackupCode `json:"backup_codes,omitempty"`
}

// BackupCode is the keyed hash of a backup code.
type BackupCode struct {
	Hash []byte `json:"hash"`
	Used bool   `json:"used"`
}

// Identity is a person at a provider.
type Identity struct {
	Provider  string    `json:"provider"`
	Subject   string    `json:"subject"`
	CreatedAt time.Time `json:"created_at"`
}

// Passkey is a WebAuthn credential.
type Passkey struct {
	ID             string     `json:"id"`
	Name           string     `json:"name"`
	CredentialID   []byte     `json:"credential_id"`
	UserHandle     []byte     `json:"user_handle"`
	PublicKey      []byte     `json:"public_key"`
	SignCount      uint32     `json:"sign_count"`
	Transports     []string   `json:"transports"`
	UserVerified   bool       `json:"user_verified"`
	BackupEligible bool       `json:"backup_eligible"`
	BackedUp       bool       `json:"backed_up"`
	LastUsedAt     *time.Time `json:"last_used_at,omitempty"`
	CreatedAt      time.Time  `json:"created_at"`
}

// AccessKey is the keyed hash of an access key, with its permissions and expiry.
type AccessKey struct {
	ID          string     `json:"id"`
	Name        string     `json:"name"`
	Hash        []byte     `json:"hash"`
	Hint        string     `json:"hint"`
	Permissions *[]string  `json:"permissions"`
	ExpiresAt   *time.Time `json:"expires_at,omitempty"`
	LastUsedAt  *time.Time `json:"last_used_at,omitempty"`
	CreatedAt   time.Time  `json:"created_at"`
}
