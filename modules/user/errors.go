package user

import "github.com/latchkey/latchkey/modules/kit"

// The module's errors.
var (
	ErrNotFound       = kit.ErrNotFound.WithMessage("There is no such user")
	ErrWeakPassword   = kit.NewError(400, "WEAK_PASSWORD", "The password is too weak")
	ErrEmailExists    = kit.NewError(409, "EMAIL_EXISTS", "A user with this email address exists")
	ErrUsernameExists = kit.NewError(409, "USERNAME_EXISTS", "A user with this username exists")
	ErrKeyOnOwner     = kit.ErrForbidden.WithMessage("An access key cannot change its owner's profile, credentials or sessions")
	ErrUnclaimed      = kit.NewError(403, "EMAIL_NOT_VERIFIED", "Verify your email address before you add a way to sign in")
	ErrLastAdmin      = kit.NewError(409, "LAST_ADMIN", "This is the tenant's last active administrator")
	ErrLastCredential = kit.NewError(409, "LAST_CREDENTIAL", "This is the account's last way to sign in; set a password first")
	ErrRoleAssigned   = kit.NewError(409, "ROLE_ALREADY_ASSIGNED", "The user already holds this role")
	ErrRoleFull       = kit.NewError(409, "ROLE_FULL", "The role has reached its limit of users")
)
