package promises

import (
	"net/http"
	"net/url"
	"slices"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const deviceGrant = "urn:ietf:params:oauth:grant-type:device_code"

// asWiki posts to one of the provider's endpoints, with pairs of names and values.
func asWiki(c *Client, secret, endpoint string, pairs ...string) *Response {
	c.T.Helper()
	form := url.Values{"client_id": {"wiki"}, "client_secret": {secret}}
	for pair := range slices.Chunk(pairs, 2) {
		form.Set(pair[0], pair[1])
	}
	r, err := c.Try(http.MethodPost, "//oidc/"+endpoint, form)
	Must(c.T, err)
	return r
}

func authorize(v *Visitor, clientID string) *Visitor {
	return v.Open("/oidc/authorize?response_type=code&scope=openid+email&client_id=" + clientID + "&redirect_uri=" + appURL)
}

func codeOf(t *testing.T, v *Visitor) string {
	t.Helper()
	return queryOf(t, v.Want(http.StatusSeeOther).Header.Get("Location")).Get("code")
}

func (r *recorder) addClients() {
	s, held := r.server, &heldByClients{}
	r.create("olga")
	held.PreviousSecret = r.admin.Post("/oidc/client", J{
		"client_id": "wiki", "name": "Wiki", "redirect_uris": []string{appURL}, "grant_types": []string{"authorization_code", "refresh_token", "client_credentials", deviceGrant},
	}).Want(201).Text("client_secret")
	held.Secret = r.admin.Post("/oidc/client/wiki/secret", nil).OK().Text("client_secret")

	v := s.Browse("olga")
	authorize(v, "own").Press("Allow")
	grant := asWiki(s.Client, held.Secret, "token", "grant_type", "authorization_code", "redirect_uri", appURL, "code", codeOf(r.T, authorize(v, "wiki").Press("Allow"))).OK()
	held.Grant, held.Code, held.Cookie = tokens{grant.Text("access_token"), grant.Text("refresh_token")}, codeOf(r.T, authorize(v, "wiki")), v.Cookies()

	device := asWiki(s.Client, held.Secret, "device").OK()
	held.DeviceCode, held.UserCode = device.Text("device_code"), device.Text("user_code")
	v.Open("/oidc/device").Press("Continue", "user_code", "AAAA-AAAA").Sees(400)
	held.Revoked = asWiki(s.Client, held.Secret, "token", "grant_type", "client_credentials").OK().Text("access_token")
	asWiki(s.Client, held.Secret, "revoke", "token", held.Revoked).OK()
	r.OIDC = held
}

func (u *upgraded) checkClients(t *testing.T, c *Client) {
	held := u.OIDC
	if held == nil {
		return
	}
	asWiki(c, held.PreviousSecret, "introspect", "token", held.Grant.Access).Has("active", "true", "sub", u.Users["olga"])
	asWiki(c, held.Secret, "introspect", "token", held.Revoked).Has("active", "false")
	asWiki(c, held.Secret, "token", "grant_type", "refresh_token", "refresh_token", held.Grant.Refresh).OK().Has("scope", "openid email")
	asWiki(c, held.Secret, "token", "grant_type", "authorization_code", "redirect_uri", appURL, "code", held.Code).OK()

	v := u.server.Visitor()
	v.Header.Set("Cookie", held.Cookie)
	for _, clientID := range []string{"wiki", "own"} {
		Equal(t, "a code for "+clientID+" with no question", codeOf(t, authorize(v, clientID)) != "", true)
	}
	v.Open("/oidc/device").Press("Continue", "user_code", held.UserCode).Press("Allow")
	asWiki(c, held.Secret, "token", "grant_type", deviceGrant, "device_code", held.DeviceCode).OK()
}
