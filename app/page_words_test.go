package app_test

import (
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/http_server"
)

// englishOn lists the words that a person can read on a page, apart from the test's own names and the name of a parameter.
func englishOn(v *Visitor) []string {
	text := v.All("html")[0].Text()
	for _, e := range v.All("input", "img", "nav", "form", "button") {
		for _, attribute := range []string{"placeholder", "alt", "aria-label", "data-failed", "data-taken", "data-hide", "data-visible", "data-concealed", "data-done"} {
			text += " " + e.Get(attribute)
		}
	}
	notWords := regexp.MustCompile(`\w+@example\.com|lk_\S+|[A-Z0-9]{4,5}-[A-Z0-9]{4,5}|[A-Z2-7]{32}|localhost|Go-http-client|[cC]orp|⟧page`)
	return regexp.MustCompile(`[A-Za-z]+`).FindAllString(notWords.ReplaceAllString(text, " "), -1)
}

func TestNoEnglishIsLeftOnPages(t *testing.T) {
	t.Parallel()
	issuer, err := mockoidc.Run()
	Must(t, err)
	defer func() { Must(t, issuer.Shutdown()) }()
	env := SQLite(t)
	marks := pseudoLanguage(env)
	inbox := env.Mail()
	s := env.Start("rbac.roles.corp.name=Corp", "impersonation.enabled=true", "account.magic_link=true", "account.email_code=true", "account.mail_cooldown=0s",
		"oidc_provider.clients.corp.public=true", "oidc_provider.clients.corp.redirect_uris=http://localhost/", "oidc_provider.clients.corp.grant_types=authorization_code,refresh_token,device_code",
		"oauth.providers.corp.issuer="+issuer.Issuer(), "oauth.providers.corp.client_id="+issuer.ClientID, "oauth.providers.corp.client_secret="+issuer.ClientSecret)
	seen := ""
	read := func(v *Visitor) *Visitor {
		t.Helper()
		if strings.HasPrefix(v.Response.Header.Get("Content-Type"), "text/html") {
			if words := englishOn(v); words != nil || v.Status == http.StatusInternalServerError {
				t.Errorf("%s gave %d with %q", v.At, v.Status, words)
			}
			seen += v.Body
		}
		return v
	}
	signIn := func(name string) *Visitor {
		return read(s.Visitor().Send("POST", "/account/login", url.Values{"identifier": {name}, "password": {Password}}))
	}
	post := func(v *Visitor, path string, pairs ...string) *Visitor {
		t.Helper()
		form := url.Values{}
		if v.Open("/account/").At.Path == "/account/" {
			form.Set("csrf", v.Field("csrf").Get("value"))
		}
		for pair := range slices.Chunk(pairs, 2) {
			form.Set(pair[0], pair[1])
		}
		return read(v.Send("POST", path, form))
	}

	// Ada has one of everything.
	s.AddUser("ada")
	api, ada := s.Login("ada"), signIn("ada")
	answer := s.Passkey().Create(api.Post("/me/passkey/begin", nil).Body)
	answer["name"] = "Ключ"
	api.Post("/me/passkey/finish", answer).Want(201)
	read(post(ada, "/account/provider/link", "name", "corp").Follow(marks["common.continue"]))
	post(ada, "/account/keys", "name", "Ключ", "expires_at", "in 7 days")
	phone := env.AuthenticatorOf(post(ada, "/account/authenticator/change").Field("secret").Get("value"))
	post(ada, "/account/authenticator", "code", phone.Next())
	read(signIn("ada").On("/account/second-factor").Open("/account/backup-code"))

	authorize := "/oidc/authorize?client_id=corp&response_type=code&response_mode=form_post&redirect_uri=http://localhost/&scope=openid+profile+email+roles+offline_access" +
		"&code_challenge_method=S256&code_challenge=" + strings.Repeat("a", 43)
	read(s.Visitor().Open(authorize))
	read(read(ada.Open(authorize)).Press(marks["oidc_provider.consent.allow"]))
	read(ada.Open("/oidc/logout"))
	read(s.Visitor().Open("/oidc/logout"))
	for _, answer := range []string{"allow", "deny"} {
		device, err := s.Try(http.MethodPost, "//oidc/device", url.Values{"client_id": {"corp"}})
		Must(t, err)
		read(post(ada, "/account/device", "user_code", device.Text("user_code")).Press(marks["oidc_provider.consent."+answer]))
	}

	// The tenant requires a factor of Cy, who tries both kinds, and an administrator acts as Ada.
	s.AddUser("cy", "corp")
	s.Login("admin").Put("/policy", J{"require_mfa": "corp", "trust_device_for": "30d", "required_fields": "username,first_name,last_name,avatar_url"}).OK()
	read(s.Visitor().Open("/account/register"))
	cy := read(signIn("cy").On("/account/set-up").Press(marks["mfa.page.required.button"]))
	read(cy.Press(marks["mfa.page.setup.button"], "code", env.AuthenticatorOf(cy.Field("secret").Get("value")).At(0)))
	signIn("cy").On("/account/second-factor")
	s.AddUser("di", "corp")
	s.Passkey().AddTo(&Session{Client: s.As(s.TryLogin("di", Password).Text("mfa_token"))}).Want(201)
	signIn("di").On("/account/passkey/second-factor")
	admin := s.Visitor().Send("POST", "/account/login", url.Values{"identifier": {"admin"}, "password": {Password}})
	read(read(admin.Open("/admin/user?id="+api.UserID).Press("Impersonate user", "reason", "я")).Open("/account/devices"))
	s.Login("admin").Put("/policy", J{"required_fields": nil}).OK()

	nobody := s.Visitor()
	for _, route := range pagesOf(s) {
		v := ada
		if route.Access == http_server.Public {
			v = nobody
		}
		switch path := route.FullPath(); {
		case strings.HasPrefix(path, "/admin") || path == "/account/logout":
		case route.Method == http.MethodGet:
			read(read(v.Open(path)).Open(path + "?again=1&name=corp&state=x&page=x&return_to=//elsewhere"))
			read(v.Open(path + "?tenant_id=nowhere"))
		default:
			post(v, path, "name", "corp")
			if path != "/account/profile" {
				post(v, path, "name", "\x01", "email", "я", "new_email", "я", "identifier", "я", "password", "я", "current_password", "я", "code", "я", "change", "off")
			}
		}
	}
	post(ada, "/account/profile", "username", "я@")
	post(nobody, "/account/register", "email", "bob@example.com", "password", Password)
	link := inbox.Take("bob@example.com", "").Link()
	read(signIn("bob@example.com").Open(link))
	read(s.Visitor().Open(link))
	for _, path := range []string{"/account/request-link", "/account/forgot-password"} {
		s.Settle()
		before := len(inbox.All())
		post(nobody, path, "email", "ada@example.com")
		s.Settle()
		link := inbox.All()[before].Link()
		read(nobody.Open(link))
		env.Advance(2 * time.Hour)
		read(nobody.Open(link))
	}
	nobody.Header.Set("Accept", "text/html")
	read(nobody.Open("/apis/v1/auth/oauth/corp/callback?state=x"))

	for _, id := range strings.Fields(`mfa.page.codes.text mfa.page.backup.text access_key.page.made.title passkey.page.named oauth.page.linked_at
		oauth.page.invalid.title account.page.verify.text account.page.claim.created account.page.magic_link.text account.page.login.resend
		pages.link_expired.title pages.delete.text pages.return.malformed problem.email oidc_provider.applications.revoke.button oidc_provider.device.denied.title`) {
		if !strings.Contains(seen, marks[id]) || marks[id] == "" {
			t.Errorf("no page has shown %s", id)
		}
	}
}
