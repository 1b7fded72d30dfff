package oidc_provider

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

func TestOnlyALoopbackPortIsFree(t *testing.T) {
	registered := []string{"http://localhost/cb", "http://127.0.0.1:3000/cb?x=1", "http://[::1]/cb", "https://app.example/cb", "app://localhost/cb"}
	for uri, want := range map[string]bool{
		"http://localhost:5000/cb": true, "http://127.0.0.1/cb?x=1": true, "http://127.0.0.1:9/cb?x=1": true, "http://[::1]:9/cb": true, "https://app.example/cb": true,
		"http://127.0.0.1:9/cb": false, "https://localhost:5000/cb": false, "http://localhost:5000/cb/": false, "http://localhost:5000/%63b": false,
		"http://localhost:80@evil.example/cb": false, "http://localhost.evil.example/cb": false, `http://localhost:1\.evil.example/cb`: false, "HTTP://localhost:1/cb": false,
		"http://localhost:1/cb#x": false, "https://app.example:443/cb": false, "app://localhost:1/cb": false, "": false,
	} {
		if got := isRegistered(registered, uri); got != want {
			t.Errorf("%s: got %v", uri, got)
		}
	}
}

func TestDocumentLife(t *testing.T) {
	for header, want := range map[string]time.Duration{
		"": 15 * time.Minute, "public, Max-Age=3600": time.Hour, "max-age=0": time.Minute, "max-age=99999999": 24 * time.Hour, "max-age=3600, no-cache": time.Minute, "max-age=-1": 15 * time.Minute,
	} {
		if got := documentLife(http.Header{"Cache-Control": {header}}); got != want {
			t.Errorf("%q: got %v", header, got)
		}
	}
}

// FuzzRedirect holds that no URI which passes for a registered loopback one leads anywhere else.
func FuzzRedirect(f *testing.F) {
	for _, seed := range []string{"http://localhost:1/cb", "http://localhost:/cb", "http://localhost:1@x/cb", "cursor://a/b?c", "https://a.example/?"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, uri string) {
		if rest, ok := strings.CutPrefix(uri, "http://localhost"); isRegistered([]string{"http://localhost/cb"}, uri) && (!ok || strings.TrimLeft(rest, ":0123456789") != "/cb") {
			t.Errorf("%q passes", uri)
		}
		if checkRedirect(uri, false) != nil {
			return
		}
		before, _ := url.Parse(uri)
		after, err := url.Parse(withQuery(uri, url.Values{"code": {"a b"}}))
		if err != nil || after.Host != before.Host || after.Path != before.Path || !strings.HasSuffix(after.RawQuery, "code=a%20b") || canonicalResource(uri) == "" {
			t.Errorf("%q becomes %v: %v", uri, after, err)
		}
	})
}

// FuzzMetadata holds that nothing a stranger sends panics, or is quoted in a description as more than OAuth allows.
func FuzzMetadata(f *testing.F) {
	f.Add([]byte(`{"client_name":"é\"","redirect_uris":["a:b"],"jwks":{"keys":[{"kty":"OKP","crv":"Ed25519","x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}]}}`))
	f.Add([]byte(`{"jwks":{"keys":[{"kty":"RSA","n":"AQAB","e":""},{"kty":"EC"},7]},"grant_types":{}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		md, err := parseMetadata(data)
		if err == nil {
			_, err = parseKeySet([]byte(md.JWKS))
		}
		_, scopeErr := parseScope(string(data))
		for _, problem := range []error{err, scopeErr, checkEach(md.RedirectURIs, checkDocumentURL)} {
			if problem == nil {
				continue
			}
			if text := inOAuthTerms(kit.ErrValidation.WithMessage(problem.Error())).Description; !scopeText.MatchString(text) || len(text) > 1000 {
				t.Errorf("the description is %q", text)
			}
		}
	})
}
