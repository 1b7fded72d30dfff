package oauth_test

import (
	"testing"

	"github.com/oauth2-proxy/mockoidc"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestProviderButtons(t *testing.T) {
	t.Parallel()
	issuer, err := mockoidc.Run()
	Must(t, err)
	defer func() { Must(t, issuer.Shutdown()) }()
	s := SQLite(t).Start("oauth.providers.corp.issuer="+issuer.Issuer(), "oauth.providers.corp.client_id="+issuer.ClientID, "oauth.providers.corp.client_secret="+issuer.ClientSecret)
	jane := s.Visitor().Open("/account/login?return_to=/account/security").Follow("Continue with Corp").On("/account/security")
	jane.Press("Unlink").Press("Unlink").Sees(409, "Linked")

	// An answer that another browser asked for signs nobody in here.
	stranger := s.Visitor()
	stranger.Open("/account/login?state=theirs&code=theirs").Sees(400, "another browser")
	Equal(t, "cookies", stranger.Cookies(), "")

	admin := s.Browse("admin").Follow("Security")
	admin.Press("Link").Follow("Continue").Sees(409, "Linked accounts")
	issuer.QueueUser(&mockoidc.MockUser{Subject: "2", Email: "boss@example.com", EmailVerified: true})
	admin.Press("Link").Follow("Continue").On("/account/security").Sees(200, "has been linked")
	admin.Press("Unlink").Press("Unlink").Sees(200, "has been unlinked")
}
