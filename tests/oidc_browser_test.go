package tests

import (
	"encoding/base64"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/proto"
	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// onLocalhost turns a loopback address or URL into a URL of localhost, which to a browser is another site than 127.0.0.1.
func onLocalhost(address string) string {
	return "http://localhost" + address[strings.LastIndex(address, ":"):]
}

// copyEdited copies a file with pairs of old and new text replaced.
func copyEdited(t *testing.T, from, to string, edits ...string) {
	t.Helper()
	text, err := os.ReadFile(from)
	Must(t, err)
	Must(t, os.MkdirAll(filepath.Dir(to), 0o750))
	Must(t, os.WriteFile(to, []byte(strings.NewReplacer(edits...).Replace(string(text))), 0o600))
}

// serveExampleSettings runs the stock server on an example's settings file, at the issuer's port.
func serveExampleSettings(t *testing.T, file, issuer string) *process {
	t.Helper()
	port := strings.TrimPrefix(issuer, "http://localhost:")
	return command(t, map[string]string{"user.default_admin_password": Password}, "serve", "--config", file, "--port", port).start().listen()
}

// jwtClaim reads a claim, and checks no signature.
func jwtClaim(t *testing.T, token, name string) string {
	t.Helper()
	parts := strings.Split(token, ".")
	if len(parts) != 3 {
		t.Fatalf("%q is not a JWT", token)
	}
	claims, err := base64.RawURLEncoding.DecodeString(parts[1])
	Must(t, err)
	return gjson.GetBytes(claims, name).String()
}

// buildSPA type-checks and builds examples/spa, and returns the folder to serve.
func buildSPA(t *testing.T, issuer string) string {
	t.Helper()
	folder := t.TempDir()
	for _, name := range []string{"package.json", "tsconfig.json", "index.html"} {
		copyFile(t, "../examples/spa/"+name, filepath.Join(folder, name))
	}
	Must(t, os.CopyFS(filepath.Join(folder, "src"), os.DirFS("../examples/spa/src")))
	npm := func(args ...string) *exec.Cmd {
		cmd := exec.Command(tool(t, "npm"), args...)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "VITE_ISSUER="+issuer)
		return cmd
	}
	if out, err := npm("install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline").CombinedOutput(); err != nil {
		Missing(t, "npm cannot install the example's packages:\n"+string(out))
	}
	output(t, npm("run", "build"))
	return filepath.Join(folder, "dist")
}

// spaUser is oidc-client-ts's record of the user, as an expression.
const spaUser = `localStorage[Object.keys(localStorage).find((key) => key.startsWith("oidc.user:"))]`

func spaToken(b *tab, name string) string { return gjson.Get(b.ask(spaUser), name).String() }

// spaShows waits until each tab shows the stored access token, and the guarded route's answer.
func spaShows(address string, tabs ...*tab) {
	for _, b := range tabs {
		b.t.Helper()
		Eventually(b.t, "the tab shows the stored token", func() bool {
			token := spaToken(b, "access_token")
			return token != "" && strings.Contains(b.ask("document.body.innerText"), token[len(token)-12:])
		})
		b.sees("Address\n"+address, "Roles\nuser")
		Equal(b.t, "the tab's alert", b.ask(`document.querySelector("[role=alert]")?.textContent ?? "none"`), "none")
	}
}

// refreshAtOnce makes each tab refresh, and holds every request back until all are under way.
// It returns the refresh tokens that they sent and got.
func refreshAtOnce(t *testing.T, tabs ...*tab) (sent, got []string) {
	t.Helper()
	held := make([]proto.FetchRequestPaused, len(tabs))
	for i, b := range tabs {
		Must(t, proto.FetchEnable{Patterns: []*proto.FetchRequestPattern{{URLPattern: "*/oidc/token"}}}.Call(b))
		paused := b.WaitEvent(&held[i])
		b.click("Refresh token")
		paused()
		form, err := url.ParseQuery(held[i].Request.PostData)
		Must(t, err)
		sent = append(sent, form.Get("refresh_token"))
	}
	answered := make([]func(), len(tabs))
	for i, b := range tabs {
		answered[i] = b.WaitEvent(&proto.FetchRequestPaused{})
	}
	for _, err := range Race(len(tabs), func(i int) error {
		return proto.FetchContinueRequest{RequestID: held[i].RequestID, InterceptResponse: true}.Call(tabs[i])
	}) {
		Must(t, err)
	}
	for i, b := range tabs {
		answered[i]()
		answer, err := proto.FetchGetResponseBody{RequestID: held[i].RequestID}.Call(b)
		Must(t, err)
		body, err := base64.StdEncoding.DecodeString(answer.Body)
		Must(t, err)
		Lacks(t, "the answer to a refresh", string(body), `"error"`)
		got = append(got, gjson.GetBytes(body, "refresh_token").String())
		Must(t, proto.FetchContinueRequest{RequestID: held[i].RequestID}.Call(b))
		Must(t, proto.FetchDisable{}.Call(b))
	}
	return sent, got
}

