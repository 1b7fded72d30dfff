package console

import (
	"cmp"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	tenantsPath   = "/admin/tenants"
	tenantPath    = "/admin/tenant"
	newTenantPath = "/admin/tenant/new"
)

func (m *console) tenants() pagekit.Set {
	update := needs("tenant.update")
	setStatus := func(status tenant.Status) func(pagekit.Visit) (web.Response, error) {
		return func(v pagekit.Visit) (web.Response, error) {
			_, err := m.Params().Tenants.Update(v.Context(), v.Get("id"), tenant.Changes{Status: &status})
			return v.Done(err)
		}
	}
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: tenantsPath, Access: needs("tenant.list"), Menu: "Tenants", Order: -400, Show: web.Showing("tenants.html", "Tenants", m.loadTenants)},
			{Path: tenantPath, Access: needs("tenant.read"), Show: web.Handler(m.showTenant)},
			{Path: newTenantPath, Access: needs("tenant.create"), Show: web.Handler(func(v *web.Visit) (web.Response, error) { return v.Render("tenant-new.html", "New tenant", nil) })},
		},
		Actions: []pagekit.Action{
			{Path: newTenantPath, Access: needs("tenant.create"), From: newTenantPath, Done: "The tenant has been created.", Do: web.Handler(m.createTenant)},
			{Path: tenantPath, Access: update, From: tenantPath, Done: "The tenant has been saved.", Do: web.Handler(m.renameTenant)},
			{Path: tenantPath + "/enable", Access: update, From: tenantPath, Done: "The tenant is enabled.", Do: setStatus(tenant.Active)},
			{
				Path: tenantPath + "/disable", Access: update, From: tenantPath, Done: "The tenant is disabled.", Do: setStatus(tenant.Disabled),
				Ask: pagekit.Question{Title: "Disable this tenant?", Text: "Every user of {id} is refused until it is enabled.", Button: "Disable tenant"},
			},
			{
				Path: tenantPath + "/delete", Access: needs("tenant.delete"), From: tenantPath, Done: "The tenant has been erased.", Do: web.Handler(m.deleteTenant),
				Ask: pagekit.Question{Title: "Delete this tenant?", Text: "Every user, role and log entry of {id} will be erased. This cannot be undone.", Button: "Delete tenant"},
			},
		},
	}
}

type tenantsPage struct {
	kit.PageInfo
	Tenants []tenant.Tenant
}

func (m *console) loadTenants(v *web.Visit) (page tenantsPage, err error) {
	var which kit.Page
	if err = v.Bind(&which); err == nil {
		page.Tenants, page.PageInfo, err = m.Params().Tenants.List(v.Context(), which)
	}
	return page, err
}

func (m *console) showTenant(v *web.Visit) (web.Response, error) {
	t, err := m.Params().Tenants.Get(v.Context(), v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("tenant.html", t.Name, struct {
		tenant.Tenant
		SignIn, Digest string
	}{t, m.Server.PublicURL() + web.LoginPath + "?tenant_id=" + t.ID, digestOf(t.Name)})
}

func (m *console) renameTenant(v *web.Visit) (web.Response, error) {
	p, id := m.Params(), v.Get("id")
	return v.Done(p.Database.WriteAlone(v.Context(), id, func(tx *database.Tx) error {
		t, err := p.Tenants.Get(tx.Context(), id)
		if err = cmp.Or(err, checkSeen(v, digestOf(t.Name))); err == nil {
			_, err = p.Tenants.Update(tx.Context(), id, tenant.Changes{Name: v.Given("name")})
		}
		return err
	}))
}

func (m *console) createTenant(v *web.Visit) (web.Response, error) {
	if v.Get("admin.password") == "" {
		return web.Response{}, kit.Invalid("admin.password", "is required")
	}
	t, _, err := m.Params().Users.CreateTenant(v.Context(), strings.TrimSpace(v.Get("new_id")), v.Get("name"),
		user.NewUser{Fields: user.Fields{Email: v.Given("admin.email")}, Password: v.Get("admin.password")})
	return m.landing(v, err, t.ID, tenantPath, newTenantPath)
}

func (m *console) deleteTenant(v *web.Visit) (web.Response, error) {
	return m.landing(v, m.Params().Tenants.Delete(v.Context(), v.Get("id")), "", tenantsPath)
}
