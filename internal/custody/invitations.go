package custody

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Invitees is what accepting an invitation does to users. P is user.Profile. The caller holds the tenant's lock,
// and has checked the invitation. inviter is nil unless that is a user of this tenant.
type Invitees[P any] interface {
	// Prepare checks what an invitee has chosen, and hashes the password, which may be empty. It needs no
	// lock. holderID names the account to take over. If it is empty, Prepare also runs the registration hooks.
	Prepare(ctx context.Context, tenantID, holderID, email string, profile P, password string) (Application, error)
	// Admit creates the user, with a verified email address. With no roles they get the default ones.
	Admit(tx *database.Tx, a Application, roles []string, inviter *kit.Principal) error
	// TakeOver gives the invitee an account that a stranger may have created, as a password reset would. Its row must be locked.
	TakeOver(tx *database.Tx, a Application) error
	// Assign gives a user any of the roles that they lack. Their row must be locked.
	Assign(tx *database.Tx, userID string, roles []string, inviter *kit.Principal) error
	// CheckRoom returns ROLE_FULL if one of the roles can have no more users.
	CheckRoom(tx *database.Tx, roles []string) error
	// HandedOver reports whether an administrator has given an unvouched account a password, so that two people may be able to sign in to it.
	HandedOver(ctx context.Context, tenantID, userID string) (bool, error)
	// Census says whether the tenant has any user, and any holder of the admin role, active or not.
	Census(ctx context.Context, tenantID string) (users, administrators bool, err error)
}

// Invitation is an invitation that has not been accepted.
type Invitation struct {
	ID         string    `json:"id"`
	TenantID   string    `json:"tenant_id" doc:"The tenant that the invitee will join."`
	Email      string    `json:"email"`
	Roles      []string  `json:"roles" doc:"Keys of the roles that the invitation gives. Empty means the default roles."`
	InvitedBy  string    `json:"invited_by" doc:"The id of the user who last sent it. Empty if it was sent from the command line."`
	Status     string    `json:"status" binding:"oneof=pending expired void" doc:"A void invitation has not expired, but cannot be accepted for the reason in void_reason."`
	VoidReason string    `json:"void_reason,omitempty" doc:"Why a void invitation cannot be accepted."`
	CreatedAt  time.Time `json:"created_at"`
	SentAt     time.Time `json:"sent_at" doc:"When it was last sent or resent."`
	ExpiresAt  time.Time `json:"expires_at"`
}

// FirstAdmins invites the first administrators of tenants, for a caller in the default tenant. The invitation module provides it.
type FirstAdmins interface {
	// Check returns every field for which CreateTenant would refuse.
	Check(ctx context.Context, id, name, email string) kit.FieldErrors
	// CreateTenant adds a tenant with no users, and invites its administrator.
	CreateTenant(ctx context.Context, id, name, email string) (Invitation, error)
	// Invite replaces that invitation.
	Invite(ctx context.Context, tenantID, email string) (Invitation, error)
	// Awaited reports whether Invite can be used for a tenant. The invitation is zero if there is none.
	Awaited(ctx context.Context, tenantID string) (Invitation, bool, error)
}

// ForgetJobs removes the jobs and log entries that were queued under a UserID, as that user's erasure would. The jobs module provides it.
type ForgetJobs func(tx *database.Tx, userID string) error
