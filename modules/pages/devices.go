package pages

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const devicesPath = "/account/devices"

func (m *pages) showDevices(v *web.Visit) (web.Response, error) {
	var page kit.Page
	if err := v.Bind(&page); err != nil {
		return web.Response{}, err
	}
	list, err := m.Params().Auth.Sessions(v.Context(), v.Tenant, v.Principal.UserID, page)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("devices.html", v.Text("pages.devices.title"), list)
}

func (m *pages) endDevice(v *web.Visit) (web.Response, error) {
	return v.Done(m.Params().Auth.EndSession(v.Context(), v.Tenant, v.Principal.UserID, v.Get("session")))
}

func (m *pages) endDevices(v *web.Visit) (web.Response, error) {
	if !v.Confirmed() {
		return v.Ask(pagekit.Question{Title: "pages.devices.end_all.title", Text: "pages.devices.end_all.text", Button: "pages.devices.end_all.button"})
	}
	return leave(v, m.Params().Auth.EndSessions(v.Context(), v.Tenant, v.Principal.UserID))
}
