package rbac_apis

import (
	"errors"
	"net/http"
	"slices"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *apis) addHolderRoutes() error {
	server := m.Params().HTTPServer
	read, assign := http_server.SelfOr("role.read"), http_server.Permission("role.assign")
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/user/:id/roles", ID: "listUserRoles", Access: read,
			Summary: "List a user's roles", Errors: []*kit.Error{user.ErrNotFound},
		}, m.heldRoles),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/user/:id/roles", ID: "assignRole", Access: assign,
			Summary: "Assign a role to a user", Errors: []*kit.Error{kit.ErrNotFound, user.ErrRoleAssigned, user.ErrRoleFull, kit.ErrReauthRequired},
		}, m.assign),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/role/:key", ID: "removeRole", Access: assign,
			Summary: "Remove a role from a user", Errors: []*kit.Error{kit.ErrNotFound, user.ErrLastAdmin},
		}, m.remove),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/user/:id/permissions", ID: "listUserPermissions", Access: read,
			Summary: "List a user's permissions, with wildcards expanded", Errors: []*kit.Error{user.ErrNotFound},
		}, m.heldPermissions),
	)
}

type holderRequest struct {
	ID string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

type assignedRolesResponse struct {
	Roles []user.AssignedRole `json:"roles"`
}

func (m *apis) heldRoles(call *http_server.Call, request *holderRequest) (assignedRolesResponse, error) {
	roles, err := m.Params().Users.Roles(call.Context(), call.TenantID, request.ID)
	if p := call.Principal; request.ID == p.UserID { // An access key with limited permissions has fewer roles than its owner.
		roles = slices.DeleteFunc(roles, func(role user.AssignedRole) bool { return !slices.Contains(p.Roles, role.Key) })
	}
	return assignedRolesResponse{Roles: roles}, err
}

type assignRequest struct {
	holderRequest
	Body struct {
		Role string `json:"role" binding:"required" doc:"The key of the role to assign." example:"editor"`
	}
}

func (m *apis) assign(call *http_server.Call, request *assignRequest) (http_server.Message, error) {
	err := m.Params().Users.AssignRole(call.Context(), call.TenantID, request.ID, request.Body.Role)
	return http_server.Message{Message: "The role has been assigned"}, err
}

type removeRequest struct {
	holderRequest
	roleRequest
}

func (m *apis) remove(call *http_server.Call, request *removeRequest) (http_server.Message, error) {
	err := m.Params().Users.RemoveRole(call.Context(), call.TenantID, request.ID, request.Key)
	return http_server.Message{Message: "The role has been removed"}, err
}

func (m *apis) heldPermissions(call *http_server.Call, request *holderRequest) (permissionsResponse, error) {
	ctx, p := call.Context(), m.Params()
	u, err := p.Users.Get(ctx, call.TenantID, request.ID)
	if err != nil {
		return permissionsResponse{}, err
	}
	grants, err := p.RBAC.Grants(ctx, call.TenantID, u.Roles)
	if err != nil {
		return permissionsResponse{}, err
	}
	if u.ID == call.Principal.UserID {
		grants = call.Principal.Permissions
	}
	permissions, err := p.RBAC.Expand(ctx, call.TenantID, grants)
	return permissionsResponse{Permissions: permissions}, err
}
