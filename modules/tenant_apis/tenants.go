package tenant_apis

import (
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

type tenantRequest struct {
	ID string `path:"id" doc:"The tenant's id." example:"acme"`
}

type tenantResponse struct {
	Message    string              `json:"message,omitempty"`
	Tenant     tenant.Tenant       `json:"tenant"`
	Admin      *user.User          `json:"admin,omitempty" doc:"The first administrator of a tenant that has just been created."`
	Invitation *custody.Invitation `json:"invitation,omitempty" doc:"Returned instead of admin if the first administrator was invited."`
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
	ID    string `json:"id" binding:"required" doc:"The tenant's unique id, made of lower-case letters, digits and underscores. It cannot be changed later." example:"acme"`
	Name  string `json:"name" doc:"The tenant's display name. The default is the id." example:"Acme"`
	Admin struct {
		user.Profile
		Email    string `json:"email" binding:"required" doc:"The administrator's email address." example:"ada@example.com"`
		Password string `json:"password" doc:"The administrator's password. Required unless invite is true, in which case it must be left out." example:"tulip-Harbour-47"`
		Invite   bool   `json:"invite" doc:"Whether to email an invitation, with which the administrator chooses their own password and profile. This needs the invitation module. The default is false."`
	} `json:"admin" binding:"required" doc:"The tenant's first administrator." example:"{}"`
}

func (n newTenant) admin() user.NewUser {
	return user.NewUser{Fields: user.Fields{Profile: n.Admin.Profile, Email: &n.Admin.Email}, Password: n.Admin.Password}
}

func (m *apis) invites(n newTenant) bool { return n.Admin.Invite && m.Params().FirstAdmins != nil }

// checkPassword requires an explicit request to invite, so that a program which omits the password by mistake sends no email.
func (m *apis) checkPassword(n newTenant) (problems kit.FieldErrors) {
	switch given := n.Admin.Password != ""; {
	case given && m.invites(n):
		problems.AddReason("admin.password", kit.ReasonNotAllowed, "must be left out where admin.invite is true")
	case !given && !m.invites(n):
		problems.Check("admin.password", bind.ErrRequired)
	}
	return problems
}

func (m *apis) checkNew(call *http_server.Call, request *struct{ Body newTenant }) kit.FieldErrors {
	ctx, body := call.Context(), request.Body
	if m.invites(body) {
		return append(m.checkPassword(body), m.Params().FirstAdmins.Check(ctx, body.ID, body.Name, body.Admin.Email)...)
	}
	return append(m.checkPassword(body), m.Params().Users.CheckNewTenant(ctx, body.ID, body.Name, body.admin())...)
}

func (m *apis) create(call *http_server.Call, request *struct{ Body newTenant }) (tenantResponse, error) {
	ctx, p, body := call.Context(), m.Params(), request.Body
	if problems := m.checkPassword(body); len(problems) > 0 {
		return tenantResponse{}, kit.Complete(problems.Err(), func() kit.FieldErrors { return m.checkNew(call, request) })
	}
	if !m.invites(body) {
		t, admin, err := p.Users.CreateTenant(ctx, body.ID, body.Name, body.admin())
		admin.Lock = &user.Lock{}
		return tenantResponse{Message: "The tenant has been created", Tenant: t, Admin: &admin}, err
	}
	invitation, err := p.FirstAdmins.CreateTenant(ctx, body.ID, body.Name, body.Admin.Email)
	if err != nil {
		return tenantResponse{}, err
	}
	t, err := p.Tenants.Get(ctx, body.ID)
	return tenantResponse{Message: "The tenant has been created, and its administrator invited", Tenant: t, Invitation: &invitation}, err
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
