package pages

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// confirmation is what the sign-in page shows to a user who has come to re-authenticate.
type confirmation struct {
	// Name is what the page calls the user, and Identifier is what they sign in with.
	UserID, Name, Identifier string
	HasPassword              bool
	// Back is where Cancel leads.
	Back string
}

// showConfirmation uses the template of the sign-in page, since an operator who has replaced that has chosen the ways to sign in.
func (m *pages) showConfirmation(v *web.Visit, p *kit.Principal, page loginPage) (web.Response, error) {
	v.Principal = p
	me, err := m.selfOf(v)
	if v.Principal = nil; err != nil { // The page stays a public one, whose forms have no token.
		return web.Response{}, err
	}
	if has := v.Site().Realm.HasDirectory; has != nil && !me.HasPassword {
		if me.HasPassword, err = has(v.Context(), p.TenantID, p.UserID); err != nil {
			return web.Response{}, err
		}
	}
	v.BeginConfirming()
	v.CarryAddress(me.Email)
	page.Again = &confirmation{UserID: me.ID, Name: me.Email, Identifier: me.Email, HasPassword: me.HasPassword, Back: v.WayBack()}
	if me.NoEmail {
		page.Again.Name = me.Username
	}
	if !page.TakesEmail {
		page.Again.Identifier = me.Username
	}
	return v.Render("login.html", v.Text("pages.login.again.title"), page)
}

// resuming returns the page that resumes a saved form after a re-authentication.
func resuming() pagekit.Set {
	return pagekit.Set{
		Pages:   []pagekit.Page{{Path: web.ResumePath, Yields: true, Access: http_server.Fresh, Show: web.Handler((*web.Visit).ResumeForm)}},
		Actions: []pagekit.Action{{Path: web.ResumePath, Yields: true, Access: http_server.SignedIn, From: web.ResumePath, Do: web.Handler((*web.Visit).DiscardForm)}},
	}
}
