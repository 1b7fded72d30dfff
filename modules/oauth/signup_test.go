package oauth_test

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const signUpPath = "/account/provider/sign-up"

// demanding wants a username, a name and a job title, and a last name of a doctor. It admits only example.com.
var demanding = fx.Invoke(func(users *user.UserManager) {
	users.BeforeRegister(0, func(_ context.Context, a user.Applicant) error {
		u, job := a.User, gjson.Get(string(a.User.Metadata), "job_title").String()
		if !strings.HasSuffix(u.Email, "@example.com") {
			return account.ErrRegistrationDisabled
		}
		var problems kit.FieldErrors
		require := func(name, value string) {
			if value == "" {
				problems.Check(name, bind.ErrRequired)
			}
		}
		require("username", u.Username)
		require("display_name", u.DisplayName)
		require("metadata.job_title", job)
		if job == "doctor" {
			require("last_name", u.LastName)
		}
		return problems.Err()
	})
})

func TestAnAppSuppliesWhatTheProviderLacks(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		p := env.IdentityProvider("google", "google")
		s := env.StartWith(demanding)
		for name, route := range map[string]struct {
			path string
			body func(subject, email string) J
		}{
			"ada": {"/auth/oauth/token", func(subject, email string) J { return p.Code(s.Client, subject, email) }},
			"bob": {idTokenPath, func(subject, email string) J { return p.IDToken(subject, email) }},
		} {
			body := route.body(name, name+"@example.com")
			s.Post(route.path, with(body, J{"first_name": " "})).Want(400, "VALIDATION_ERROR").
				Has("details.#.field", `["username","display_name","metadata.job_title"]`, "details.1.reason", "required")
			body = with(body, J{"username": name, "first_name": "Al", "metadata": J{"job_title": "nurse"}, "email": "admin@localhost", "roles": []string{"admin"}})
			s.Post(route.path, with(body, J{"username": "admin"})).Want(409, "USERNAME_EXISTS")
			s.Post(route.path, with(body, J{"avatar_url": "javascript:alert(1)"})).Want(400).Has("details.0.field", "avatar_url")
			s.Post(route.path, body).OK().
				Has("user.username", name, "user.display_name", "Al", "user.metadata.job_title", "nurse", "user.email", name+"@example.com", "user.roles", `["user"]`)
			s.Post(route.path, with(route.body(name, ""), J{"username": "admin", "display_name": "Changed"})).OK().Has("user.username", name, "user.display_name", "Al")
			s.Post(route.path, route.body("stranger", "x@example.org")).Want(403, "REGISTRATION_DISABLED")
		}
		named := p.IDToken("cy", "cy@example.com", J{"name": "Cy Young", "given_name": "Cy", "family_name": "Young"})
		s.Post(idTokenPath, with(named, J{"username": "cy", "first_name": "Cyrus", "last_name": nil, "metadata": J{"job_title": "doctor"}})).OK().
			Has("user.display_name", "Cy Young", "user.first_name", "Cyrus", "user.last_name", "Young")
	})
}

// signingUp takes a browser through the provider, in the tenant acme.
func signingUp(v *Visitor, p *IdentityProvider, claims J) *Visitor {
	p.Claims = claims
	return v.Open("/account/login?tenant_id=acme&return_to=" + url.QueryEscape("/account/devices?tenant_id=acme")).Follow("Continue with Corp")
}

func TestTheFormThatFinishesAnAccount(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		p := env.IdentityProvider("corp", "google")
		s := env.StartWith(demanding)
		s.AddTenant("acme")
		s.AddUser("acme/taken")
		v := signingUp(newBrowser(s), p, with(person("1", "ada@example.com", true), J{"name": "Ada"})).On(signUpPath).
			Sees(200, "Finish creating your account", "with Corp as ada@example.com", "Username", "Job title").Misses("required", "Name")
		form := v.At.String()

		typed := url.Values{"username": {"thief"}, "metadata.job_title": {"thief"}}
		newBrowser(s).Open(form).Sees(400, "another browser").Send(http.MethodPost, form, typed).Sees(400, "another browser")
		v.Send(http.MethodPost, strings.Replace(form, "&tenant_id=acme", "", 1), typed).Sees(400, "another browser")
		v.Header.Set("Sec-Fetch-Site", "cross-site")
		v.Send(http.MethodPost, form, typed).Sees(403, "another site")
		v.Header.Set("Sec-Fetch-Site", "same-origin")

		// Another tab's sign-up is its own, and the form outlasts the provider's code.
		signingUp(v, p, person("2", "bob@example.com", true)).Sees(200, "bob@example.com", "Name")
		env.Advance(10 * time.Minute)
		v.Open(form).Press("Create account", "username", " ").Sees(400, "This field is required")
		v.Press("Create account", "username", "taken", "metadata.job_title", "doctor").Sees(400, "Last name")
		v.Press("Create account", "last_name", "<b>Byron").Sees(409, "already taken")
		Equal(t, "what was typed", v.Field("last_name").Get("value"), "<b>Byron")
		v.Press("Create account", "username", "ada").On("/account/devices")
		u, err := s.Users.Find(t.Context(), "acme", "ada@example.com")
		Must(t, err)
		Equal(t, "the account", []string{u.Username, u.DisplayName, u.LastName, string(u.Metadata), u.OAuthProviders[0]},
			[]string{"ada", "Ada", "<b>Byron", `{"job_title":"doctor"}`, "corp"})
		v.Open(form).Sees(400, "started in another browser")
		env.Advance(6 * time.Minute)
		v.Open("/account/security?tenant_id=acme").Press("Unlink").On("/account/login") // The session is as old as the provider's answer.

		late := signingUp(newBrowser(s), p, person("3", "cy@example.com", true))
		env.Advance(15 * time.Minute)
		late.Press("Create account").Sees(400, "has expired").Follow("Go to sign-in")
		Contains(t, late.At.Query().Get("return_to"), "/account/devices")

		signingUp(newBrowser(s), p, person("4", "x@example.org", true)).Sees(403, "Registration is closed. Ask an administrator for an account.", "Continue with Corp")

		unverified := signingUp(newBrowser(s), p, with(person("6", "eve@example.com", false), J{"name": "Eve"}))
		unverified.Press("Create account", "username", "eve", "metadata.job_title", "nurse").Sees(403, "Continue with Corp")
		Contains(t, unverified.Body, "/account/resend")

		// A form that is sent many times opens one session.
		v = signingUp(newBrowser(s), p, person("5", "di@example.com", true))
		before := len(s.Events("user.logged_in"))
		Race(20, func(int) *Visitor {
			tab := newBrowser(s)
			tab.Header.Set("Cookie", v.Cookies())
			return tab.Send(http.MethodPost, v.At.String(), url.Values{"username": {"di"}, "display_name": {"Di"}, "metadata.job_title": {"nurse"}})
		})
		Equal(t, "sign-ins", len(s.Events("user.logged_in"))-before, 1)
	})
}
