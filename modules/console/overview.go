package console

import (
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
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
		page.Figures, err = v.Figures()
	}
	return page, err
}
