package user_test

import (
	"errors"
	"fmt"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/user"
)

const goodPassword = "seven quiet lanterns"

// Each of these is weak for one reason: a common word, app.name, or one of the names of wrenna.
var weakPasswords = []string{"Jennifer2024!", "Clinova#123", "wren.q@example.com", "Wren.Q-1990", "Zwitscher77", "Quillfeather1!", "Wrenna2001", "0kpara-99"}

func wrenna(password string) J {
	return J{
		"email": "wren.q@example.com", "username": "zwitscher", "display_name": "Quillfeather",
		"first_name": "Wrenna", "last_name": "Okpara", "password": password,
	}
}

func TestStrictPasswordsInTheAPI(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("user.strict_passwords=true", "app.name=Clinova")
		admin := s.Login("admin")
		refuses := func(field string, send func(password string) *Response) {
			t.Helper()
			for _, password := range weakPasswords {
				send(password).Want(400, "WEAK_PASSWORD").Has("details.0.field", field)
			}
		}
		refuses("password", func(p string) *Response { return s.Post("/auth/register", wrenna(p)) })
		refuses("password", func(p string) *Response { return admin.Post("/user", wrenna(p)) })
		refuses("admin.password", func(p string) *Response { return admin.Post("/tenant", J{"id": "acme", "admin": wrenna(p)}) })

		admin.Post("/user", wrenna(Password)).Want(201)
		own := s.Login("zwitscher")
		refuses("new_password", func(p string) *Response { return admin.Put("/user/"+own.UserID+"/password", J{"new_password": p}) })
		refuses("new_password", func(p string) *Response {
			return own.Put("/me/password", J{"current_password": Password, "new_password": p})
		})
		s.Post("/auth/password/forgot", J{"email": "wren.q@example.com"}).OK()
		token := inbox.Take("wren.q@example.com", "Reset").Token()
		reset := func(p string) *Response { return s.Post("/auth/password/reset", J{"token": token, "new_password": p}) }
		refuses("new_password", reset)
		if err := s.Users.SetPassword(t.Context(), "default", own.UserID, "Wrenna2001"); !errors.Is(err, user.ErrWeakPassword) {
			t.Errorf("the manager gave %v", err)
		}

		// No refusal has changed the password, ended the session or used the link.
		own.Get("/me").OK()
		s.Login("zwitscher")
		reset(goodPassword).OK()
		s.TryLogin("zwitscher", goodPassword).OK()
	})
}

func TestPagesAreAlwaysStrictAndTheAPIIsNot(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("app.name=Clinova")
		refuses := func(v *Visitor, button, field string, typed ...string) {
			t.Helper()
			for password, why := range map[string]string{"Jennifer2024!": "too common", "Clinova#123": "too similar", "Wren.Q-1990": "too similar"} {
				form := append([]string{field, password}, typed...)
				if button == "Reset password" {
					form = append(form, "password_confirmation", password)
				}
				v.Press(button, form...).Sees(400, why)
			}
		}
		const address = "wren.q@example.com"
		admin := s.Browse("admin")
		refuses(s.Visitor().Open("/account/register"), "Create account", "password", "email", address)
		refuses(admin.Open("/admin/user/new"), "Create user", "password", "email", address)
		refuses(admin.Open("/admin/tenant/new"), "Create tenant", "admin.password", "new_id", "acme", "admin.email", address)

		api := s.Login("admin")
		api.Post("/user", wrenna("Jennifer2024!")).Want(201)
		id := s.SessionOf(s.TryLogin(address, "Jennifer2024!").OK()).UserID
		for _, password := range append(weakPasswords, Password) {
			api.Put("/user/"+id+"/password", J{"new_password": password}).OK()
		}
		refuses(admin.Open("/admin/user?id="+id), "Set password", "new_password")
		refuses(s.Browse("zwitscher").Follow("Security"), "Change password", "new_password", "current_password", Password)
		s.Post("/auth/password/forgot", J{"email": address}).OK()
		reset := s.Visitor().Open(inbox.Take(address, "Reset").Link())
		refuses(reset, "Reset password", "new_password")
		reset.Press("Reset password", "new_password", goodPassword, "password_confirmation", goodPassword)
		s.TryLogin(address, goodPassword).OK()
	})
}

func TestTakingARegistrationOverIsStrict(t *testing.T) {
	t.Parallel()
	for _, later := range []bool{false, true} {
		env := SQLite(t)
		inbox, s := env.Mail(), env.Start("account.conceal_existing_email=true", fmt.Sprint("account.create_after_verification=", later))
		s.Post("/auth/register", wrenna(Password))
		v := s.Visitor().Open(inbox.Take("wren.q@example.com", "Verify").Link())
		for _, password := range []string{"Wren.Q-1990", "Zwitscher77", "Quillfeather1!"} {
			v.Press("Set password and verify", "new_password", password).Sees(400, "too similar")
		}
		v.Press("Set password and verify", "new_password", goodPassword).On("/account/")
	}
}
