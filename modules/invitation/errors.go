package invitation

import (
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const contestedReason = "An administrator who could not grant this invitation's roles has changed an account with its email address; reset that account's access, or resend if no account has the address now"

// Errors for inviters.
var (
	errContested  = kit.NewError(403, "INVITATION_VOID", contestedReason)
	errNotFound   = kit.ErrNotFound.WithMessage("There is no such invitation")
	errExists     = kit.NewError(409, "ALREADY_EXISTS", "This email address has a pending invitation; resend or revoke that one")
	errTooMany    = kit.ErrRateLimited.WithMessage("This email address has had five invitations within a day; try again later")
	errNotAwaited = errExists.WithMessage("This tenant already has an administrator, or has users and no invitation for a first administrator; only the command \"user invite\" can invite one from outside it")
)

// Errors for invitees. Inviters get them too if the problem is known in advance.
var (
	errInvalid = kit.ErrTokenInvalid.WithMessage("This invitation is not valid; it may have been revoked, or replaced by a newer one").Saying("invitation.error.invalid")
	errExpired = kit.ErrTokenExpired.WithMessage("This invitation has expired; ask for a new one").Saying("invitation.error.expired")
	errUsed    = kit.ErrTokenUsed.WithMessage("This invitation has already been accepted").Saying("invitation.error.used")
	// The cause of errVoid appears in the list of invitations, and is not shown to the invitee.
	errVoid = kit.NewError(403, "INVITATION_VOID", "This invitation can no longer be accepted; ask an administrator for a new one").Saying("invitation.error.void")

	errClosed = account.ErrRegistrationDisabled.WithMessage("Registration is closed, so an invitation cannot create an account").Saying("invitation.error.closed")

	errSpelling   = user.ErrEmailExists.WithMessage("An account uses a different spelling of this email address; send the invitation to the spelling that the account uses").Saying("invitation.error.spelling")
	errOvertaken  = user.ErrEmailExists.WithMessage("The account with this email address has just changed; try again").Saying("invitation.error.overtaken")
	errOtherUser  = kit.ErrForbidden.WithMessage("Only the invited user can accept this invitation, and they must sign in themselves").Saying("invitation.error.other_user")
	errNoPassword = auth.ErrInvalidCredentials.WithMessage("This account has no password; sign in another way or reset the password, and then accept").Saying("invitation.error.no_password")
)
