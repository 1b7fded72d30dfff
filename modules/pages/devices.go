package pages

import (
	"errors"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

const devicesPath = "/account/devices"

func (m *pages) addDevices() error {
	sessions := m.Params().Auth
	return errors.Join(
		m.AddPages(web.Page{Path: devicesPath, Access: signedIn, Show: m.showDevices}),
		m.AddActions(
			web.Action{Path: devicesPath + "/end", Access: signedIn, From: devicesPath, Done: "The device has been signed out.", Do: func(v *web.Visit) (web.Response, error) {
				return v.Done(sessions.EndSession(v.Context(), v.Tenant, v.Principal.UserID, v.Get("session")))
			}},
			web.Action{Path: devicesPath + "/end-all", Access: signedIn, From: devicesPath, Done: "Every device has been signed out.", Do: func(v *web.Visit) (web.Response, error) {
				if !v.Confirmed() {
					return v.Ask(web.Question{Title: "Sign out everywhere?", Text: "Every device will have to sign in again, this one too.", Button: "Sign out everywhere"})
				}
				return leave(v, sessions.EndSessions(v.Context(), v.Tenant, v.Principal.UserID))
			}},
		))
}

func (m *pages) showDevices(v *web.Visit) (web.Response, error) {
	page, err := web.Query[kit.Page](v)
	if err != nil {
		return web.Response{}, err
	}
	list, err := m.Params().Auth.Sessions(v.Context(), v.Tenant, v.Principal.UserID, page)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("devices.html", "Devices", list)
}