func TestBrowserUsesTheSinglePageExample(t *testing.T) {
	Full(t)
	t.Parallel()
	const ada, bo = "ada@example.com", "bo@example.com"
	// The build needs the issuer's port, which no other test may take meanwhile.
	reserved := httptest.NewServer(http.NotFoundHandler())
	defer reserved.Close()
	issuer := onLocalhost(reserved.URL)
	files := httptest.NewServer(http.FileServer(http.Dir(buildSPA(t, issuer))))
	defer files.Close()
	reserved.Close()
	spa, settings := onLocalhost(files.URL), filepath.Join(t.TempDir(), "latchkey.yaml")
	copyEdited(t, "../examples/spa/latchkey.yaml", settings, "http://localhost:5173", spa)
	server, b := serveExampleSettings(t, settings, issuer), openTab(t)
	admin := server.Login("admin")
	for address, name := range map[string]string{ada: "Ada Lovelace", bo: "Bo Peep"} {
		admin.Post("/user", J{"email": address, "password": Password, "display_name": name}).Want(201)
	}

	// A second factor.
	phone := SQLite(t).Enrol(server.Login(ada))
	b.open(spa).sees("You are signed out").look("spa-signed-out").press("Sign in").sees("Welcome back").signIn(ada)
	b.fill("Code", phone.Next()).press("Verify").sees("Example SPA").press("Allow").sees("Hello, Ada Lovelace")
	spaShows(ada, b)
	b.look("spa")
	Equal(t, "where the browser is", b.ask("location.href"), spa+"/")
	Equal(t, "amr", jwtClaim(t, spaToken(b, "id_token"), "amr"), `["pwd","otp","mfa"]`)

	// Two tabs, reloaded.
	second := b.another().open(spa)
	spaShows(ada, b.open(spa), second.open(spa))

	// Two tabs that spend one refresh token.
	spent := spaToken(b, "refresh_token")
	sent, got := refreshAtOnce(t, b, second)
	Equal(t, "the refresh tokens sent", sent, []string{spent, spent})
	if got[0] != got[1] || got[0] == spent || got[0] == "" {
		t.Fatalf("for %q the tabs got %q, want one successor", spent, got)
	}
	Eventually(t, "the successor is stored", func() bool { return spaToken(b, "refresh_token") == got[0] })
	spaShows(ada, b.open(spa), second.open(spa))
	second.click("Refresh token")
	Eventually(t, "the successor is spent in turn", func() bool { return spaToken(b, "refresh_token") != got[0] })
	spaShows(ada, b, second)

	// An access token that expired while the tabs were closed.
	second.open(issuer + "/account/")
	b.ask(fmt.Sprintf(`%[1]s = JSON.stringify({...JSON.parse(%[1]s), access_token: "no longer accepted", expires_at: 1})`, spaUser))
	b.open(spa).sees("Roles\nuser")
	spaShows(ada, b, second.open(spa))

	// Sign-out in one tab reaches the other, the tokens and Latchkey's own pages.
	access, refresh := spaToken(b, "access_token"), spaToken(b, "refresh_token")
	server.As(access).Get("/auth/me").OK().Has("user.email", ada)
	b.press("Sign out").sees("You are signed out")
	Equal(t, "where the browser is", b.ask("location.href"), spa+"/")
	second.sees("You are signed out").MustClose()
	server.As(access).Get("/auth/me").Want(401)
	fetch(server.Client, "POST", "/oidc/token", url.Values{"grant_type": {"refresh_token"}, "client_id": {"spa"}, "refresh_token": {refresh}}).
		Want(400).Has("error", "invalid_grant")
	b.open(issuer + "/account/").sees("Welcome back")

	// A passkey. A virtual authenticator would take the offer of autofill by itself.
	b.plugIn()
	b.MustEvalOnNewDocument("PublicKeyCredential.isConditionalMediationAvailable = undefined")
	b.signIn(bo).press("Security").fill("Passkey name", "Laptop").press("Add passkey").sees("has been added").press("Sign out")
	b.open(spa).press("Sign in").press("Sign in with a passkey").press("Allow").sees("Hello, Bo Peep")
	spaShows(bo, b)
	Equal(t, "amr", jwtClaim(t, spaToken(b, "id_token"), "amr"), `["passkey","mfa"]`)

	// Sign-out on Latchkey's pages reaches the application.
	b.press("Your account").press("Sign out").open(spa).sees("You are signed out")
}

