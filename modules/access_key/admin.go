package access_key

import (
	"context"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// listFor is List for an administrator. The list shows what a user's programs may do and how each key
// begins, so the caller must have every permission that the user has.
func (m *AccessKeys) listFor(ctx context.Context, tenantID, userID string) ([]AccessKey, error) {
	if err := m.Params().Users.CheckChange(ctx, tenantID, userID); err != nil {
		return nil, err
	}
	return m.List(ctx, tenantID, userID)
}

// revoke is Reset for one key.
func (m *AccessKeys) revoke(ctx context.Context, tenantID, userID, id string) error {
	return m.Params().Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error { return m.remove(tx, userID, id) })
}

type userKeysRequest struct {
	UserID string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

type userKeyRequest struct {
	userKeysRequest
	KeyID string `path:"key_id" doc:"The access key's id." example:"0194f0b7-52d4-7e61-8a3c-6b9e0d4f2c71"`
}

func (m *AccessKeys) addAdminRoutes() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/user/:id/access-keys", ID: "listUserAccessKeys", Yields: true, Access: http_server.Permission("user.read"),
			Summary: "List a user's access keys", Errors: []*kit.Error{user.ErrNotFound},
		}, func(call *http_server.Call, request *userKeysRequest) (accessKeysResponse, error) {
			keys, err := m.listFor(call.Context(), call.TenantID, request.UserID)
			return accessKeysResponse{AccessKeys: keys}, err
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/access-key/:key_id", ID: "deleteUserAccessKey", Yields: true, Access: http_server.Permission("user.update"),
			Summary: "Delete one of a user's access keys and end its sessions", Errors: []*kit.Error{errNotFound},
		}, func(call *http_server.Call, request *userKeyRequest) (http_server.Message, error) {
			return http_server.Message{Message: "The access key has been deleted"}, m.revoke(call.Context(), call.TenantID, request.UserID, request.KeyID)
		}),
	)
}
