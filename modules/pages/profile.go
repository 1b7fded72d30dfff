package pages

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// self is the signed-in user.
type self struct {
	user.User
	HasPassword bool
}

func (m *pages) selfOf(v *web.Visit) (me self, err error) {
	users := m.Params().Users
	err = m.Params().Database.Read(v.Context(), v.Tenant, func(tx *database.Tx) error {
		credential, err := users.CredentialOf(tx, v.Principal.UserID)
		if me.HasPassword = credential.HasPassword(); err == nil {
			me.User, err = users.Get(tx.Context(), v.Tenant, v.Principal.UserID)
		}
		return err
	})
	return me, err
}

func (m *pages) saveProfile(v *web.Visit) (web.Response, error) {
	_, err := m.Params().Users.Update(v.Context(), v.Tenant, v.Principal.UserID, user.Fields{Profile: user.Profile{
		DisplayName: v.Given("display_name"), FirstName: v.Given("first_name"), LastName: v.Given("last_name"), Username: v.Given("username"),
		Locale: v.Given("locale"),
	}})
	if err == nil && v.Given("locale") != nil {
		v.ForgetLanguage()
	}
	return v.Done(err)
}

func (m *pages) deleteAccount(v *web.Visit) (web.Response, error) {
	if !v.Confirmed() {
		return v.Ask(pagekit.Question{Title: "pages.delete.title", Text: v.Text("pages.delete.text", "Email", v.Principal.Email), Button: "pages.delete.button"}, "")
	}
	return leave(v, m.Params().Users.Delete(v.Context(), v.Tenant, v.Principal.UserID))
}

func (m *pages) changePassword(v *web.Visit) (web.Response, error) {
	return v.Done(m.Params().Auth.ChangePassword(v.Context(), v.Principal, auth.PasswordChange{
		Current: v.Get("current_password"), New: v.Get("new_password"), LogoutAllDevices: v.Checked("logout_all_devices"),
	}))
}
