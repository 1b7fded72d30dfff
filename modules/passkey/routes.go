package passkey

import (
	"errors"
	"net/http"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *Passkeys) addRoutes() error {
	server := m.Params().HTTPServer
	ceremony := []*kit.Error{errBadChallenge, errUsedChallenge, errExpiredChallenge, kit.ErrNotFound, kit.ErrTenantMismatch}
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/me/passkey/begin", ID: "beginAddingPasskey", Access: http_server.Fresh,
			Summary: "Start adding a passkey", Errors: []*kit.Error{user.ErrUnclaimed, kit.ErrNotFound},
		}, func(call *http_server.Call, _ *http_server.Empty) (Options, error) {
			return m.BeginAdding(call.Context(), call.Principal)
		}),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/me/passkey/finish", ID: "addPasskey", Access: http_server.Fresh, Status: http.StatusCreated,
			Summary: "Finish adding a passkey", Errors: append(slices.Clone(ceremony), user.ErrUnclaimed, errExists),
		}, m.add, checkName),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/me/passkeys", ID: "listPasskeys", Access: http_server.SignedIn, Summary: "List your passkeys",
		}, func(call *http_server.Call, _ *http_server.Empty) (passkeysResponse, error) {
			list, err := m.List(call.Context(), call.TenantID, call.Principal.UserID)
			return passkeysResponse{Passkeys: list}, err
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPut, Path: "/me/passkey/:id", ID: "renamePasskey", Yields: true, Access: http_server.SignedIn,
			Summary: "Rename a passkey", Errors: []*kit.Error{errNotFound, user.ErrKeyOnOwner},
		}, func(call *http_server.Call, r *renameRequest) (renamedPasskeyResponse, error) {
			renamed, err := m.rename(call.Context(), call.Principal, r.ID, r.Body.Name)
			return renamedPasskeyResponse{Message: "The passkey has been renamed", Passkey: renamed}, err
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me/passkey/:id", ID: "deletePasskey", Access: http_server.Fresh,
			Summary: "Delete a passkey", Errors: []*kit.Error{errNotFound, user.ErrLastCredential},
		}, func(call *http_server.Call, r *idRequest) (http_server.Message, error) {
			return http_server.Message{Message: "The passkey has been deleted"}, m.Delete(call.Context(), call.Principal, r.ID)
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/passkeys", ID: "resetUserPasskeys", Access: http_server.Permission("user.update"),
			Summary: "Delete all of a user's passkeys", Errors: []*kit.Error{user.ErrNotFound, kit.ErrReauthRequired},
		}, func(call *http_server.Call, r *userRequest) (http_server.Message, error) {
			return http_server.Message{Message: "The user's passkeys have been deleted"}, m.Reset(call.Context(), call.TenantID, r.ID)
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/passkey/begin", ID: "beginPasskeySignIn", Access: http_server.Public,
			Summary: "Start signing in with a passkey", Errors: []*kit.Error{kit.ErrNotFound},
		}, func(call *http_server.Call, _ *http_server.Empty) (Options, error) {
			return m.BeginSignIn(call.Context(), call.TenantID)
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/passkey/finish", ID: "signInWithPasskey", Access: http_server.Public, Rate: http_server.RateLogin,
			Summary: "Finish signing in with a passkey", OwnTenant: true, Errors: auth.SignInErrors(append(slices.Clone(ceremony), auth.ErrTokenInvalid, auth.ErrTokenExpired)...),
		}, func(call *http_server.Call, r *struct{ Body passkeySignInBody }) (auth_apis.LoginResponse, error) {
			if r.Body.MFAToken != "" {
				return auth_apis.SignedIn(m.answerStep(call.Context(), call.TenantID, r.Body.MFAToken, r.Body.Answer))
			}
			return auth_apis.SignedIn(m.SignIn(call.Context(), call.TenantID, r.Body.Answer, auth.Device{Remember: r.Body.Remember}))
		}),
	)
}

type idRequest struct {
	ID string `path:"id" doc:"The passkey's id, from GET /me/passkeys." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

type userRequest struct {
	ID string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

type renameRequest struct {
	ID   string `path:"id" doc:"The passkey's id, from GET /me/passkeys." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
	Body struct {
		Name string `json:"name" binding:"required" doc:"The passkey's new name." example:"Work laptop"`
	}
}

type renamedPasskeyResponse struct {
	Message string  `json:"message"`
	Passkey Passkey `json:"passkey"`
}

type addPasskeyBody struct {
	Answer
	Name string `json:"name" doc:"A name that helps the user recognize the passkey. The default is Passkey." example:"Work laptop"`
}

type passkeySignInBody struct {
	Answer
	Remember bool   `json:"remember" doc:"Keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
	MFAToken string `json:"mfa_token" doc:"The mfa_token from an MFA_REQUIRED error whose mfa_method is passkey. The passkey then completes that sign-in as its second factor."`
}

type passkeyResponse struct {
	Message string                   `json:"message"`
	Passkey Passkey                  `json:"passkey"`
	Token   *auth_apis.TokenResponse `json:"token,omitempty" doc:"The new session's tokens. Present only if the request used a set-up token, whose sign-in is now complete."`
	User    *auth_apis.UserInfo      `json:"user,omitempty" doc:"The signed-in user. Present only together with token."`
}

type passkeysResponse struct {
	Passkeys []Passkey `json:"passkeys"`
}

func checkName(_ *http_server.Call, r *struct{ Body addPasskeyBody }) (problems kit.FieldErrors) {
	_, err := ident.Name(r.Body.Name)
	problems.Check("name", err)
	return problems
}

func (m *Passkeys) add(call *http_server.Call, r *struct{ Body addPasskeyBody }) (passkeyResponse, error) {
	added, waiting, err := m.addAndResume(call.Context(), call.Principal, r.Body.Name, r.Body.Answer)
	response := passkeyResponse{Message: "The passkey has been added", Passkey: added}
	if err == nil && waiting != nil {
		// The passkey is kept even if the sign-in is refused. The next sign-in will report that refusal again.
		if answer, err := auth_apis.SignedIn(m.Params().Auth.SignIn(rules.AsNobody(call.Context()), *waiting)); err == nil {
			response.Token, response.User = &answer.Token, answer.User
		}
	}
	return response, err
}
