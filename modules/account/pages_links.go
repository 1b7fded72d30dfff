package account

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// linkPage is what a mailed link opens.
type linkPage struct{ Token, Email string }

type linkHandler func(*web.Visit, Link) (web.Response, error)

func addLink(set *pagekit.Set, path string, show, use linkHandler) {
	with := func(handle linkHandler) handler {
		return func(v *web.Visit) (web.Response, error) { return handle(v, linkOf(v)) }
	}
	addForm(set, path, http_server.RateDefault, with(show), with(use))
}

// linkOf also takes the visit back on its way to where it was going.
func linkOf(v *web.Visit) Link {
	remembered, _ := url.QueryUnescape(v.Kept(returnCookie))
	v.ReturnTo = cmp.Or(v.ReturnTo, v.UnpackReturn(remembered))
	return Link{Token: strings.TrimSpace(v.Get("token"))}
}

// resetPage lists the ways in that a new password leaves, since one may be a thief's.
type resetPage struct {
	linkPage
	UserID string
	// Doubtful is true where a stranger may have made the account, so that these go in any case.
	Doubtful bool
}

func (m *Account) showReset(v *web.Visit, link Link) (web.Response, error) {
	row, err := m.inspect(v.Context(), link, forReset)
	if err != nil {
		return web.Response{}, err
	}
	u, err := m.Params().Users.Get(v.Context(), row.TenantID, row.UserID)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("reset-password.html", v.Text("account.page.reset.title"), resetPage{
		linkPage: linkPage{Token: link.Token, Email: row.Address}, UserID: u.ID, Doubtful: u.Unclaimed || u.Unvouched,
	})
}

func (m *Account) resetOnPage(v *web.Visit, link Link) (web.Response, error) {
	in := PasswordReset{
		NewPassword: v.Get("new_password"), PasswordConfirmation: v.Given("password_confirmation"), RemoveOtherCredentials: v.Checked("remove_other_credentials"),
	}
	if err := m.Reset(v.Context(), link, in); err != nil {
		return web.Response{}, err
	}
	text := "account.page.reset.done.text"
	if in.RemoveOtherCredentials {
		text = "account.page.reset.done.removed"
	}
	return v.Tell(v.Text("account.page.reset.done.title"), web.Notice{Text: v.Text(text), Next: v.URL(web.LoginPath), Button: v.Text("common.sign_in")})
}

func (m *Account) showMagicLink(v *web.Visit, link Link) (web.Response, error) {
	address, err := m.InspectMagicLink(v.Context(), link)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("magic-link.html", v.Text("common.sign_in"), linkPage{Token: link.Token, Email: address})
}

func (m *Account) signInOnPage(v *web.Visit, link Link) (web.Response, error) {
	return v.Enter(m.SignInByLink(v.Context(), link, v.Device()))
}
