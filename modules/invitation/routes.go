package invitation

import (
	"errors"
	"net/http"
	"time"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

func sendErrors(more ...*kit.Error) []*kit.Error {
	return append(more, kit.ErrValidation, kit.ErrReauthRequired, errExists, errContested, errClosed, errSpelling, user.ErrRoleFull, errTooMany)
}

func tokenErrors(more ...*kit.Error) []*kit.Error {
	return append(more, errInvalid, errExpired, errUsed, errVoid, errClosed, errSpelling, kit.ErrTenantMismatch, tenant.ErrDisabled, auth.ErrAccountDisabled)
}

func (m *invitations) addRoutes() error {
	server, inviter := m.Params().HTTPServer, http_server.Permission(mayInvite)
	const post, public = http.MethodPost, http_server.Public
	return errors.Join(
		http_server.HandleChecked(server, http_server.Route{
			Method: post, Path: "/invitation", ID: "createInvitation", Yields: true, Access: inviter, Status: http.StatusCreated,
			Summary: "Invite someone by email", Errors: sendErrors(),
		}, m.createRoute, m.checkCreateRoute),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/invitations", ID: "listInvitations", Yields: true, Access: inviter,
			Summary: "List unaccepted invitations",
		}, m.listRoute),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/invitation/:id", ID: "revokeInvitation", Yields: true, Access: inviter,
			Summary: "Revoke an invitation", Errors: []*kit.Error{errNotFound},
		}, m.revokeRoute),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/invitation/:id/resend", ID: "resendInvitation", Yields: true, Access: inviter,
			Summary: "Resend an invitation with a new link", Errors: sendErrors(errNotFound),
		}, m.resendRoute),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/tenant/:id/invitation", ID: "inviteFirstAdministrator", Yields: true, Access: http_server.Permission(mayCreateTenant), Status: http.StatusCreated,
			Summary: "Invite a tenant's first administrator", Errors: sendErrors(tenant.ErrNotFound),
		}, m.firstAdminRoute),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/invitation/inspect", ID: "inspectInvitation", Yields: true, Access: public, OwnTenant: true,
			Summary: "Inspect an invitation without accepting it", Errors: tokenErrors(),
		}, m.inspectRoute),
		http_server.Handle(server, http_server.Route{
			Method: post, Path: "/auth/invitation/accept", ID: "acceptInvitation", Yields: true, Access: public, OwnTenant: true, Rate: http_server.RateLogin,
			Summary: "Accept an invitation and sign in",
			Errors: auth.SignInErrors(tokenErrors(errOtherUser, user.ErrWeakPassword, user.ErrUsernameExists, user.ErrRoleFull,
				auth.ErrInvalidMFACode, auth.ErrTokenInvalid, auth.ErrTokenExpired, auth.ErrSessionNotFound)...),
		}, m.acceptRoute),
	)
}

type invitationResponse struct {
	Message    string             `json:"message"`
	Invitation custody.Invitation `json:"invitation"`
}

func onItsWay(sent custody.Invitation, err error) (invitationResponse, error) {
	return invitationResponse{Message: "The invitation is on its way", Invitation: sent}, err
}

type byID struct {
	ID string `path:"id" doc:"The invitation's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

func (m *invitations) createRoute(call *http_server.Call, request *struct{ Body newInvitation }) (invitationResponse, error) {
	return onItsWay(m.invite(call.Context(), call.TenantID, request.Body))
}

func (m *invitations) checkCreateRoute(call *http_server.Call, request *struct{ Body newInvitation }) kit.FieldErrors {
	return m.checkNew(call.Context(), call.TenantID, request.Body)
}

func (m *invitations) listRoute(call *http_server.Call, page *kit.Page) (invitationList, error) {
	return m.list(call.Context(), call.TenantID, *page)
}

func (m *invitations) revokeRoute(call *http_server.Call, request *byID) (http_server.Message, error) {
	return http_server.Message{Message: "The invitation has been revoked"}, m.revoke(call.Context(), call.TenantID, request.ID)
}

func (m *invitations) resendRoute(call *http_server.Call, request *byID) (invitationResponse, error) {
	return onItsWay(m.resend(call.Context(), call.TenantID, request.ID))
}

type firstAdminRequest struct {
	ID   string `path:"id" doc:"The tenant's id." example:"acme"`
	Body struct {
		Email string `json:"email" binding:"required" doc:"The administrator's email address. This invitation replaces any earlier one for the tenant's first administrator." example:"ada@example.com"`
	}
}

func (m *invitations) firstAdminRoute(call *http_server.Call, request *firstAdminRequest) (invitationResponse, error) {
	return onItsWay(firstAdmins{m}.Invite(call.Context(), request.ID, request.Body.Email))
}

type invitationOffer struct {
	TenantID   string    `json:"tenant_id" doc:"The tenant that the invitee will join."`
	Email      string    `json:"email"`
	Roles      []string  `json:"roles" doc:"Keys of the roles that the invitation gives. Empty means the default roles."`
	HasAccount bool      `json:"has_account" doc:"True if the invitee already has an account, and must sign in to it to accept. False if they choose a new password."`
	ExpiresAt  time.Time `json:"expires_at"`
}

func (m *invitations) inspectRoute(call *http_server.Call, request *struct{ Body tokenField }) (invitationOffer, error) {
	o, err := m.inspect(call.Context(), call.TenantID, request.Body.Token)
	return invitationOffer{TenantID: o.Target, Email: o.Email, Roles: o.roles(), HasAccount: o.needsSignIn(), ExpiresAt: o.ExpiresAt}, err
}

type acceptedInvitation struct {
	Message string                   `json:"message"`
	Token   *auth_apis.TokenResponse `json:"token,omitempty" doc:"The new session's tokens. Omitted if the invitee accepted with only their access token."`
	User    *auth_apis.UserInfo      `json:"user"`
}

func (m *invitations) acceptRoute(call *http_server.Call, request *struct{ Body acceptance }) (acceptedInvitation, error) {
	// Identify changes the context and the tenant, so read them first. An access
	// token in the request must not become the actor of someone else's sign-in.
	ctx, namedTenant, in, p := call.Context(), call.TenantID, request.Body, m.Params()
	if call.Bearer() != "" {
		// If the request has another credential, a stale access token is no reason to refuse it.
		if err := p.HTTPServer.Identify(call); err != nil && in.Password == "" && !in.WithoutPassword {
			return acceptedInvitation{}, err
		}
	}
	grant, err := m.accept(ctx, namedTenant, in, call.Principal)
	if err != nil || grant != nil {
		answer, err := auth_apis.SignedIn(grant, err)
		return acceptedInvitation{Message: answer.Message, Token: &answer.Token, User: answer.User}, err
	}
	var info auth_apis.UserInfo
	if info.User, err = p.Users.Get(ctx, call.TenantID, call.Principal.UserID); err == nil {
		info.Permissions, err = p.RBAC.Grants(ctx, call.TenantID, info.Roles)
	}
	return acceptedInvitation{Message: "The invitation has been accepted", User: &info}, err
}
