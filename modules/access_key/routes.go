package access_key

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *AccessKeys) addRoutes() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/me/access-key", ID: "createAccessKey", Access: http_server.Fresh, Status: http.StatusCreated,
			Summary: "Create an access key", Errors: []*kit.Error{kit.ErrForbidden, user.ErrUnclaimed},
		}, m.create, m.checkNew),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/me/access-keys", ID: "listAccessKeys", Access: http_server.SignedIn, Summary: "List your access keys",
		}, m.list),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me/access-key/:id", ID: "deleteAccessKey", Access: http_server.SignedIn,
			Summary: "Delete an access key and end its sessions", Errors: []*kit.Error{errNotFound, user.ErrKeyOnOwner},
		}, m.delete),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/access-key", ID: "signInWithAccessKey", Access: http_server.Public, Rate: http_server.RateLogin,
			Summary: "Sign in with an access key", OwnTenant: true, Errors: auth.SignInErrors(kit.ErrTenantMismatch),
		}, m.signIn),
	)
}

type createdKeyResponse struct {
	Key       string    `json:"key" doc:"The secret key. It is returned only this once, so store it now."`
	AccessKey AccessKey `json:"access_key"`
}

func (m *AccessKeys) create(call *http_server.Call, request *struct{ Body NewKey }) (createdKeyResponse, error) {
	key, described, err := m.Create(call.Context(), call.Principal, request.Body)
	return createdKeyResponse{Key: key, AccessKey: described}, err
}

func (m *AccessKeys) checkNew(call *http_server.Call, request *struct{ Body NewKey }) kit.FieldErrors {
	_, problems := m.clean(call.Principal, request.Body)
	return problems
}

type accessKeysResponse struct {
	AccessKeys []AccessKey `json:"access_keys"`
}

func (m *AccessKeys) list(call *http_server.Call, _ *http_server.Empty) (accessKeysResponse, error) {
	keys, err := m.List(call.Context(), call.TenantID, call.Principal.UserID)
	return accessKeysResponse{AccessKeys: keys}, err
}

type keyRequest struct {
	ID string `path:"id" doc:"The access key's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

func (m *AccessKeys) delete(call *http_server.Call, request *keyRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The access key has been deleted"}, m.Delete(call.Context(), call.Principal, request.ID)
}

type signInRequest struct {
	Body struct {
		AccessKey string `json:"access_key" binding:"required" doc:"The secret key, which starts with lk_." example:"ACCESS_KEY"`
	}
}

type keySignInResponse struct {
	Message string                  `json:"message"`
	Token   auth_apis.TokenResponse `json:"token"`
}

func (m *AccessKeys) signIn(call *http_server.Call, request *signInRequest) (keySignInResponse, error) {
	answer, err := auth_apis.SignedIn(m.SignIn(call.Context(), call.TenantID, request.Body.AccessKey))
	return keySignInResponse{Message: answer.Message, Token: answer.Token}, err
}
