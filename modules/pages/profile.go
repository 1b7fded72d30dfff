package pages

import (
	"errors"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *pages) addProfile() error {
	p := m.Params()
	actions := []web.Action{
		{Path: "/account/profile", Access: signedIn, From: web.AccountPath, Done: "Your profile has been saved.", Do: m.saveProfile},
		{Path: "/account/delete", Access: fresh, From: web.AccountPath, Done: "Your account has been deleted.", Do: m.deleteAccount},
	}
	if p.Account != nil {
		actions = append(actions, web.Action{
			Path: "/account/email", Access: signedIn, Rate: http_server.RateMail, Guesses: true, From: web.AccountPath,
			Done: "Open the link that was mailed to the new address. The old one holds until then.",
			Do: func(v *web.Visit) (web.Response, error) {
				return v.Done(p.Account.ChangeEmail(v.Context(), v.Principal, v.Get("new_email"), v.Get("password")))
			},
		})
	}
	return errors.Join(m.AddPages(web.Page{Path: web.AccountPath, Access: signedIn, Show: m.showProfile}), m.AddActions(actions...))
}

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

func (m *pages) showProfile(v *web.Visit) (web.Response, error) {
	me, err := m.selfOf(v)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("profile.html", "Profile", struct {
		self
		Mail bool
	}{me, m.Params().Account != nil})
}

func (m *pages) saveProfile(v *web.Visit) (web.Response, error) {
	_, err := m.Params().Users.Update(v.Context(), v.Tenant, v.Principal.UserID, user.Fields{Profile: user.Profile{
		DisplayName: v.Given("display_name"), FirstName: v.Given("first_name"), LastName: v.Given("last_name"), Username: v.Given("username"),
	}})
	return v.Done(err)
}

func (m *pages) deleteAccount(v *web.Visit) (web.Response, error) {
	if !v.Confirmed() {
		return v.Ask(web.Question{Title: "Delete your account?", Text: "The account of " + v.Principal.Email + " will be erased. This cannot be undone.", Button: "Delete my account"})
	}
	return leave(v, m.Params().Users.Delete(v.Context(), v.Tenant, v.Principal.UserID))
}
