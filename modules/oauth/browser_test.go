package oauth_test

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/oauth"
)

const browserAccept = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"

func newBrowser(s *Server) *Visitor {
	v := s.Visitor()
	v.Header.Set("Accept", browserAccept)
	v.Header.Set("Sec-Fetch-Site", "same-origin")
	return v
}

// waitForConsent makes a stand-in stop at a page, as a provider does while the person decides.
func waitForConsent(p *IdentityProvider) {
	p.Routes["/authorize"] = answering(200, "Allow?")
	p.Routes["/allow"] = p.Authorize
}

// allowing returns where the person at such a page goes by agreeing.
func allowing(v *Visitor) string { return strings.Replace(v.At.String(), "/authorize", "/allow", 1) }

func TestStrandedBrowserGetsAPage(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	corp, down := env.IdentityProvider("corp", "google"), env.IdentityProvider("down", "oidc")
	corp.Claims = person("1", "ada@example.com", true)
	env.IdentityProvider("apple", "apple")
	down.Down.Store(true)
	s := env.Start()
	s.AddTenant("acme")
	v := newBrowser(s)
	const back = "/apis/v1/auth/oauth/corp/callback?"

	used, posted := consent(s, "corp", "&tenant_id=acme"), consent(s, "apple", "&tenant_id=acme")
	arrive(s, "corp", used)
	arrive(s, "apple", posted)
	v.Open(back+used.Encode()).Sees(400, "already been used", "Back to https://app.example").Follow("Go to sign-in").On("/account/login")
	Equal(t, "the tenant", v.At.Query().Get("tenant_id"), "acme")
	v.Send(http.MethodPost, "/apis/v1/auth/oauth/apple/callback", posted).Sees(400, "already been used").Follow("Go to sign-in")
	Equal(t, "the tenant of a form", v.At.Query().Get("tenant_id"), "acme")
	for _, query := range []string{"", "state=unknown&code=x", "state=x&tenant_id=%3Cb%3E&return_to=https://evil.example"} {
		v.Open(back+query).Sees(400, "not valid").Follow("Go to sign-in").On("/account/login")
		Equal(t, "the way on", v.At.RawQuery, "")
	}
	v.Open("/apis/v1/auth/oauth/nobody/callback").Sees(404, "provider is not available", "Go to sign-in")
	start := "?redirect_uri=" + url.QueryEscape(appURL) + "&code_challenge=" + oauth2.S256ChallengeFromVerifier(verifier)
	v.Open("/apis/v1/auth/oauth/down"+start).Sees(503, "cannot be reached", "Go to sign-in")
	v.Open("/apis/v1/auth/oauth/corp").Sees(400, "redirect_uri")
	for _, accept := range []string{"*/*", "application/json", "application/json, text/html", "text/plain"} {
		s.With("Accept", accept).Get("/auth/oauth/corp/callback?"+used.Encode()).Want(400, "TOKEN_USED")
	}

	waitForConsent(corp)
	v.Open("/account/login?return_to=/account/devices").Follow("Continue with Corp")
	env.Advance(11 * time.Minute)
	v.Open(allowing(v)).Sees(400, "has expired").Follow("Go to sign-in").Follow("Continue with Corp")
	v.Open(allowing(v)).On("/account/devices")
}

func TestStrandedBrowserWithoutPages(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.IdentityProvider("corp", "oidc")
	s, err := env.TryStart(fx.Options(core.Modules(sqlite.Driver()), oauth.Module("oauth")))
	Must(t, err)
	late := consent(s, "corp", "")
	env.Advance(10 * time.Minute)
	v := newBrowser(s).Open("/apis/v1/auth/oauth/corp/callback?"+late.Encode()).Sees(400, "has expired")
	Equal(t, "the way on", v.All("a")[0].Get("href"), "https://app.example")
	Contains(t, v.Response.Header.Get("Content-Security-Policy"), "default-src 'none'")
	callback(s, "corp", late).Want(400, "TOKEN_EXPIRED")
}