// relyingSite is a client's site, under the names 127.0.0.1 and localhost. Its /callback shows what it is sent,
// its /post is a form that sends its query to the authorization endpoint, and its /frame does so in a hidden frame.
func relyingSite(t *testing.T, issuer string) *httptest.Server {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		_ = r.ParseForm()
		switch r.URL.Path {
		case "/callback":
			fmt.Fprintf(w, `Arrived by %s <output>%s</output>`, html.EscapeString(r.Method), html.EscapeString(r.Form.Encode()))
		case "/post":
			fmt.Fprintf(w, `<form method="post" action="%s/oidc/authorize">`, issuer)
			for name := range r.Form {
				fmt.Fprintf(w, `<input type="hidden" name="%s" value="%s">`, html.EscapeString(name), html.EscapeString(r.Form.Get(name)))
			}
			fmt.Fprint(w, `<button>Continue</button></form>`)
		case "/frame":
			fmt.Fprintf(w, `Checking <iframe hidden src="%s/oidc/authorize?%s"></iframe>`, issuer, html.EscapeString(r.Form.Encode()))
		}
	}))
	t.Cleanup(site.Close)
	return site
}

func TestBrowserCarriesAuthorizationsBetweenSites(t *testing.T) {
	Full(t)
	t.Parallel()
	const secret, state = "the-wiki-has-a-secret-of-this-length", `a "state" <with> markup & more`
	env := SQLite(t)
	issuer, b := underSubPath(env), openTab(t)
	crossSite := relyingSite(t, issuer).URL
	sameSite := onLocalhost(crossSite)
	s := env.Start("oidc_provider.clients.wiki.name=Team wiki", "oidc_provider.clients.wiki.secret="+secret,
		"oidc_provider.clients.wiki.redirect_uris="+crossSite+"/callback,"+sameSite+"/callback")
	ada := s.AddUser("ada")

	request := func(site, more string) string {
		return url.Values{"client_id": {"wiki"}, "response_type": {"code"}, "scope": {"openid email"}, "state": {state}, "redirect_uri": {site + "/callback"}}.Encode() + more
	}
	// answer waits for the callback's page in a document, and returns what it was sent.
	answer := func(document, method string) url.Values {
		t.Helper()
		defer func() {
			if t.Failed() {
				t.Log(b.ask("location.href + document.body.innerText"), &b.console)
			}
		}()
		Eventually(t, "an answer arrives by "+method, func() bool { return strings.HasPrefix(b.ask(document+".body.textContent"), "Arrived by "+method) })
		values, err := url.ParseQuery(b.ask(document + `.querySelector("output").textContent`))
		Must(t, err)
		Equal(t, "state and iss", []string{values.Get("state"), values.Get("iss")}, []string{state, issuer})
		return values
	}
	redeem := func(site string, answer url.Values) {
		t.Helper()
		Equal(t, "the error", answer.Get("error"), "")
		tokens := fetch(NewClient(t, issuer), "POST", "/oidc/token", url.Values{
			"grant_type": {"authorization_code"}, "code": {answer.Get("code")}, "redirect_uri": {site + "/callback"}, "client_id": {"wiki"}, "client_secret": {secret},
		}).OK()
		Equal(t, "sub", jwtClaim(t, tokens.Text("id_token"), "sub"), ada.ID)
	}
	silently := func(more, method string) url.Values {
		t.Helper()
		b.open(sameSite + "/frame?" + request(sameSite, "&prompt=none"+more))
		return answer("frames[0].document", method)
	}

	Equal(t, "prompt=none before sign-in", silently("", "GET").Get("error"), "login_required")

	formPost := issuer + "/oidc/authorize?" + request(crossSite, "&response_mode=form_post")
	b.open(formPost).signIn("ada").press("Deny")
	Equal(t, "a refusal by form_post", answer("document", "POST").Get("error"), "access_denied")
	Equal(t, "prompt=none before consent", silently("", "GET").Get("error"), "consent_required")
	b.open(formPost).press("Allow")
	redeem(crossSite, answer("document", "POST"))
	Equal(t, "where the browser is", b.ask("location.href"), crossSite+"/callback")
	b.open(formPost)
	redeem(crossSite, answer("document", "POST"))

	// A POST from another site brings no SameSite=Lax cookie.
	b.open(crossSite + "/post?" + request(crossSite, "")).press("Continue")
	redeem(crossSite, answer("document", "GET"))
	b.open(crossSite + "/post?" + request(crossSite, "&prompt=none&response_mode=form_post")).press("Continue")
	redeem(crossSite, answer("document", "POST"))

	redeem(sameSite, silently("", "GET"))
	redeem(sameSite, silently("&response_mode=form_post", "POST"))
	Equal(t, "sign-ins", len(s.Events("user.logged_in")), 1)
	Lacks(t, "the browser's console", b.console.String(), "Content Security Policy", "Uncaught")

	b.open(issuer + "/oidc/logout").look("oidc-sign-out").press("Sign out")
	Equal(t, "prompt=none after sign-out", silently("", "GET").Get("error"), "login_required")
}

