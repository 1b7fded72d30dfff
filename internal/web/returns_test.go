package web

import (
	"net/url"
	"regexp"
	"testing"
)

func FuzzReturnTo(f *testing.F) {
	for _, seed := range []string{"/wiki?a=1", "//evil.example", `/\evil.example`, "/%2Fevil.example", "https://app.example/x", "HTTPS://APP.example:443", "https:/x", "https://app.example@evil.example", "/\t/x", `/a\b?c=\d`, `https://app.example\@evil.example`, "/é 100%"} {
		f.Add(seed)
	}
	origin := &url.URL{Scheme: "https", Host: "id.example"}
	listed := []*url.URL{origin, {Scheme: "https", Host: "app.example"}}
	// What a browser can only read as a path here, or as a place on one of the two hosts.
	safe := regexp.MustCompile(`^(|/|/[^/\\\x00-\x20][!-~]*|https://[aipdAIPD]{2,3}\.[exampleEXAMPLE]{7}(:443)?([/?#][!-~]*)?)$`)
	f.Fuzz(func(t *testing.T, text string) {
		if got, _ := checkReturn(text, listed); !safe.MatchString(got) {
			t.Errorf("%q is let through as %q", text, got)
		} else if again, _ := checkReturn(got, listed); again != got {
			t.Errorf("%q is %q on the first page and %q on the next", text, got, again)
		}
	})
}
