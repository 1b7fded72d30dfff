package pages_test

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// signInWith posts the sign-in form, and returns the value of its session cookie.
func signInWith(c *Client, name string) string {
	c.T.Helper()
	r := c.Post("//account/login", url.Values{"identifier": {name}, "password": {Password}}).Want(303)
	cookie, err := http.ParseSetCookie(r.Header.Get("Set-Cookie"))
	Must(c.T, err)
	return cookie.Value
}

// cookiesRemoved lists each as its name, domain and path.
func cookiesRemoved(r *Response) (removed []string) {
	for _, c := range (&http.Response{Header: r.Header}).Cookies() {
		if c.MaxAge < 0 {
			removed = append(removed, fmt.Sprintf("%s %s%s", c.Name, c.Domain, c.Path))
		}
	}
	slices.Sort(removed)
	return removed
}

func formTokenOn(c *Client) string {
	c.T.Helper()
	return regexp.MustCompile(`name="csrf" value="([^"]+)"`).FindStringSubmatch(c.Get("//account/").OK().Body)[1]
}

func TestEveryCookieOfTheNameIsTried(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("http_server.public_url=http://id.example.com", "pages.cookie_domain=example.com")
		ada := s.AddUser("ada")
		holding := func(values ...string) *Client {
			return s.With("Cookie", "latchkey_session="+strings.Join(values, "; latchkey_session="))
		}
		stale := signInWith(s.Client, "admin")
		good := signInWith(holding(stale), "ada")
		holding(stale).Get("/auth/verify").Want(401, "SESSION_NOT_FOUND")
		for _, c := range []*Client{holding(stale, good), holding(good, stale), holding("", "junk", stale, good)} {
			c.Get("/auth/verify").OK().HasHeader("X-User-Id", ada.ID)
			Equal(t, "the forms' token", formTokenOn(c), formTokenOn(holding(good)))
		}

		// Whoever plants a cookie knows its value, and must not so know the token.
		sum := sha256.Sum256([]byte("form planted"))
		holding("planted", good).Post("//account/logout", url.Values{"csrf": {base64.RawURLEncoding.EncodeToString(sum[:])}}).Want(403)

		// A sign-in replaces every session that the browser had, so none can shadow it.
		other := signInWith(s.Client, "admin")
		latest := signInWith(holding(other, good), "ada")
		holding(other, good).Get("/auth/verify").Want(401)

		other = signInWith(s.Client, "admin")
		browser := holding(stale, latest, other)
		r := browser.Post("//account/logout", url.Values{"csrf": {formTokenOn(browser)}}).Want(303)
		Equal(t, "cookies removed", cookiesRemoved(r), []string{"latchkey_session /", "latchkey_session example.com/"})
		browser.Get("/auth/verify").Want(401)
	})
}

func TestSignedInBrowserGetsTheWiderCookieOnItsWayBack(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.Settings["http_server.public_url"] = "https://id.example.com"
	value := signInWith(env.Start().Client, "admin")
	s := env.Start("pages.cookie_domain=example.com", "pages.return_urls=https://wiki.example.com")
	r := s.With("Cookie", "__Host-latchkey_session="+value).Get("//account/login?return_to=https://wiki.example.com/").OK()
	r.HasHeader("Set-Cookie", "__Secure-latchkey_session="+value+"; Path=/; Domain=example.com; HttpOnly; Secure; SameSite=Lax")
	Equal(t, "cookies removed", cookiesRemoved(r), []string{"__Host-latchkey_session /"})
}

func TestCookiesWithoutThePrefixGoOnWorking(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start("http_server.public_url=https://example.com/id")
	s.AddUser("ada")
	phone := env.Enrol(s.Login("ada"))
	challenge, _ := strings.CutPrefix(s.Post("//account/login", url.Values{"identifier": {"ada"}, "password": {Password}}).Header.Get("Set-Cookie"), "__Secure-")
	challenge, _, _ = strings.Cut(challenge, ";")
	r := s.With("Cookie", challenge).Post("//account/second-factor", url.Values{"code": {phone.Next()}}).Want(303)
	Equal(t, "cookies removed after the second factor", cookiesRemoved(r), []string{"latchkey_challenge /id"})

	old := signInWith(s.Client, "admin")
	current := signInWith(s.Client, "admin")
	s.With("Cookie", "latchkey_session="+old).Get("/auth/verify").OK()
	both := s.With("Cookie", "latchkey_session="+old+"; __Secure-latchkey_session="+current)
	Equal(t, "the cookie that wins", formTokenOn(both), formTokenOn(s.With("Cookie", "__Secure-latchkey_session="+current)))
	r = both.Post("//account/logout", url.Values{"csrf": {formTokenOn(both)}}).Want(303)
	Equal(t, "cookies removed", cookiesRemoved(r), []string{"__Secure-latchkey_session /id", "latchkey_session /id"})
	both.Get("/auth/verify").Want(401)

	// Where the name has always had __Host-, a sibling host still cannot plant one.
	root := env.Start("http_server.public_url=https://example.com")
	value := signInWith(root.Client, "admin")
	for name, status := range map[string]int{"__Host-latchkey_session": 200, "__Secure-latchkey_session": 401, "latchkey_session": 401} {
		root.With("Cookie", name+"="+value).Get("/auth/verify").Want(status)
	}
}

func TestVisitorsArriveAtTheURLThatTheyAskedFor(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("pages.return_urls=https://app.example")
	long := "/search?q=" + strings.Repeat("x", 4000)
	for asked, want := range map[string]string{
		`/files?dir=C:\temp`: "", `https://app.example/files?dir=\\server`: "", "/100%?a=50%&b=c;d": "/100%25?a=50%&b=c;d", "/a%2Fb|c[1]": "", "/%2Fetc": "",
		"https://app.example//twice": "", "https://app.example?q=1": "", "/x?next=https://elsewhere.example/&return_to=/y": "", long: "",
		`/dir\file`: "/dir%5Cfile", "/caf\xe9?q=é": "/caf%E9?q=%C3%A9",
	} {
		v := s.Visitor().Open("/account/login?return_to_raw=" + asked).Misses("will not be sent back")
		Lacks(t, "the policy of a page that leads on", v.Response.Header.Get("Content-Security-Policy"), "form-action")
		if want == "" {
			want = asked
		}
		s.Post("/"+v.All("form")[0].Get("action"), url.Values{"identifier": {"admin"}, "password": {Password}}).Want(303).HasHeader("Location", want)
	}
	for asked, reason := range map[string]string{
		"https://other.example/": "not an approved site", long + long: "too long", `/\other.example`: "not valid", `https://app.example\@other.example`: "not valid",
	} {
		v := s.Visitor().Open("/account/login?return_to_raw="+asked).Sees(200, reason)
		Contains(t, v.Response.Header.Get("Content-Security-Policy"), "form-action 'self'")
	}
}
