package impersonation

import (
	"errors"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

func (m *impersonation) pages() pagekit.Set {
	// A session that began before the setting was turned off must still be able to stop impersonating.
	set := pagekit.Set{Files: files, Actions: []pagekit.Action{
		{Path: web.StopImpersonatingPath, Yields: true, Access: http_server.SignedIn, From: web.AccountPath, Do: web.Handler(m.stop)},
	}}
	if m.settings.Enabled {
		set.Cards = []pagekit.Card{{Slot: pagekit.UserPage, Permission: rules.ImpersonatePermission, Order: -50, Template: "impersonation-card.html"}}
		set.Actions = append(set.Actions, pagekit.Action{
			Path: web.UserPath + "/impersonate", Yields: true, Access: http_server.Permission(rules.ImpersonatePermission), From: web.UserPath, Do: web.Handler(m.startInConsole),
		})
	}
	return set
}

func (m *impersonation) startInConsole(v *web.Visit) (web.Response, error) {
	grant, err := m.start(v.Context(), v.Get("id"), v.Get("reason"))
	if errors.Is(err, auth.ErrAccountDisabled) { // The page would take that for the administrator's own.
		err = kit.ErrValidation.WithMessage("A user who is not active cannot be impersonated")
	}
	if err != nil {
		return web.Response{}, err
	}
	v.Impersonate(grant)
	return v.Redirect(v.URL(web.AccountPath)), nil
}

// stop takes the administrator back to the user's page in the console.
func (m *impersonation) stop(v *web.Visit) (web.Response, error) {
	p := v.Principal
	if p.ImpersonatorID == "" {
		return v.Redirect(v.URL(web.AccountPath)), nil
	}
	err := m.Params().Auth.EndSession(v.Context(), p.TenantID, p.UserID, p.SessionID)
	if err == nil {
		v.Principal, err = v.KeepOwnSession()
	}
	if err != nil {
		v.Principal = p
		return web.Response{}, err
	}
	if v.MaySee(web.UserPath) {
		return v.Redirect(v.URL(web.UserPath, "id", p.UserID)), nil
	}
	return v.Redirect(v.URL(web.AccountPath)), nil
}
