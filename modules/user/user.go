package user

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// Status says whether a user can sign in. Only an active one can.
type Status string

// The statuses.
const (
	Active    Status = "active"
	Inactive  Status = "inactive"
	Suspended Status = "suspended"
)

// User is a person's account in one tenant. It holds no secret.
type User struct {
	ID                 string     `json:"id"`
	TenantID           string     `json:"tenant_id"`
	Username           string     `json:"username" doc:"Empty if the user has no username."`
	Email              string     `json:"email"`
	EmailVerified      bool       `json:"email_verified"`
	EmailVerifiedAt    *time.Time `json:"email_verified_at"`
	DisplayName        string     `json:"display_name"`
	FirstName          string     `json:"first_name"`
	LastName           string     `json:"last_name"`
	AvatarURL          string     `json:"avatar_url"`
	Locale             string     `json:"locale" doc:"The user's language, as a BCP 47 tag such as pt-BR. Empty if none is set."`
	Metadata           kit.Object `json:"metadata" doc:"Custom data that the user can edit."`
	AppMetadata        kit.Object `json:"app_metadata" doc:"Custom data that only administrators can edit."`
	Roles              []string   `json:"roles" doc:"The keys of the user's roles."`
	Status             Status     `json:"status" binding:"oneof=active inactive suspended" doc:"Only active users can sign in."`
	MFAEnabled         bool       `json:"mfa_enabled" doc:"Whether the user has turned on an authenticator app as a second factor."`
	MustChangePassword bool       `json:"must_change_password" doc:"Whether the user must choose a new password before they can sign in."`
	OAuthProviders     []string   `json:"oauth_providers" doc:"The names of the providers that are linked to the account."`
	LastLoginAt        *time.Time `json:"last_login_at"`
	CreatedAt          time.Time  `json:"created_at"`
	UpdatedAt          time.Time  `json:"updated_at"`

	// Lock is nil unless the user comes from List or WithLock.
	Lock *Lock `json:"locked_until,omitempty" doc:"When the lockout after wrong passwords or codes ends, or null if the user is not locked out. Only the routes for administrators return it."`
	// Unclaimed marks a self-registered account that has never been verified. Whoever created it may not own its email
	// address, so it cannot add a credential that would survive the real owner's arrival.
	Unclaimed bool `json:"-"`

	// Unvouched marks an account that was created through a provider that is not trusted to verify email addresses. A verification link alone does not
	// clear it. The mailbox's owner may follow that link for an account with a stranger's linked identity, which no new password would shut out.
	Unvouched bool `json:"-"`

	// NoEmail marks an imported user who had no email address. Theirs is a placeholder, and can never be verified.
	NoEmail bool `json:"-"`

	selfRegistered, handedOver bool
	emailChangedAt             *time.Time
}

// Provisional reports whether the account is self-registered, and has never been verified or signed in to. Nobody has used such an account, so it may
// expire or be replaced by another registration. An account that an administrator has changed is not provisional.
func (u User) Provisional() bool {
	return u.selfRegistered && u.Unclaimed && u.LastLoginAt == nil && u.Status == Active
}

// GivesWayTo reports whether the account can be replaced by one with a matching email address. That is the case if it is provisional and spells the
// email address differently. Its emails then go to someone else, so the owner of this one could never claim it.
func (u User) GivesWayTo(address string) bool {
	return u.Provisional() && ident.Mailbox(u.Email) != ident.Mailbox(address)
}

// EmailProved reports whether the email address has been verified by something other than an untrusted provider.
func (u User) EmailProved() bool { return u.EmailVerified && !u.Unvouched }

// Get returns the user with an id, or ErrNotFound.
func (m *UserManager) Get(ctx context.Context, tenantID, id string) (User, error) {
	return m.cache.Get(ctx, tenantID, id)
}

// Find returns the user with an email address or a username, after normalizing it, or ErrNotFound.
func (m *UserManager) Find(ctx context.Context, tenantID, identifier string) (u User, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		c, err := findCredential(tx, keyColumn(identifier), ident.Key(identifier))
		if err == nil {
			u, err = m.Get(tx.Context(), tenantID, c.UserID)
		}
		return err
	})
	if errors.Is(err, ErrNotFound) {
		err = ErrNotFound.WithMessage(fmt.Sprintf("There is no user %q in the tenant %q", identifier, tenantID)).Saying("user.error.not_found")
	}
	return u, err
}

// RecordSignIn records the time of a sign-in and returns the user, who cannot change until tx ends. version is the
// [Credential.Version] that was verified. If the password has changed since, it returns ErrNotFound.
func (m *UserManager) RecordSignIn(tx *database.Tx, id string, version int64) (User, error) {
	if err := touchLastLogin(tx, id, version, m.Now()); err != nil {
		return User{}, err
	}
	if err := m.cache.Invalidate(tx, id); err != nil {
		return User{}, err
	}
	return m.Get(tx.Context(), tx.TenantID(), id)
}

// changed must be called after every write to a user.
func (m *UserManager) changed(tx *database.Tx, id string, event events.Event) error {
	if err := m.cache.Invalidate(tx, id); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, event)
}
