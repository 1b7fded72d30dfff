package console

import (
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

var errWrongTenantID = kit.ErrValidation.WithMessage("That is not the ID of this tenant, so nothing was deleted").Beside("typed_id")

// deleteTenant makes the viewer type the tenant's id, so that it is not deleted by accident or from the wrong tab.
func (m *console) deleteTenant(v *web.Visit) (web.Response, error) {
	if err := authority.Sensitive(v.Principal, m.Now()); err != nil { // Before anything is typed.
		return web.Response{}, err
	}
	t, err := m.Params().Tenants.Get(v.Context(), v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	if v.Confirmed() {
		if strings.TrimSpace(v.Get("typed_id")) == t.ID {
			return m.landing(v, m.Params().Tenants.Delete(v.Context(), t.ID), "", tenantsPath)
		}
		if err := v.Refuse(errWrongTenantID); err != nil {
			return web.Response{}, err
		}
	}
	v.Patience = 30 * time.Second // Counting a large tenant's rows takes longer than most reads.
	_, users, err := m.Params().Users.List(v.Context(), t.ID, user.Query{Page: kit.Page{Size: 1}})
	if err != nil {
		return web.Response{}, err
	}
	v.Under(tenantPath)
	return v.Render("tenant-delete.html", "Delete this tenant?", struct {
		tenant.Tenant
		Users string
	}{t, program.Count(int(users.Total), "user")})
}