func TestTabsDoNotDisturbEachOther(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	corp := env.IdentityProvider("corp", "google")
	corp.Claims = person("1", "ada@example.com", true)
	waitForConsent(corp)
	s := env.Start("http_server.public_url=https://id.example.com")
	v := newBrowser(s)
	tab := func(returnTo string) string {
		return allowing(v.Open("/account/provider?name=corp&return_to=" + url.QueryEscape(returnTo)))
	}

	first, second := tab("/account/devices"), tab("/account/security")
	v.Open(first).On("/account/devices").Open(second).On("/account/security")
	Lacks(t, "cookies", v.Cookies(), "provider")

	var tabs []string
	for range 12 {
		tabs = append(tabs, tab("/account/devices"))
	}
	Equal(t, "flows kept", strings.Count(v.Cookies(), "latchkey_provider"), 8)
	v.Open(tabs[3]).Sees(400, "started in another browser", "Continue with Corp").Open(tabs[4]).On("/account/devices")

	for range 4 {
		first, second = second, tab("/account/devices?q="+strings.Repeat("a", 2000))
	}
	if size := len(v.Cookies()); size > 7000 {
		t.Errorf("the cookies take %d bytes", size)
	}
	v.Open(first).On("/account/devices").Open(second).On("/account/devices")

	// The first release kept one flow, under a name with no suffix.
	clear(corp.Routes)
	s.With("Cookie", "__Host-latchkey_provider=link=&return=%2Faccount%2Fkeys&state=OLD&tenant=default&verifier="+verifier).
		Get(fmt.Sprint("//account/login?state=OLD&code=", codeOf(s, "corp")["code"])).Want(303).HasHeader("Location", "/account/keys")
}

func TestAnotherSiteCannotStartASignIn(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	corp := env.IdentityProvider("corp", "oidc")
	waitForConsent(corp)
	s := env.Start("http_server.public_url=http://id.example.com")
	const start = "/account/provider?name=corp&again=1&return_to=/account/devices"
	for _, c := range []struct {
		header http.Header
		asks   bool
	}{
		{http.Header{"Sec-Fetch-Site": {"cross-site"}}, true},
		{http.Header{"Sec-Fetch-Site": {"same-site"}}, true},
		{http.Header{"Sec-Fetch-Site": {"none"}}, true},
		{http.Header{"Referer": {"http://id.example.com.evil.example/"}}, true},
		{http.Header{"Accept": {browserAccept}}, true},
		{http.Header{"User-Agent": {"Mozilla/5.0"}}, true},
		{http.Header{"Sec-Fetch-Site": {"same-origin"}, "Accept": {browserAccept}}, false},
		{http.Header{"Referer": {"http://id.example.com/"}, "Accept": {browserAccept}}, false},
	} {
		v := s.Visitor()
		v.Header = c.header
		if v.Open(start); c.asks {
			Equal(t, fmt.Sprint("cookies with ", c.header), v.On("/account/provider").Cookies(), "")
			v.Header = http.Header{"Sec-Fetch-Site": {"same-origin"}}
			v.Press("Continue with Corp").Follow("Continue")
		}
		Equal(t, fmt.Sprint(c.header), v.At.Path+" "+v.At.Query().Get("max_age"), "/authorize 0")
		Contains(t, v.Cookies(), "devices")
	}
	v := s.Visitor()
	v.Header.Set("Sec-Fetch-Site", "cross-site")
	v.Open("/account/provider").Sees(404, "provider is not available")
	Equal(t, "cookies after a form of another site", v.Send(http.MethodPost, start, nil).Sees(403, "another site").Cookies(), "")

	v = newBrowser(s)
	Equal(t, "max_age when confirming", v.Open("/account/login?again=1").Follow("Continue with Corp").At.Query().Get("max_age"), "0")
	Equal(t, "max_age otherwise", v.Open("/account/login").Follow("Continue with Corp").At.Query().Has("max_age"), false)
}

