package pages_test

import (
	"net/url"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestSelfService(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start()
		s.AddUser("ada")
		api, v := s.Login("ada"), s.Browse("ada").Misses("Console")
		v.Press("Save profile", "display_name", "Ada L", "username", "admin").Sees(409)
		Equal(t, "the form", v.Field("display_name").Get("value")+" "+v.Field("username").Get("aria-invalid"), "Ada L true")
		v.Press("Save profile", "username", "ada").Sees(200, "has been saved")
		v.Press("Change email", "new_email", "new@example.com", "password", "wrong").Sees(401, "password is incorrect")
		v.Press("Change email", "password", Password).Sees(200, "ada@example.com")
		v.Open(inbox.Take("new@example.com", "").Link()).Press("Verify email").Sees(200, "is verified").Open("/account/")
		api.Get("/me").Has("user.display_name", "Ada L", "user.email", "new@example.com")

		v.Follow("Access keys").Sees(200, "You have no keys").Press("Create key", "name", "Nightly").Sees(200, "Nightly")
		key := v.All("code")[0].Text()
		s.Post("/auth/access-key", J{"access_key": key}).OK()
		v.Follow("Access keys").Misses(key).Press("Delete").Sees(200, "Delete this key?").Press("Delete key").Sees(200, "You have no keys")
		s.Post("/auth/access-key", J{"access_key": key}).Want(401)

		v.Follow("Devices").Sees(200, "This device")
		v.Send("POST", "/account/devices/end", url.Values{"csrf": {v.Field("csrf").Get("value")}, "session": {v.Field("session").Get("value")}}).Sees(200, "signed out")
		api.Get("/me").Want(401)

		api = s.Login("ada")
		v.Follow("Security").Press("Change password", "current_password", Password, "new_password", "a new password").Sees(200, "has been changed")
		api.Get("/me").Want(401)

		env.Advance(time.Hour)
		v.Follow("Profile").Press("Delete account").Sees(200, "Confirm it's you").Press("Confirm", "password", "a new password")
		v.Press("Continue").Press("Delete my account").On("/account/login")
		s.TryLogin("ada", "a new password").Want(401)
	})
}
