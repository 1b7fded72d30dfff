package tests

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod/lib/input"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// underSubPath settles the Env's port, so that a restarted server has the same origin.
func underSubPath(env *Env) (site string) {
	_, port, _ := strings.Cut(closedPort(env.T), ":")
	site = "http://localhost:" + port + "/id"
	env.Settings["http_server.port"], env.Settings["http_server.public_url"] = port, site
	return site
}

func TestBrowserRegistersEnrolsAndUsesAPasskey(t *testing.T) {
	Full(t)
	t.Parallel()
	const address = "ada@example.com"
	env := SQLite(t)
	env.Settings["account.magic_link"] = "true"
	site, inbox, b := underSubPath(env), env.Mail(), openTab(t)
	s := env.Start()

	b.open(site+"/account/").look("login").press("Create an account").fill("Name", "Ada Lovelace", "Email address", address, "Password", "short")
	b.press("Create account").sees("at least 8 characters").look("register")
	Eventually(t, "the cursor is in the faulty field", func() bool { return b.ask("document.activeElement.name") == "password" })
	b.fill("Password", Password).Keyboard.MustType(input.Enter)
	b.sees("Check your email").look("mailed").open(inbox.Take(address, "Verify").Link()).look("verify-email")
	b.press("Verify email").press("Sign in").signIn(address).sees("About you").look("profile")

	b.press("Security").press("Set up authenticator").look("authenticator")
	Equal(t, "the QR code shows", b.ask(`document.querySelector(".qr").naturalWidth > 0`), "true")
	phone := env.AuthenticatorOf(b.MustElement(".secret").MustText())
	b.fill("6-digit code from the app", phone.Next()).press("Turn on").look("backup-codes").press("Sign out")
	b.signIn(address).look("second-factor").press("Use a backup code").look("backup-code").press("Use your authenticator app")
	b.fill("Code", phone.Next()).press("Verify").sees("About you")
	b.press("Access keys").fill("Name", "Nightly report").press("Create key").look("keys").press("Devices").look("devices")

	b.plugIn()
	b.press("Security").fill("Passkey name", "Laptop").press("Add passkey").sees("has been added", "Laptop").look("security")
	s.Stop()
	s = env.Start()
	// A virtual authenticator takes the offer of autofill by itself.
	b.press("Sign out").sees("About you")
	b.MustEvalOnNewDocument("PublicKeyCredential.isConditionalMediationAvailable = undefined")
	b.press("Sign out").press("Sign in with a passkey").sees("About you")
	signIns := s.Events("user.logged_in")
	Equal(t, "sign-ins since the restart", len(signIns), 2)

	b.press("Sign out").press("Email me a sign-in link").fill("Email address", address).press("Send link")
	b.open(inbox.Take(address, "Sign in").Link()).look("magic-link")
	b.open(site+"/account/forgot-password").look("request").fill("Email address", address).press("Send link")
	b.open(inbox.Take(address, "Reset").Link()).look("reset-password").open(site + "/account/reset-password?token=x").look("refused")
}

