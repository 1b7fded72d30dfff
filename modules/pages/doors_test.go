package pages_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"testing"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/http_server"
)

const browserAccepts = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"

func asBrowser(v *Visitor) *Visitor {
	v.Header.Set("Accept", browserAccepts)
	return v
}

func hrefOf(v *Visitor, label string) string {
	for _, a := range v.All("a") {
		if a.Text() == label {
			return a.Get("href")
		}
	}
	return ""
}

func TestABrowserGetsPagesWhereAProgramGetsJSON(t *testing.T) {
	t.Parallel()
	for _, public := range []string{"https://id.example.com", "https://example.com/id"} {
		s := SQLite(t).Start("http_server.public_url=" + public)
		v := asBrowser(s.Visitor())
		Equal(t, "the tenant of a misspelt link", v.Open("/?tenant_id=acne").Misses("Password").At.Query().Get("tenant_id"), "acne")
		v.Open("/").On("/account/login").Open(public).On("/account/login")
		for _, path := range []string{"/account/nope", "/admin/nope", "/nope", "/account/nope?tenant_id=No+body&x=%00"} {
			v.Open(path).Sees(404, "Page not found").Follow("Go to sign-in").On("/account/login")
		}
		v.Send(http.MethodPost, "/account/devices", nil).Sees(405, "can't be opened")
		Contains(t, v.Open("/apis/v1/nope").Want(404).Body, `"code":"NOT_FOUND"`)
		s.Get("//").Want(404, "NOT_FOUND")
		s.With("Accept", "*/*").Get("//account/nope").Want(404, "NOT_FOUND")
		s.Get("//account/profile").Want(405, "METHOD_NOT_ALLOWED")

		v = asBrowser(s.Browse("admin"))
		v.Open("/").On("/account/").Open("/account/nope").Sees(404, "Page not found", "Security").Follow("Go to your account").On("/account/")
		v.Open("/admin/nope").Sees(404, "Page not found", "Roles")
		v.Open("/account/password").Sees(405).Follow("Continue").On("/account/security")
	}
}

func TestTheApplicationsOwnRootAndFallbackWin(t *testing.T) {
	t.Parallel()
	own := func(c *gin.Context) { c.String(http.StatusTeapot, "ours") }
	s := SQLite(t).StartWith(fx.Invoke(func(m *http_server.HTTPServer) {
		m.GetRouter().GET("/", own)
		m.GetRouter().GET("/account/logout", own)
	}))
	asBrowser(s.Visitor()).Open("/").Sees(418).Open("/account/logout").Sees(418).Open("/nope").Sees(404, "Page not found")
	s = SQLite(t).StartWith(fx.Invoke(func(m *http_server.HTTPServer) { m.GetRouter().NoRoute(own) }))
	asBrowser(s.Visitor()).Open("/").Sees(418).Open("/account/nope").Sees(418)

	s = SQLite(t).StartWith(http_server.NoListener())
	for path, kind := range map[string]string{"/": "application/json", "/nope": "application/json", "/account/nope": "text/html"} {
		request, answer := httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil), httptest.NewRecorder()
		request.Header.Set("Accept", browserAccepts)
		s.HTTP.Handler().ServeHTTP(answer, request)
		Equal(t, "the answer for "+path, []any{answer.Code, answer.Header().Get("Content-Type")}, []any{404, kind + "; charset=utf-8"})
	}
}

func TestALinkToSignOutAsksFirst(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	s.AddTenant("acme")
	s.AddUser("acme/ada")
	v := s.Browse("acme/ada")
	v.Open("/account/logout").Sees(200, "Sign out?", "ada@example.com").Follow("Stay signed in").On("/account/")
	v.Open("/account/logout").Press("Sign out").On("/account/login").Sees(200, "signed out")
	Equal(t, "the tenant", v.At.Query().Get("tenant_id"), "acme")
	Equal(t, "the way on", v.Open("/account/logout").On("/account/login").At.Query().Get("return_to"), "")
}

func TestTheAccountLeadsBackToTheApplication(t *testing.T) {
	t.Parallel()
	const back = "Back to the application"
	v := SQLite(t).Start("pages.app_url=https://app.example.com/home", "pages.return_urls=https://wiki.example.com").Browse("admin")
	for returnTo, want := range map[string]string{
		"": "https://app.example.com/home", "https://wiki.example.com/a": "https://wiki.example.com/a", "/files": "/files",
		"https://other.example/": "https://app.example.com/home", "/admin/users": "https://app.example.com/home",
	} {
		Equal(t, "the way back from "+returnTo, hrefOf(v.Open("/account/?return_to="+url.QueryEscape(returnTo)).Follow("Security"), back), want)
	}
	SQLite(t).Start().Browse("admin").Misses(back)
}

func withAcme(s *Server) *Server {
	s.T.Helper()
	_, err := s.Tenants.Create(s.T.Context(), "acme", "Acme <b>{{.AppName}}</b>\nInc")
	Must(s.T, err)
	s.AddUser("acme/boss", "admin")
	return s
}

const acmeName = "Acme <b>{{.AppName}}</b> Inc"

// returning has signed in to acme before, and is signed out.
func returning(s *Server) *Visitor {
	s.T.Helper()
	return asBrowser(s.Browse("acme/boss").Press("Sign out"))
}

