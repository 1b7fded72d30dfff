package console

import (
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *console) showOverview(v *web.Visit) (web.Response, error) {
	if !v.Administers() {
		return web.Response{}, kit.ErrForbidden.Saying("pages.error.no_console")
	}
	v.Patience = 30 * time.Second // Counting a large tenant's rows takes longer than most reads.
	t, err := m.Params().Tenants.Get(v.Context(), v.Tenant)
	if err != nil {
		return web.Response{}, err
	}
	figures, err := v.Figures(pagekit.Figure{Label: "Users", Link: usersPath, Order: -500, Count: m.countUsers})
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("overview.html", "Overview", struct {
		Tenant  string
		Figures []web.Figure
	}{t.Name, figures})
}

func (m *console) countUsers(v pagekit.Visit) (int64, error) {
	_, info, err := m.Params().Users.List(v.Context(), v.TenantID(), user.Query{Page: kit.Page{Size: 1}})
	return info.Total, err
}
