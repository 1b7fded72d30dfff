package invitation_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const (
	offerPage = "/account/invitation"
	accept    = "Accept invitation"
)

func TestAcceptingOnThePage(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		s.admin.Post("/role", J{"key": "desk", "name": "<b>Front desk</b>"}).Want(201)
		_, token := s.invite(s.admin, "ada", "desk")
		s.Settle()
		link, before := offerPage+"?token="+token, s.Rows("default")
		v := s.Visitor().Send(http.MethodHead, link, nil).Open(link+"&return_to=/account/devices").Sees(200, "ada@example.com", "<b>Front desk</b>")
		Equal(t, "the database", s.Rows("default"), before)
		v.Press(accept, "display_name", "Ada", "password", "short").Sees(400, "at least 8")
		v.Press(accept, "password", chosen).On("/account/devices")
		s.TryLogin("ada@example.com", chosen).Has("user.display_name", "Ada")
		v.Open(link).Sees(400, "already been accepted")
		v.Open(offerPage+"?token=junk").Sees(400, "may have been revoked")

		bob := "/user/" + s.AddUser("bob").ID
		phone := env.Enrol(s.Login("bob"))
		_, token = s.invite(s.admin, "bob", "desk")
		s.Visitor().Send(http.MethodPost, offerPage, url.Values{"token": {token}, "without_password": {"on"}}).Sees(400)
		v.Send(http.MethodPost, offerPage, url.Values{"token": {token}}).Sees(403, "for a different account")
		v.Open(offerPage+"?return_to=/account/devices&token="+token).Follow("Sign in to accept").Press("Sign in", "password", Password).On("/account/second-factor")
		v.Send(http.MethodPost, v.At.String(), url.Values{"code": {phone.Next()}}).On(offerPage)
		s.admin.Get(bob).Has("user.roles", `["user"]`)
		v.Press(accept).Reload().Sees(200, "Invitation accepted").Follow("Continue").On("/account/devices")
		s.admin.Get(bob).Has("user.roles", `["desk","user"]`)

		s.admin.Post("/user", J{"email": "cy@example.com", "password": Password, "email_verified": false}).Want(201)
		_, token = s.invite(s.admin, "cy")
		v.Open(offerPage+"?token="+token).Press("Sign in to accept", "password", chosen).Sees(401)
		v.Press("Sign in to accept", "password", Password).On("/account/").Sees(200, "cy@example.com")

		clerk := s.staff("clerk", "user.invite")
		_, token = s.invite(clerk, "dee")
		v.Open(offerPage + "?token=" + token)
		s.admin.Delete("/role/clerk").OK()
		v.Press(accept, "password", chosen).Sees(403, "can no longer be accepted")
	})
}

func TestInviteeWithAProviderNeedsNoPassword(t *testing.T) {
	t.Parallel()
	issuer, err := mockoidc.Run()
	Must(t, err)
	defer func() { Must(t, issuer.Shutdown()) }()
	s := start(SQLite(t), "oauth.providers.corp.issuer="+issuer.Issuer(), "oauth.providers.corp.trust_email=true",
		"oauth.providers.corp.client_id="+issuer.ClientID, "oauth.providers.corp.client_secret="+issuer.ClientSecret)
	_, token := s.invite(s.admin, "jane.doe", "admin")
	s.Visitor().Open(offerPage+"?token="+token).Press("Accept without a password", "password", chosen).On("/account/security")
	s.TryLogin("jane.doe@example.com", chosen).Want(401)
	s.Visitor().Open("/account/login").Follow("Continue with Corp").On("/account/").Follow("Console").On("/admin/")
}

func TestConsole(t *testing.T) {
	Each(t, func(_ *testing.T, env *Env) {
		s := start(env)
		s.role("desk")
		v := s.Browse("admin").Open("/admin/").Follow("Invitations").Follow("Invite a user")
		v.Press("Send invitation", "email", "ada").Sees(400, "Enter a valid email address")
		v.Press("Send invitation", "email", "ada@example.com", "roles", "desk").Sees(200, "on its way", "ada@example.com", "pending", "desk", "Invited by admin@localhost")
		first := s.letter("ada").Token()
		env.Advance(time.Hour)
		v.Press("Resend").Sees(200, "Confirm it's you").Press("Confirm", "password", Password).Press("Continue").Sees(200, "A new link")
		s.accept(first, chosen).Want(400, "TOKEN_INVALID")
		v.Press("Revoke").Press("Revoke invitation").Sees(200, "has been revoked").Misses("ada@example.com")

		v.Open("/admin/tenant/new").Press("Create tenant", "new_id", "acme", "name", "Acme Ltd", "admin.email", "typo@example.com").Sees(200, "was sent to typo@example.com")
		v.Press("Send invitation", "email", "boss@example.com").Sees(200, "was sent to boss@example.com")
		s.Browse("admin").Open(s.letter("boss").Link()).Sees(200, "Acme Ltd").Press(accept, "password", chosen).Follow("Console").Sees(200, "Acme Ltd")
		v.Open("/admin/tenant?id=acme").Misses("Its first administrator")
	})
}