func signIn(v *Visitor, name string) *Visitor {
	return v.Press("Sign in", "identifier", name, "password", Password)
}

func TestATenantsPagesAndMailHaveItsName(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox := env.Mail()
		s := withAcme(env.Start("app.name=Suite"))
		v := s.Visitor().Open("/account/login?tenant_id=acme").Sees(200, "Welcome back to "+acmeName, "(acme)").Misses("Suite")
		Equal(t, "the title", v.All("title")[0].Text(), "Sign in · "+acmeName)
		Lacks(t, "the page", v.Body, "<b>")
		s.Browse("acme/boss").Sees(200, acmeName).Open("/admin/users").Sees(200, acmeName)
		s.Visitor().Open("/t/acme/oidc/authorize?client_id=none").Sees(400, acmeName)

		s.In("acme").Post("/auth/password/forgot", J{"email": "boss@example.com"}).OK()
		letter := inbox.Take("boss@example.com", "")
		Contains(t, letter.Text, "your "+acmeName+" account")
		Lacks(t, "the mail", letter.Text+letter.HTML, "Suite", "Acme <b>{{.AppName}}</b>\n")
		Lacks(t, "the HTML", letter.HTML, "<b>")

		s.AddTenant("t_42")
		v.Open("/account/login?tenant_id=t_42").Sees(200, "Welcome back to Suite", "t_42").Open("/account/login").Sees(200, "Suite").Misses("Acme", "Default")
	})
}

func TestABrowserRemembersItsTenantAndCanSwitch(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	s.Visitor().Open("/account/login").Misses("organization")
	withAcme(s)
	signIn(returning(s).Open("/admin/").Sees(200, acmeName), "boss").On("/admin/")
	v := returning(s)
	for _, path := range []string{"/", "/account/login", "/account/security", "/account/logout"} {
		v.Open(path).On("/account/login").Sees(200, acmeName)
	}

	v.Open("/admin/users?tenant_id=acme").Follow("Switch organization").Follow("Sign in without an organization").Misses("Acme")
	v.Follow("Forgot password?").Follow("Back to sign-in").Misses("Acme")
	signIn(v, "admin").On("/account/").Press("Sign out").Open("/admin/").Misses("Acme")

	v.Follow("Sign in to an organization").Misses("Acme", "acme")
	for _, typed := range []string{"nobody", "No body!"} {
		v.Press("Continue", "organization", typed).Sees(404, "no organization with this ID")
	}
	signIn(v.Press("Continue", "organization", " ACME ").Sees(200, acmeName), "boss").On("/admin/")
}

func TestAFlowOfTheDefaultTenantIgnoresTheMemory(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	env.IdentityProvider("corp", "oidc")
	s := withAcme(env.Start("oidc_provider.clients.wiki.secret=a secret that is long enough for it", "oidc_provider.clients.wiki.redirect_uris=https://wiki.example.com/back"))
	s.AddUser("ada")
	s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
	v := returning(s)
	for _, path := range []string{"/account/login?tenant_id=default", "/account/login?tenant_id=", "/account/login?return_to_raw=/wiki?a=b", "/account/login?return_to=https://unlisted.example"} {
		v.Open(path).Sees(200, "Sign in to an organization").Misses("Acme")
	}
	v.Open("/account/login?state=unknown&code=1").Misses("Acme")
	v.Open("/apis/v1/auth/oauth/corp/callback?state=unknown").Follow("Go to sign-in").Misses("Acme")
	v.Open("/account/register").Misses("Acme").Follow("Sign in").Misses("Acme")
	v.Open("/oidc/authorize?response_type=code&scope=openid&client_id=wiki&redirect_uri=https://wiki.example.com/back").On("/account/login").Misses("Acme", "organization")
	v.Open(inbox.Take("ada@example.com", "").Link()).Misses("Acme")
	for _, form := range v.All("form") {
		Contains(t, form.Get("action"), "tenant_id=default")
	}
	// This form was loaded before the browser remembered anything.
	v.Send(http.MethodPost, "/account/login", url.Values{"identifier": {"ada"}, "password": {Password}}).On("/account/").Sees(200, "ada@example.com")
}

func TestATenantThatIsGoneIsForgotten(t *testing.T) {
	t.Parallel()
	s := withAcme(SQLite(t).Start())
	first, second, admin := returning(s), returning(s), s.Login("admin")
	admin.Put("/tenant/acme", J{"status": "disabled"}).OK()
	Lacks(t, "the cookies", first.Open("/admin/").On("/account/login").Misses("Acme").Cookies(), "acme")
	first.Open("/account/login?tenant_id=acme").Sees(403).Follow("Switch organization").Press("Continue", "organization", "acme").Sees(403, "disabled", "Organization ID")
	admin.Delete("/tenant/acme").OK()
	Lacks(t, "the cookies", second.Open("/account/login").On("/account/login").Misses("organization").Cookies(), "acme")
}

func TestAReplacedSignInPageKeepsAppNameAndGainsTheSwitch(t *testing.T) {
	t.Parallel()
	s := withAcme(SQLite(t).Start("app.name=Suite", "pages.templates_dir="+filepath.Dir(WriteFile(t, "login.html", "{{.AppName}} for {{.Brand.Name}}"))))
	s.Visitor().Open("/account/login?tenant_id=acme").Sees(200, "Suite for "+acmeName, "Switch organization")
}
