package oauth

import (
	"cmp"
	"errors"
	"net/url"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/stranded"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// errorPage is what a browser sees of an error on its way to or from a provider.
// Its links come from the settings, never from the request.
func (m *OAuth) errorPage(call *http_server.Call, refusal *kit.Error) http_server.Raw {
	notice := stranded.Notice{Title: "Sign-in failed", Text: refusal.Message + ".", Tenant: kit.DefaultTenant}
	switch {
	case errors.Is(refusal, kit.ErrTokenUsed):
		notice.Title, notice.Text = "This sign-in has already been used", "You may be signed in already. If you are not, start again."
	case errors.Is(refusal, kit.ErrTokenExpired):
		notice.Title, notice.Text = "This sign-in has expired", "It was not finished in time. Please start again."
	case errors.Is(refusal, kit.ErrTokenInvalid):
		notice.Title, notice.Text = "This sign-in is not valid", "It is too old, or it did not begin here. Please start again."
	}
	query := call.Request().URL.Query()
	ofState, _ := ident.TenantOfToken(cmp.Or(call.Request().PostForm.Get("state"), query.Get("state")), "", nil)
	if named := cmp.Or(query.Get("tenant_id"), ofState); ident.CheckTenantID(named) == nil && !errors.Is(refusal, tenant.ErrNotFound) {
		notice.Tenant = named
	}
	for _, text := range m.settings.RedirectURLs {
		u, _ := url.Parse(text) // Setup has parsed it.
		if origin := u.Scheme + "://" + u.Host; isWeb(u) && !slices.Contains(notice.Apps, origin) {
			notice.Apps = append(notice.Apps, origin)
		}
	}
	return m.stranded.Show(call, notice)
}
