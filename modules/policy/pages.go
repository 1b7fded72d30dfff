package policy

import (
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

func (m *module) pages() pagekit.Set {
	set := m.console()
	set.Files = files
	m.addLookPage(&set)
	set.Pages = append(set.Pages, pagekit.Page{Path: web.SetUpPath, Yields: true, Access: http_server.Public, Show: web.Handler(m.showSetUp)})
	return set
}

func (*module) wire(site *web.Site) { site.OnSignIn = append(site.OnSignIn, toSetUp) }

// toSetUp stores a sign-in's set-up token in a cookie until a session has opened.
func toSetUp(v *web.Visit, refusal error) string {
	if required, ok := errors.AsType[*kit.Error](refusal); ok && required.Is(auth.ErrMFASetupRequired) && required.MFAToken != "" {
		v.Keep(web.SetUpCookie, required.MFAToken, time.Hour) // It outlasts the token, so that a late browser can be told why.
		return v.URL(web.SetUpPath)
	}
	if refusal == nil {
		v.Drop(web.SetUpCookie)
	}
	return ""
}

func (m *module) showSetUp(v *web.Visit) (web.Response, error) {
	token := v.Kept(web.SetUpCookie)
	if token == "" {
		return v.Redirect(v.URL(web.LoginPath)), nil
	}
	ctx, p, err := m.Params().Steps.SetUpBy(v.Context(), token)
	if err != nil {
		return web.Response{}, err
	}
	u, err := m.Params().Users.Get(ctx, p.TenantID, p.UserID)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("policy-set-up.html", v.Text("policy.page.set_up.title"), u)
}
