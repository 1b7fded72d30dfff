package user_apis

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *apis) addAdminRoutes() error {
	server := m.Params().HTTPServer
	read, update := http_server.Permission("user.read"), http_server.Permission("user.update")
	missing := []*kit.Error{user.ErrNotFound}
	return errors.Join(
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodGet, Path: "/users", ID: "listUsers", Access: http_server.Permission("user.list"),
			Summary: "List and search users",
		}, m.list, checkQuery),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/user", ID: "createUser", Access: http_server.Permission("user.create"), Status: http.StatusCreated,
			Summary: "Create a user",
			Errors:  []*kit.Error{user.ErrWeakPassword, user.ErrEmailExists, user.ErrUsernameExists, user.ErrRoleFull, kit.ErrReauthRequired},
		}, m.create, m.checkNew),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/user/:id", ID: "getUser", Access: read, Summary: "Get a user", Errors: missing,
		}, m.get),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/user/:id", ID: "updateUser", Access: update, Summary: "Update a user",
			Errors: []*kit.Error{
				user.ErrNotFound, user.ErrEmailExists, user.ErrUsernameExists, user.ErrRoleFull, user.ErrLastAdmin, kit.ErrReauthRequired,
			},
		}, m.update, m.checkUpdate),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id", ID: "deleteUser", Access: http_server.Permission("user.delete"),
			Summary: "Delete a user permanently", Errors: []*kit.Error{user.ErrNotFound, user.ErrLastAdmin, kit.ErrReauthRequired},
		}, m.delete),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/user/:id/password", ID: "setUserPassword", Access: update,
			Summary: "Set a user's password and end their sessions",
			Errors:  []*kit.Error{user.ErrNotFound, user.ErrWeakPassword, kit.ErrReauthRequired},
		}, m.setPassword, m.checkPassword),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/user/:id/sessions", ID: "listUserSessions", Access: read,
			Summary: "List a user's sessions", Errors: missing,
		}, m.listSessions),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/sessions", ID: "endUserSessions", Access: update,
			Summary: "End all of a user's sessions", Errors: missing,
		}, m.endSessions),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/user/:id/unlock", ID: "unlockUser", Access: update,
			Summary: "Unlock a locked-out user", Errors: missing,
		}, m.unlock),
	)
}

type userRequest struct {
	ID string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

type usersResponse struct {
	kit.PageInfo
	Users []user.User `json:"users"`
}

func (m *apis) list(call *http_server.Call, q *user.Query) (usersResponse, error) {
	users, info, err := m.Params().Users.List(call.Context(), call.TenantID, *q)
	return usersResponse{PageInfo: info, Users: users}, err
}

func checkQuery(_ *http_server.Call, q *user.Query) kit.FieldErrors { return q.Check() }

func (m *apis) checkNew(call *http_server.Call, request *struct{ Body user.NewUser }) kit.FieldErrors {
	return m.Params().Users.CheckNew(call.Context(), call.TenantID, request.Body)
}

func (m *apis) create(call *http_server.Call, request *struct{ Body user.NewUser }) (userResponse, error) {
	u, err := m.Params().Users.Create(call.Context(), call.TenantID, request.Body)
	u.Lock = &user.Lock{}
	return userResponse{Message: "The user has been created", User: u}, err
}

func (m *apis) get(call *http_server.Call, request *userRequest) (userResponse, error) {
	u, err := m.Params().Users.Get(call.Context(), call.TenantID, request.ID)
	if err == nil {
		u, err = m.Params().Users.WithLock(call.Context(), u)
	}
	return userResponse{User: u}, err
}

type updateRequest struct {
	userRequest
	Body user.Fields
}

func (m *apis) update(call *http_server.Call, request *updateRequest) (userResponse, error) {
	u, err := m.Params().Users.Update(call.Context(), call.TenantID, request.ID, request.Body)
	if err == nil {
		u, err = m.Params().Users.WithLock(call.Context(), u)
	}
	return userResponse{Message: "The user has been changed", User: u}, err
}

func (m *apis) checkUpdate(call *http_server.Call, request *updateRequest) kit.FieldErrors {
	return m.Params().Users.CheckUpdate(call.Context(), call.TenantID, request.ID, request.Body)
}

func (m *apis) delete(call *http_server.Call, request *userRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The user has been erased"}, m.Params().Users.Delete(call.Context(), call.TenantID, request.ID)
}

type passwordRequest struct {
	userRequest
	Body user.AssignedPassword
}

func (m *apis) setPassword(call *http_server.Call, request *passwordRequest) (http_server.Message, error) {
	err := m.Params().Users.AssignPassword(call.Context(), call.TenantID, request.ID, request.Body)
	return http_server.Message{Message: "The password has been set"}, err
}

func (m *apis) checkPassword(call *http_server.Call, request *passwordRequest) kit.FieldErrors {
	return m.Params().Users.CheckPassword(call.Context(), request.Body.NewPassword)
}

type sessionsRequest struct {
	userRequest
	kit.Page
}

func (m *apis) listSessions(call *http_server.Call, request *sessionsRequest) (auth.SessionList, error) {
	return m.Params().Auth.Sessions(call.Context(), call.TenantID, request.ID, request.Page)
}

func (m *apis) endSessions(call *http_server.Call, request *userRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The user's sessions have ended"}, m.Params().Auth.EndSessions(call.Context(), call.TenantID, request.ID)
}

func (m *apis) unlock(call *http_server.Call, request *userRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The user is unlocked"}, m.Params().Auth.Unlock(call.Context(), call.TenantID, request.ID)
}
