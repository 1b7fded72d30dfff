package pages

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// own returns the pages that every binary has.
func (m *pages) own() pagekit.Set {
	const public, signedIn, fresh, login = http_server.Public, http_server.SignedIn, http_server.Fresh, web.RateLogin
	const profile, security = "pages.profile.title", "pages.security.title"
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: web.LoginPath, Access: public, Show: web.Handler(m.showLogin)},
			{Path: web.AccountPath, Access: signedIn, Menu: profile, Order: -400, Show: web.Showing("profile.html", profile, m.selfOf)},
			{Path: web.SecurityPath, Access: signedIn, Menu: security, Order: -300, Show: web.Showing("security.html", security, m.selfOf)},
			{Path: devicesPath, Access: signedIn, Menu: "pages.devices.title", Order: -200, Show: web.Showing("devices.html", "pages.devices.title", m.loadDevices)},
		},
		Cards: []pagekit.Card{{Slot: pagekit.Security, Order: -50, Template: "other-devices.html"}},
		Actions: []pagekit.Action{
			{Path: web.LoginPath, Access: public, Rate: login, From: web.LoginPath, Do: web.Handler(m.login)},
			{Path: web.LanguagePath, Yields: true, Access: public, From: web.LoginPath, Do: web.Handler((*web.Visit).SwitchLanguage)},
			{Path: web.LogoutPath, Access: signedIn, From: web.AccountPath, Done: "pages.logout.done", Do: web.Handler(m.logout)},
			{Path: "/account/profile", Access: signedIn, From: web.AccountPath, Title: "pages.profile.save", Done: "pages.profile.done", Do: web.Handler(m.saveProfile)},
			{Path: "/account/delete", Access: fresh, From: web.AccountPath, Title: "pages.delete.start", Done: "pages.delete.done", Do: web.Handler(m.deleteAccount)},
			{Path: "/account/password", Access: signedIn, Rate: login, From: web.SecurityPath, Title: "pages.password.change", Done: "pages.password.done", Do: web.Handler(m.changePassword)},
			{Path: devicesPath + "/end", Access: signedIn, From: devicesPath, Done: "pages.devices.end.done", Do: web.Handler(m.endDevice)},
			{Path: devicesPath + "/end-others", Yields: true, Access: signedIn, From: web.SecurityPath, Title: "pages.devices.end_others.button", Done: "pages.devices.end_others.done", Do: web.Handler(m.endOtherDevices)},
			{
				Path: devicesPath + "/end-all", Access: signedIn, From: devicesPath, Done: "pages.devices.end_all.done", Do: web.Handler(m.endDevices),
				Ask: pagekit.Question{Title: "pages.devices.end_all.title", Text: "pages.devices.end_all.text", Button: "pages.devices.end_all.button"},
			},
		},
	}
}