// noise returns text of a URL's query that compresses badly.
func noise(size int) string {
	const marks = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.~/:,!$()*@=+?"
	text := make([]byte, size)
	_, _ = rand.Read(text)
	for i, b := range text {
		text[i] = marks[int(b)%len(marks)]
	}
	return string(text)
}

func TestALongReturnArrivesOrIsExplained(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	corp, inbox := env.IdentityProvider("corp", "google"), env.Mail()
	corp.Claims = person("1", "ada@example.com", true)
	waitForConsent(corp)
	s := env.Start("account.magic_link=true")
	const devices, tooLong = "/account/devices?q=", "its URL is too long"
	login := func(query string) *Visitor {
		return newBrowser(s).Open("/account/login?return_to=" + url.QueryEscape(devices+query))
	}
	for i, query := range []string{strings.Repeat("a/%20", 810), noise(3300)} {
		v := login(query).Follow("Continue with Corp")
		if size := len(v.Cookies()); size > 4096 {
			t.Errorf("the cookie takes %d bytes", size)
		}
		Equal(t, "where a provider's flow ends", v.Open(allowing(v)).At.RequestURI(), devices+query)

		name := fmt.Sprint("bob", i)
		s.AddUser(name)
		v = login(query).Follow("Email me a sign-in link")
		v.Send(http.MethodPost, v.At.String(), url.Values{"email": {name + "@example.com"}}).Sees(200, "Check your email").Misses(tooLong)
		if size := len(v.Cookies()); size > 4096 {
			t.Errorf("the cookie takes %d bytes", size)
		}
		v.Send(http.MethodPost, inbox.Take(name+"@example.com", "").Link(), url.Values{})
		Equal(t, "where a mailed link ends", v.At.RequestURI(), devices+query)
	}

	v := login(noise(4050)).Follow("Continue with Corp").Sees(200, tooLong).Press("Continue with Corp").Follow("Continue")
	v.Open(allowing(v)).On("/account/")
	v.Send(http.MethodPost, "/account/provider?name=corp", url.Values{"return_to": {devices + noise(4050)}}).Sees(200, tooLong).HasHeader("Refresh", "")
	v.Send(http.MethodPost, "/account/forgot-password", url.Values{"email": {"ada@example.com"}, "return_to": {devices + noise(4050)}}).Sees(200, tooLong)
}

func TestAProviderThatDoesNotReauthenticateIsExplained(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	corp := env.IdentityProvider("corp", "google")
	corp.Claims = person("1", "ada@example.com", true)
	s := env.Start()
	ada := s.SessionOf(signIn(s, "corp").OK())
	waitForConsent(corp)
	corp.Claims["auth_time"] = env.Now().Add(-time.Hour).Unix()
	v := newBrowser(s)
	allow := func() *Visitor { return v.Open(allowing(v.Follow("Continue with Corp"))) }
	const stale, confirm = "Sign out there", "Confirm it's you"

	v.Open("/account/login?return_to=/account/devices")
	allow().On("/account/devices").Open("/account/login?again=1&return_to=/account/devices")
	allow().Sees(200, stale).Follow("Try again").Sees(200, confirm)

	// A flow that fails, in either way, is tried again as a confirmation.
	state := v.Follow("Continue with Corp").At.Query().Get("state")
	v.Open("/apis/v1/auth/oauth/corp/callback?error=access_denied&state="+url.QueryEscape(state)).Sees(400, "was canceled", confirm)
	Equal(t, "max_age", v.Follow("Continue with Corp").At.Query().Get("max_age"), "0")
	v.Open("/apis/v1/auth/oauth/corp/callback?state=unknown&code=x").Follow("Go to sign-in").Sees(200, confirm)

	phone := env.Enrol(ada)
	allow().Press("Verify", "code", phone.Next()).Sees(200, stale).Follow("Try again")
	corp.Claims["auth_time"] = env.Now().Unix()
	allow().Press("Verify", "code", phone.Next()).On("/account/devices")
}
