package tenant_apis

import (
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

type tenantRequest struct {
	ID string `path:"id"`
}

type tenantResponse struct {
	Message string        `json:"message,omitempty"`
	Tenant  tenant.Tenant `json:"tenant"`
	Admin   *user.User    `json:"admin,omitempty"`
}

type tenantsResponse struct {
	kit.PageInfo
	Tenants []tenant.Tenant `json:"tenants"`
}

func (m *apis) list(call *http_server.Call, page *kit.Page) (tenantsResponse, error) {
	tenants, info, err := m.Params().Tenants.List(call.Context(), *page)
	return tenantsResponse{PageInfo: info, Tenants: tenants}, err
}

type newTenant struct {
	ID    string `json:"id" binding:"required"`
	Name  string `json:"name"`
	Admin struct {
		user.Profile
		Email    string `json:"email" binding:"required"`
		Password string `json:"password" binding:"required"`
	} `json:"admin" binding:"required"`
}

func (n newTenant) admin() user.NewUser {
	return user.NewUser{Fields: user.Fields{Profile: n.Admin.Profile, Email: &n.Admin.Email}, Password: n.Admin.Password}
}

func (m *apis) checkNew(call *http_server.Call, request *struct{ Body newTenant }) kit.FieldErrors {
	return m.Params().Users.CheckNewTenant(call.Context(), request.Body.ID, request.Body.Name, request.Body.admin())
}

func (m *apis) create(call *http_server.Call, request *struct{ Body newTenant }) (tenantResponse, error) {
	body := request.Body
	t, admin, err := m.Params().Users.CreateTenant(call.Context(), body.ID, body.Name, body.admin())
	return tenantResponse{Message: "The tenant has been created", Tenant: t, Admin: &admin}, err
}

func (m *apis) get(call *http_server.Call, request *tenantRequest) (tenantResponse, error) {
	t, err := m.Params().Tenants.Get(call.Context(), request.ID)
	return tenantResponse{Tenant: t}, err
}

type updateRequest struct {
	tenantRequest
	Body tenant.Changes
}

func (m *apis) update(call *http_server.Call, request *updateRequest) (tenantResponse, error) {
	t, err := m.Params().Tenants.Update(call.Context(), request.ID, request.Body)
	return tenantResponse{Message: "The tenant has been changed", Tenant: t}, err
}

func checkUpdate(_ *http_server.Call, request *updateRequest) kit.FieldErrors {
	return request.Body.Check(request.ID)
}

func (m *apis) delete(call *http_server.Call, request *tenantRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The tenant has been erased"}, m.Params().Tenants.Delete(call.Context(), request.ID)
}