func TestBrowserAdministers(t *testing.T) {
	Full(t)
	t.Parallel()
	const markup = "<img src=x onerror=alert(1)>"
	env := SQLite(t)
	env.Settings["webhook.endpoints.crm.url"], env.Settings["webhook.endpoints.crm.secret"] = "http://"+closedPort(t), "whsec_"+strings.Repeat("c2VjcmV0", 5)
	env.Settings["webhook.endpoints.crm.events"] = "role.create"
	site, _, b := underSubPath(env), env.Mail(), openTab(t)
	s := env.Start()
	names := []string{"bo", "cy", "di", "ed", "flo"}
	for _, name := range names {
		s.AddUser(name)
	}
	for day := range 14 {
		env.Advance(24 * time.Hour)
		for i := range 3 + day*5%7 + day/2 {
			if s.Login(names[i%len(names)]); i%4 == 3 {
				s.TryLogin(names[i%len(names)], "wrong")
			}
		}
	}
	s.AddUser("ada")
	s.Post("/auth/password/forgot", J{"email": "bo@example.com"}).OK()
	ada := s.SessionOf(s.With("User-Agent", markup).TryLogin("ada", Password))
	ada.Put("/me", J{"display_name": markup}).OK()

	b.open(site + "/admin").signIn("admin").sees("Overview").look("admin-overview")
	b.press("Roles").press("New role").fill("Key", "support", "Name", "Support").look("admin-role-new")
	b.MustElementR("label", "^user.list").MustClick()
	b.press("Create role").sees("has been created").look("admin-role").press("Roles").look("admin-roles")
	b.press("Users").sees(markup).look("admin-users").press("New user").look("admin-user-new").press("Cancel").press("ada@example.com")
	b.MustElement("select[name=role]").MustSelect("support")
	b.press("Assign").sees("has been assigned").look("admin-user")
	ada.Get("/users").OK()
	b.press("End session").look("admin-confirm").press("End session").sees("No active sessions")
	ada.Get("/users").Want(401)
	b.press("Audit log").fill("Actor", "admin").press("Filter").sees("Role created", "Role assigned", "Signed out").look("admin-audit")

	b.press("Tenants").look("admin-tenants").press("New tenant").look("admin-tenant-new")
	b.fill("Tenant ID", "acme", "Administrator's email address", "boss@example.com", "Administrator's password", Password).press("Create tenant").look("admin-tenant")
	b.press("Emails").sees("bo@example.com").look("admin-mail").press("Webhooks").sees("role.create").look("admin-webhooks")
}

func TestBrowserKeepsOtherSitesOut(t *testing.T) {
	Full(t)
	t.Parallel()
	env := SQLite(t)
	site, b := underSubPath(env), openTab(t)
	s := env.Start()
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		fmt.Fprintf(w, `<iframe src="%[1]s/account/login"></iframe>
			<form method="post" action="%[1]s/account/profile"><input name="display_name" value="Forged"><button>Rename</button></form>
			<form method="post" action="%[1]s/account/login"><input name="identifier" value="admin"><input name="password" value="%s"><button>Enter</button></form>`, site, Password)
	}))
	defer other.Close()
	b.open(other.URL).press("Enter").sees("another site")
	Equal(t, "sign-ins", len(s.Events("user.logged_in")), 0)
	Contains(t, b.console.String(), "frame-ancestors 'none'")

	b.open(site + "/account/").signIn("admin")
	b.open(other.URL).press("Rename").sees("Welcome back")
	// Another port of the same host is the same site, so its forms bring the cookie.
	b.open(strings.Replace(other.URL, "127.0.0.1", "localhost", 1)).press("Rename").sees("another site")
	Lacks(t, "the database", s.Dump("default"), "Forged")

	b.open(site + "/account/").sees("About you")
	b.ask(`document.body.append(Object.assign(document.createElement("script"), {textContent: "window.ran = true"}))`)
	Equal(t, "an inline script, and the cookies that scripts see", b.ask("[window.ran === true, document.cookie]"), "false,")
}

func TestBrowserSignsInBeforeAnApplication(t *testing.T) {
	Full(t)
	t.Parallel()
	address, b := closedPort(t), openTab(t)
	site := "http://" + strings.Replace(address, "127.0.0.1", "localhost", 1)
	s := SQLite(t).Start("http_server.public_url="+site+"/id", "pages.cookie_path=/")
	behindNginx(t, address, s.Client)
	b.open(site + "/wiki/page?a=1&b=2").sees("Welcome back").ask(`document.cookie = "theme=dark; path=/"`)
	b.signIn("admin").sees("admin@localhost", `"/wiki/page?a=1\u0026b=2"`, "theme=dark")
	Lacks(t, "what the application gets", b.ask("document.body.innerText"), "latchkey_")
	b.open(site + "/id/account/").press("Sign out").open(site + "/wiki/page").sees("Welcome back")
}
