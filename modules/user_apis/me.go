package user_apis

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *apis) addOwnRoutes() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/me", ID: "getMe", Access: http_server.SignedIn,
			Summary: "Get your profile", Errors: []*kit.Error{user.ErrNotFound},
		}, m.getMe),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/me", ID: "updateMe", Access: http_server.SignedIn,
			Summary: "Update your profile", Errors: []*kit.Error{user.ErrUsernameExists, kit.ErrForbidden, kit.ErrReauthRequired},
		}, m.updateMe, m.checkProfile),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/me/password", ID: "changeMyPassword", Access: http_server.SignedIn, Rate: http_server.RateLogin,
			Summary: "Change your password",
			Errors: []*kit.Error{
				auth.ErrInvalidCurrentPassword, auth.ErrSamePassword, auth.ErrAccountLocked, user.ErrWeakPassword, kit.ErrReauthRequired, user.ErrKeyOnOwner, rules.ErrCompanyOnly,
			},
		}, m.changePassword, m.checkPasswordChange),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me", ID: "deleteMe", Access: http_server.Fresh,
			Summary: "Delete your account permanently", Errors: []*kit.Error{user.ErrLastAdmin, kit.ErrForbidden},
		}, m.deleteMe),
	)
}

func (m *apis) getMe(call *http_server.Call, _ *http_server.Empty) (userResponse, error) {
	u, err := m.Params().Users.Get(call.Context(), call.TenantID, call.Principal.UserID)
	u.Roles = call.Principal.Roles // An access key with limited permissions has no roles.
	return userResponse{User: u}, err
}

func (m *apis) updateMe(call *http_server.Call, request *struct{ Body user.Profile }) (userResponse, error) {
	u, err := m.Params().Users.Update(call.Context(), call.TenantID, call.Principal.UserID, user.Fields{Profile: request.Body})
	return userResponse{Message: "Your profile has been changed", User: u}, err
}

func (m *apis) checkProfile(call *http_server.Call, request *struct{ Body user.Profile }) kit.FieldErrors {
	return m.Params().Users.CheckUpdate(call.Context(), call.TenantID, call.Principal.UserID, user.Fields{Profile: request.Body})
}

func (m *apis) checkPasswordChange(call *http_server.Call, request *struct{ Body auth.PasswordChange }) kit.FieldErrors {
	return m.Params().Auth.CheckPasswordChange(call.Context(), call.Principal, request.Body)
}

func (m *apis) changePassword(call *http_server.Call, request *struct{ Body auth.PasswordChange }) (http_server.Message, error) {
	return http_server.Message{Message: "Your password has been changed"}, m.Params().Auth.ChangePassword(call.Context(), call.Principal, request.Body)
}

func (m *apis) deleteMe(call *http_server.Call, _ *http_server.Empty) (http_server.Message, error) {
	return http_server.Message{Message: "Your account has been erased"}, m.Params().Users.Delete(call.Context(), call.TenantID, call.Principal.UserID)
}
