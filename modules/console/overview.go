package console

import (
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

type overview struct {
	Tenant  tenant.Tenant
	Figures []web.Figure
}

func (m *console) loadOverview(v *web.Visit) (page overview, err error) {
	if !v.Administers() {
		return page, kit.ErrForbidden.Saying("pages.error.no_console")
	}
	v.Patience = 30 * time.Second // Counting a large tenant's rows takes longer than most reads.
	if page.Tenant, err = m.Params().Tenants.Get(v.Context(), v.Tenant); err == nil {
		page.Figures, err = v.Figures(pagekit.Figure{Label: "Users", Link: usersPath, Order: -500, Count: m.countUsers})
	}
	return page, err
}

func (m *console) countUsers(v pagekit.Visit) (int64, error) {
	_, info, err := m.Params().Users.List(v.Context(), v.TenantID(), user.Query{Page: kit.Page{Size: 1}})
	return info.Total, err
}
