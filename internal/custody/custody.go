// Package custody is how Latchkey's own modules decide who owns an account. The user module implements it. These
// steps are safe only after their callers have verified a credential, so they are not part of the public API.
package custody

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Users changes a user whose row the transaction has locked.
type Users interface {
	// Change starts such a transaction, and runs work in it if the signed-in caller may change the user.
	Change(ctx context.Context, tenantID, id string, work func(*database.Tx) error) error
	// Pin locks the user's row as a sign-in does, without the tenant's lock. Call it before the transaction's other writes.
	Pin(tx *database.Tx, id string) error
	// VoidProofs fails every sign-in that has verified a credential and not yet opened its session.
	VoidProofs(tx *database.Tx, id string) error
	// Vouch records that whoever can sign in to the account also reads its email. It does nothing once
	// an administrator has given the account a password, since two people may then be able to sign in.
	Vouch(tx *database.Tx, id string) error
	// CheckChosen applies every rule for new passwords, including the one about the user's own names. It changes nothing.
	CheckChosen(tx *database.Tx, id, plain string) error
	// ChangePassword is a user's change of their own password, which ends their sessions. It stores the password
	// only if the credential still has that version, and if stillAllowed agrees while the user's row is locked.
	ChangePassword(ctx context.Context, tenantID, id string, version int64, plain string, stillAllowed func(*database.Tx) error) error
	// DropPassword leaves the user with no password.
	DropPassword(tx *database.Tx, id string) error
	// RemoveOtherCredentials removes the user's passkeys and providers.
	RemoveOtherCredentials(tx *database.Tx, id string) error
	// ResetAccess removes every way to sign in. email, unless it is empty, becomes the user's email address.
	ResetAccess(tx *database.Tx, id, email string) error
	// ExpireProvisional deletes the tenant's provisional accounts that were created before a time. It locks each one itself.
	ExpireProvisional(ctx context.Context, tenantID string, before time.Time) error
}

// Application is a registration that has been checked, and has no user yet.
type Application struct {
	// UserID is the id that the user will have.
	UserID          string
	Email, Username string
	// Profile is JSON.
	Profile      string
	Role         string
	PasswordHash string
}

// Registrar registers in two steps. R is user.Registration.
type Registrar[R any] interface {
	// Apply checks everything about a registration except whether its email address and username are free, and stores nothing.
	Apply(ctx context.Context, tenantID string, registration R) (Application, error)
	// Check returns every bad field of a registration that has been refused, as far as its Disclosure allows.
	Check(ctx context.Context, tenantID string, registration R) kit.FieldErrors
	// HasPassword reports whether plain is an application's password.
	HasPassword(ctx context.Context, a Application, plain string) (bool, error)
	// WithPassword returns the application with a new password, if that meets the policy.
	WithPassword(ctx context.Context, a Application, plain string) (Application, error)
	// CheckFree returns the error for an application whose email address or username is taken.
	CheckFree(tx *database.Tx, a Application) error
	// Admit creates the user, with a verified email address.
	Admit(tx *database.Tx, a Application) error
}

// Disclosure says what a refused registrant may learn, beyond what is wrong with their own text.
type Disclosure struct {
	// PassedHooks is set by the user module once the application's hooks have let the registration through.
	PassedHooks bool
	// TakenNames is true unless the settings conceal who has an account.
	TakenNames bool
}

// Unverified is the cause of a sign-in's EMAIL_NOT_VERIFIED. It says whose credential was verified.
type Unverified struct {
	TenantID, UserID  string
	CredentialVersion int64
}

func (Unverified) Error() string { return "a credential was proved" }

// EditedClient is an OpenID Connect client that a user has created or changed.
type EditedClient struct {
	ClientID string `json:"client_id"`
	Name     string `json:"name"`
}

// EditedClients lists the clients that a user has created or changed. A thief's changes outlast
// a reset of the account, so someone must review each. The oidc_provider module provides it.
type EditedClients interface {
	EditedBy(ctx context.Context, tenantID, userID string) ([]EditedClient, error)
}

// Notices emails users about changes to how they sign in. The account module provides it.
type Notices interface {
	// KeyAdded reports a new access key.
	KeyAdded(tx *database.Tx, userID string) error
	// FactorChanged reports a change to the second factor: enabled, disabled, reset or backup_codes_replaced.
	FactorChanged(tx *database.Tx, userID, change string) error
}

// RequiredChange is how auth gets the token with which a user replaces a password that must change. The account module sets its functions.
type RequiredChange struct {
	Issue func(ctx context.Context, tenantID, userID string, credentialVersion int64) (string, error)
	// Void invalidates a user's tokens.
	Void func(tx *database.Tx, userID string) error
	// VoidAll invalidates the tokens of the whole tenant.
	VoidAll func(tx *database.Tx) error
}
