package rbac_apis

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

func (m *apis) addRoleRoutes() error {
	server := m.Params().HTTPServer
	read, update := http_server.Permission("role.read"), http_server.Permission("role.update")
	fixed := []*kit.Error{rbac.ErrNotFound, rbac.ErrSystemRole}
	widens := append(slices.Clone(fixed), kit.ErrReauthRequired)
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/roles", ID: "listRoles", Access: http_server.Permission("role.list"), Summary: "List roles",
		}, m.list),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/role", ID: "createRole", Access: http_server.Permission("role.create"), Status: http.StatusCreated,
			Summary: "Create a role", Errors: []*kit.Error{rbac.ErrExists, kit.ErrReauthRequired},
		}, m.create, m.checkNew),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/role/:key", ID: "getRole", Access: read, Summary: "Get a role", Errors: []*kit.Error{rbac.ErrNotFound},
		}, m.get),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/role/:key", ID: "updateRole", Access: update, Summary: "Update a role", Errors: widens,
		}, m.update, checkUpdate),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/role/:key", ID: "deleteRole", Access: http_server.Permission("role.delete"),
			Summary: "Delete a role", Errors: fixed,
		}, m.delete),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/role/:key/permissions", ID: "addRolePermissions", Access: update,
			Summary: "Add permissions to a role", Errors: widens,
		}, editPermissions(m.Params().RBAC.AddPermissions)),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/role/:key/permissions", ID: "removeRolePermissions", Access: update,
			Summary: "Remove permissions from a role", Errors: fixed,
		}, editPermissions(m.Params().RBAC.RemovePermissions)),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/permissions", ID: "listPermissions", Access: read, Summary: "List all known permissions",
		}, m.catalogue),
	)
}

type roleRequest struct {
	Key string `path:"key" doc:"The role's key." example:"editor"`
}

type roleResponse struct {
	Message string    `json:"message,omitempty"`
	Role    rbac.Role `json:"role"`
}

type rolesResponse struct {
	Roles []rbac.Role `json:"roles"`
}

func (m *apis) list(call *http_server.Call, _ *http_server.Empty) (rolesResponse, error) {
	roles, err := m.Params().RBAC.Roles(call.Context(), call.TenantID)
	return rolesResponse{Roles: roles}, err
}

type newRole struct {
	Key string `json:"key" binding:"required" doc:"The role's unique key, made of lower-case letters, digits, underscores and dashes. It cannot be changed later." example:"editor"`
	rbac.Changes
}

func (m *apis) create(call *http_server.Call, request *struct{ Body newRole }) (roleResponse, error) {
	role, err := m.Params().RBAC.Create(call.Context(), call.TenantID, request.Body.Key, request.Body.Changes)
	return roleResponse{Message: "The role has been created", Role: role}, err
}

func (m *apis) checkNew(call *http_server.Call, request *struct{ Body newRole }) kit.FieldErrors {
	return m.Params().RBAC.CheckNew(call.Context(), call.TenantID, request.Body.Key, request.Body.Changes)
}

func (m *apis) get(call *http_server.Call, request *roleRequest) (roleResponse, error) {
	role, err := m.Params().RBAC.Role(call.Context(), call.TenantID, request.Key)
	return roleResponse{Role: role}, err
}

type updateRequest struct {
	roleRequest
	Body rbac.Changes
}

func (m *apis) update(call *http_server.Call, request *updateRequest) (roleResponse, error) {
	role, err := m.Params().RBAC.Update(call.Context(), call.TenantID, request.Key, request.Body)
	return roleResponse{Message: "The role has been changed", Role: role}, err
}

func checkUpdate(_ *http_server.Call, request *updateRequest) kit.FieldErrors {
	return request.Body.Check()
}

func (m *apis) delete(call *http_server.Call, request *roleRequest) (roleResponse, error) {
	role, err := m.Params().RBAC.Delete(call.Context(), call.TenantID, request.Key)
	return roleResponse{Message: "The role has been deleted", Role: role}, err
}

type permissionsRequest struct {
	roleRequest
	Query []string `query:"permissions" doc:"The permission codes, for clients that cannot send a body with DELETE. Repeat the parameter for each code."`
	Body  struct {
		Permissions []string `json:"permissions" doc:"The permission codes to add or remove. Required unless they are in the query." example:"[\"article:publish\"]"`
	}
}

func editPermissions(edit func(ctx context.Context, tenantID, key string, codes []string) (rbac.Role, error),
) func(*http_server.Call, *permissionsRequest) (roleResponse, error) {
	return func(call *http_server.Call, request *permissionsRequest) (roleResponse, error) {
		codes := slices.Concat(request.Body.Permissions, request.Query)
		if len(codes) == 0 {
			return roleResponse{}, kit.Invalid("permissions", "is required")
		}
		role, err := edit(call.Context(), call.TenantID, request.Key, codes)
		return roleResponse{Message: "The role's permissions have been changed", Role: role}, err
	}
}

type permissionsResponse struct {
	Permissions []rbac.Permission `json:"permissions"`
}

func (m *apis) catalogue(call *http_server.Call, _ *http_server.Empty) (permissionsResponse, error) {
	permissions, err := m.Params().RBAC.Catalogue(call.Context(), call.TenantID)
	return permissionsResponse{Permissions: permissions}, err
}