func TestBrowserManagesClientsAndApplications(t *testing.T) {
	Full(t)
	t.Parallel()
	const reports, markup = "https://reports.internal.example.com/a/rather/long/path/to/the/mcp", "<img src=x onerror=alert(1)>"
	env := SQLite(t)
	issuer, b := underSubPath(env), openTab(t)
	callback := relyingSite(t, issuer).URL + "/callback"
	s := env.Start("oidc_provider.dynamic_registration=true", "oidc_provider.resources.reports.url="+reports, "oidc_provider.resources.reports.scopes=report:read",
		"oidc_provider.clients.tv.name=Living-room TV", "oidc_provider.clients.tv.public=true",
		"oidc_provider.clients.tv.grant_types=urn:ietf:params:oauth:grant-type:device_code,refresh_token")
	post := func(path string, body any) *Response { return fetch(NewClient(t, issuer), "POST", "/oidc/"+path, body) }
	authorize := func(client, redirect string, more ...string) string {
		return issuer + "/oidc/authorize?response_type=code&client_id=" + client + "&redirect_uri=" + url.QueryEscape(redirect) + "&" + strings.Join(more, "&")
	}

	// A client from the console works with the secret that is shown there.
	b.open(issuer + "/admin/clients").signIn("admin").press("New client").look("admin-client-new")
	b.fill("Name", "Team wiki", "Client ID", "wiki", "Redirect URIs", callback+"\nhttps://wiki.internal.example.com/accounts/oidc/latchkey/login/callback")
	secret := b.press("Create client").sees("Copy the client secret now", issuer).look("admin-client-created").MustElement("[role=status] .secret").MustText()
	Lacks(t, "the client's page", b.open(issuer+"/admin/client?id=wiki").look("admin-client").MustHTML(), secret)
	b.open(authorize("wiki", callback+"/")).sees("cannot be completed", callback+"/").look("oidc-refused")
	b.open(authorize("wiki", callback, "scope=openid+profile+email+offline_access")).sees("Team wiki wants", "after you sign out").look("oidc-consent")
	answer, err := url.ParseQuery(b.press("Allow").MustElement("output").MustText())
	Must(t, err)
	wiki := post("token", url.Values{
		"grant_type": {"authorization_code"}, "code": {answer.Get("code")}, "redirect_uri": {callback}, "client_id": {"wiki"}, "client_secret": {secret},
	}).OK()
	userinfo := func() *Response {
		return fetch(NewClient(t, issuer).As(wiki.Text("access_token")), "GET", "/oidc/userinfo", nil)
	}
	userinfo().OK().Has("email", "admin@localhost")

	// A client that named itself.
	agent := post("register", J{"client_name": markup, "redirect_uris": []string{callback}, "token_endpoint_auth_method": "none"}).Want(201).Text("client_id")
	b.open(authorize(agent, callback, "scope=report:read", "resource="+reports, "code_challenge_method=S256", "code_challenge="+strings.Repeat("A", 43)))
	b.sees(markup, "chose its own name", reports).look("oidc-consent-unverified").press("Allow").sees("code=")

	// A device.
	device := post("device", url.Values{"client_id": {"tv"}, "scope": {"openid profile"}}).OK()
	b.open(device.Text("verification_uri")).look("oidc-device").fill("Code", device.Text("user_code")).press("Continue")
	b.sees("Living-room TV wants", device.Text("user_code")).look("oidc-device-consent").press("Allow").sees("is connected").look("oidc-device-connected")
	tv := post("token", url.Values{"grant_type": {"urn:ietf:params:oauth:grant-type:device_code"}, "client_id": {"tv"}, "device_code": {device.Text("device_code")}}).OK()
	Equal(t, "the device's user", jwtClaim(t, tv.Text("id_token"), "sub"), s.Login("admin").UserID)

	b.open(issuer+"/admin/clients").sees("Team wiki", "Living-room TV", markup).look("admin-clients").press("Living-room TV").look("admin-client-declared")
	b.open(issuer+"/account/").press("Applications").sees("Team wiki", "Living-room TV", markup).look("applications")
	b.ask("window.left = true")
	b.MustElementR("li", "^Team wiki").MustElement("button").MustClick()
	b.sees("Remove this application").press("Remove access").sees("no longer has access", "Living-room TV")
	userinfo().Want(401)
	b.press("Sign out").open(authorize("wiki", callback, "scope=openid")).sees("to continue to Team wiki").look("oidc-sign-in")
}
