package account

import (
	"cmp"
	"errors"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

const resetPath = "/account/reset-password"

// linkPage is the data of the page that an emailed link opens.
type linkPage struct{ Token, Email string }

// linkOf reads the link's token. It also restores the return_to that the browser had before the user went to their email.
func linkOf(v *web.Visit) Link {
	remembered, _ := url.QueryUnescape(v.Kept(returnCookie))
	v.ReturnTo = cmp.Or(v.ReturnTo, v.UnpackReturn(remembered))
	return Link{Token: strings.TrimSpace(v.Get("token"))}
}

// resetPage lists the other credentials that survive a new password, since one of them may be an attacker's.
type resetPage struct {
	linkPage
	UserID string
	// Doubtful is true if a stranger may have created the account, in which case those credentials are always removed.
	Doubtful bool
	// Required is true for a password that must change. Its token lists and removes nothing.
	Required bool
}

func (m *Account) loadReset(v *web.Visit) (resetPage, error) {
	link := linkOf(v)
	row, err := m.inspect(v.Context(), link, forReset, forRequiredChange)
	if err != nil {
		return resetPage{}, err
	}
	u, err := m.Params().Users.Get(v.Context(), row.TenantID, row.UserID)
	page := resetPage{linkPage: linkPage{Token: link.Token, Email: row.Address}, UserID: u.ID, Doubtful: u.Unclaimed || u.Unvouched}
	if page.Required = row.Purpose == forRequiredChange; u.NoEmail {
		page.Email = cmp.Or(u.Username, page.Email)
	}
	return page, err
}

// toRequiredChange sends a browser whose password must change to the page that changes it.
func toRequiredChange(v *web.Visit, refusal error) string {
	if required, ok := errors.AsType[*kit.Error](refusal); ok && required.ResetToken != "" {
		return v.URL(resetPath, "token", required.ResetToken)
	}
	return ""
}

func (m *Account) resetOnPage(v *web.Visit) (web.Response, error) {
	in := PasswordReset{
		NewPassword: v.Get("new_password"), PasswordConfirmation: v.Given("password_confirmation"), RemoveOtherCredentials: v.Checked("remove_other_credentials"),
	}
	link := linkOf(v)
	row, err := m.inspect(v.Context(), link, forReset, forRequiredChange)
	if err == nil {
		err = m.Reset(v.Context(), link, in)
	}
	if err != nil {
		return web.Response{}, err
	}
	usedLink(v, row.Address)
	if in.RemoveOtherCredentials {
		return v.Conclude("removed"), nil
	}
	return v.Conclude("changed"), nil
}

func (m *Account) showReset(v *web.Visit) (web.Response, error) {
	text := "account.page.reset.done.text"
	switch v.Outcome() {
	case "":
		return web.Showing("reset-password.html", "account.page.reset.title", m.loadReset)(v)
	case "removed":
		text = "account.page.reset.done.removed"
	}
	return v.Tell(v.Text("account.page.reset.done.title"), web.Notice{Text: v.Text(text), Next: v.URL(web.LoginPath), Button: v.Text("common.sign_in")})
}

func (m *Account) loadMagicLink(v *web.Visit) (linkPage, error) {
	link := linkOf(v)
	address, err := m.InspectMagicLink(v.Context(), link)
	return linkPage{Token: link.Token, Email: address}, err
}

func (m *Account) signInOnPage(v *web.Visit) (web.Response, error) {
	return v.Enter(m.SignInByLink(v.Context(), linkOf(v), v.Device()))
}
