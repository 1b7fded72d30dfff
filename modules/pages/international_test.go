package pages_test

import (
	"net/url"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestInternationalHostsInSettings(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("http_server.public_url=https://id.bücher.example", "pages.cookie_domain=Bücher.example", "pages.return_urls=https://wiki.bücher.example")
	for target, want := range map[string]string{
		"https://id.xn--bcher-kva.example/a":   "https://id.xn--bcher-kva.example/a",
		"https://wiki.xn--bcher-kva.example/a": "https://wiki.xn--bcher-kva.example/a",
		"https://shop.xn--bcher-kva.example/a": "/account/",
	} {
		r := s.Post("//account/login", url.Values{"identifier": {"admin"}, "password": {Password}, "return_to": {target}}).Want(303).HasHeader("Location", want)
		Contains(t, r.Header.Get("Set-Cookie"), "Domain=xn--bcher-kva.example")
	}
}
