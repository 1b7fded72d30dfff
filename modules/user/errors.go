package user

import "github.com/latchkey/latchkey/modules/kit"

// The module's errors.
var (
	ErrNotFound       = kit.ErrNotFound.WithMessage("There is no such user").Saying("user.error.not_found")
	ErrWeakPassword   = kit.NewError(400, "WEAK_PASSWORD", "The password is too weak").Saying("user.error.weak_password")
	ErrEmailExists    = kit.NewError(409, "EMAIL_EXISTS", "A user with this email address exists").Saying("user.error.email_exists").Beside("email", "new_email")
	ErrUsernameExists = kit.NewError(409, "USERNAME_EXISTS", "A user with this username exists").Saying("user.error.username_exists").Beside("username")
	ErrKeyOnOwner     = kit.ErrForbidden.WithMessage("An access key cannot change its owner's profile, credentials or sessions")
	ErrUnclaimed      = kit.NewError(403, "EMAIL_NOT_VERIFIED", "Verify your email address before you add a way to sign in").Saying("user.error.unclaimed")
	ErrLastAdmin      = kit.NewError(409, "LAST_ADMIN", "This is the tenant's last active administrator").Saying("user.error.last_admin")
	ErrLastCredential = kit.NewError(409, "LAST_CREDENTIAL", "This is the account's last way to sign in; set a password first").Saying("user.error.last_credential")
	ErrRoleAssigned   = kit.NewError(409, "ROLE_ALREADY_ASSIGNED", "The user already holds this role")
	ErrRoleFull       = kit.NewError(409, "ROLE_FULL", "The role has reached its limit of users").Saying("user.error.role_full")
)

var (
	errRoleUnknown = kit.ErrForbidden.WithMessage("There is no such role").Saying("user.error.role_unknown").About("role", kit.ReasonUnknown)
	errRoleNotOpen = kit.ErrForbidden.WithMessage("That role cannot be chosen at registration").Saying("user.error.role_not_open").About("role", kit.ReasonNotAllowed)
)
