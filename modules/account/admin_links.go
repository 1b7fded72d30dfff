package account

import (
	"context"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// VerificationSent is the event user.verification_sent: an administrator sent the user a verification link.
type VerificationSent struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e VerificationSent) Topic() events.Topic {
	return events.AboutUser("user.verification_sent", e.UserID)
}

var (
	errLinkShutOut  = kit.ErrValidation.WithMessage("A link would not work for a user who is disabled or suspended; enable the user first")
	errLinkNoMail   = kit.ErrValidation.WithMessage("The user's email address ends in .invalid and cannot receive email; give them a real one first")
	errLinkNeedless = kit.ErrValidation.WithMessage("The user's email address is already verified")
	errLinkCompany  = kit.ErrValidation.WithMessage("The user must sign in through an enforced single sign-on connection, so a password would not work")
	errLinkCooling  = kit.ErrRateLimited.WithMessage("This link was sent to the user recently; try again later")
)

// sendLinkFor emails a user a link that they could have requested themselves. It goes only to their stored email address and changes nothing, so the
// caller need not re-authenticate. Unlike an anonymous caller, an administrator is told why no email is sent.
func (m *Account) sendLinkFor(ctx context.Context, tenantID, userID string, wanted purpose) error {
	p := m.Params()
	return p.Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error {
		u, err := p.Users.Get(tx.Context(), tenantID, userID)
		switch {
		case err != nil:
			return err
		case u.Status != user.Active:
			return errLinkShutOut
		case ident.GetsNoMail(u.Email):
			return errLinkNoMail
		case wanted == forVerify && u.EmailProved():
			return errLinkNeedless
		}
		if err := m.checkCompany(tx.Context(), u, wanted); errors.Is(err, rules.ErrCompanyOnly) {
			return errLinkCompany
		} else if err != nil {
			return err
		}
		if free, err := m.startCooldown(tx, string(wanted), u.Email); err != nil {
			return err
		} else if !free {
			return errLinkCooling.WithRetryAfter(m.settings.MailCooldown)
		}
		if err := m.sendLink(tx, wanted, u); err != nil {
			return err
		}
		if wanted == forReset {
			return p.Events.Publish(tx, ResetRequested{UserID: userID})
		}
		return p.Events.Publish(tx, VerificationSent{UserID: userID})
	})
}

type userLinkRequest struct {
	ID string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

func (m *Account) addAdminLinkRoutes() error {
	add := func(path, id, summary string, wanted purpose) error {
		return http_server.Handle(m.Params().HTTPServer, http_server.Route{
			Method: http.MethodPost, Path: path, ID: id, Summary: summary, Yields: true, Access: http_server.Permission("user.update"), Rate: http_server.RateMail,
			Errors: []*kit.Error{user.ErrNotFound, kit.ErrValidation, kit.ErrRateLimited},
		}, func(call *http_server.Call, request *userLinkRequest) (http_server.Message, error) {
			return http_server.Message{Message: "The link is on its way"}, m.sendLinkFor(call.Context(), call.TenantID, request.ID, wanted)
		})
	}
	return errors.Join(
		add("/user/:id/send-password-reset", "sendUserPasswordReset", "Send a user a password reset link", forReset),
		add("/user/:id/send-verification", "sendUserVerification", "Send a user an email verification link", forVerify))
}
