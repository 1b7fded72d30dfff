package oauth_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const (
	appURL   = "https://app.example/back?x=1"
	verifier = "the-verifier-that-the-app-keeps-in-its-own-browser"
)

var providerKey = sync.OnceValue(func() *rsa.PrivateKey {
	key, _ := rsa.GenerateKey(rand.Reader, 2048)
	return key
})

// standIn answers as a provider of its kind documents.
type standIn struct {
	*httptest.Server
	t    *testing.T
	kind string
	// claims are those of the next person; for GitHub, "user" and "emails".
	claims J
	deny   bool
	down   atomic.Bool
	// discovery is laid over its discovery document, and routes over its paths.
	discovery J
	routes    map[string]http.HandlerFunc

	appleKey *ecdsa.PrivateKey
	granted  sync.Map // code to the query that asked for it
}

func newStandIn(env *Env, name, kind string) *standIn {
	p := &standIn{t: env.T, kind: kind, routes: map[string]http.HandlerFunc{}}
	p.Server = httptest.NewServer(p)
	env.T.Cleanup(p.Close)
	settings := map[string]string{"type": kind, "issuer": p.URL, "client_id": "client", "client_secret": "hunter2"}
	switch kind {
	case "microsoft":
		settings["issuer"] += "/common/v2.0"
	case "apple":
		var err error
		p.appleKey, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		Must(env.T, err)
		der, _ := x509.MarshalPKCS8PrivateKey(p.appleKey)
		maps.Copy(settings, map[string]string{
			"client_secret": "", "team_id": "TEAM", "key_id": "KEY", "private_key": string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})),
		})
	}
	for key, value := range settings {
		env.Settings["oauth.providers."+name+"."+key] = value
	}
	env.Settings["oauth.redirect_urls"] = appURL
	return p
}

func (p *standIn) issuer(directory any) string {
	if p.kind == "microsoft" {
		return fmt.Sprint(p.URL, "/", directory, "/v2.0")
	}
	return p.URL
}

func (p *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var answer any
	switch path := r.URL.Path; {
	case p.down.Load():
		w.WriteHeader(http.StatusBadGateway)
	case p.routes[path] != nil:
		p.routes[path](w, r)
		return
	case strings.HasSuffix(path, "/.well-known/openid-configuration"):
		document := J{"issuer": p.issuer("{tenantid}"), "authorization_endpoint": p.URL + "/authorize", "token_endpoint": p.URL + "/token", "jwks_uri": p.URL + "/keys"}
		maps.Copy(document, p.discovery)
		answer = document
	case path == "/keys":
		answer = jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: providerKey().Public(), KeyID: "k"}}}
	case strings.HasSuffix(path, "/authorize"):
		p.authorize(w, r)
		return
	case strings.HasSuffix(path, "token"):
		p.token(w, r)
		return
	case r.Header.Get("Authorization") == "Bearer provider-token":
		answer = p.claims[strings.TrimPrefix(strings.TrimPrefix(path, "/api/v3/"), "user/")]
	}
	_ = json.NewEncoder(w).Encode(answer)
}

func (p *standIn) authorize(w http.ResponseWriter, r *http.Request) {
	asked := r.URL.Query()
	back := url.Values{"state": {asked.Get("state")}, "code": {rand.Text()}}
	p.granted.Store(back.Get("code"), asked)
	if p.deny {
		back = url.Values{"state": back["state"], "error": {"access_denied"}}
	}
	if p.kind == "apple" {
		Equal(p.t, "what Apple is asked", asked.Get("response_mode")+" "+asked.Get("scope"), "form_post name email")
		back.Set("user", `{"name":{"firstName":"Ada","lastName":"Lovelace"},"email":"admin@localhost"}`)
	}
	http.Redirect(w, r, asked.Get("redirect_uri")+"?"+back.Encode(), http.StatusFound)
}

func (p *standIn) knows(secret string) bool {
	if p.kind != "apple" {
		return secret == "hunter2"
	}
	token, err := jwt.Parse(secret, func(*jwt.Token) (any, error) { return p.appleKey.Public(), nil },
		jwt.WithValidMethods([]string{"ES256"}), jwt.WithIssuer("TEAM"), jwt.WithSubject("client"), jwt.WithAudience(p.URL, "https://appleid.apple.com"), jwt.WithExpirationRequired())
	return err == nil && token.Header["kid"] == "KEY"
}

func (p *standIn) token(w http.ResponseWriter, r *http.Request) {
	stored, _ := p.granted.LoadAndDelete(r.PostFormValue("code"))
	asked, _ := stored.(url.Values)
	secret := r.PostFormValue("client_secret")
	if p.kind == "oidc" { // The standard's default is HTTP Basic.
		_, secret, _ = r.BasicAuth()
	}
	good := p.knows(secret) && r.PostFormValue("redirect_uri") == asked.Get("redirect_uri") &&
		oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) == asked.Get("code_challenge")
	if p.kind == "github" { // It answers with a form, and with 200 even to refuse.
		w.Header().Set("Content-Type", "application/x-www-form-urlencoded")
		_, _ = io.WriteString(w, map[bool]string{true: "access_token=provider-token&token_type=bearer", false: "error=bad_verification_code"}[good])
		return
	}
	if w.Header().Set("Content-Type", "application/json"); !good {
		w.WriteHeader(http.StatusBadRequest)
		_ = json.NewEncoder(w).Encode(J{"error": "invalid_grant", "error_description": r.PostForm.Encode()})
		return
	}
	claims := jwt.MapClaims{"iss": p.issuer(p.claims["tid"]), "aud": "client", "nonce": asked.Get("nonce"), "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(claims, p.claims)
	_ = json.NewEncoder(w).Encode(J{"access_token": "provider-token", "token_type": "Bearer", "id_token": signClaims(claims)})
}

func signClaims(claims map[string]any) string {
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, jwt.MapClaims(claims))
	token.Header["kid"] = "k"
	signed, _ := token.SignedString(providerKey())
	if claims["forged"] != nil {
		signed = signed[:strings.LastIndex(signed, ".")+1] + strings.Repeat("A", 342)
	}
	return signed
}

func begin(s *Server, provider, more string) *Response {
	return s.Get("/auth/oauth/" + provider + "?state=a+b&redirect_uri=" + url.QueryEscape(appURL) + "&code_challenge=" + oauth2.S256ChallengeFromVerifier(verifier) + more)
}

func location(r *Response) *url.URL {
	u, _ := url.Parse(r.Want(302).Header.Get("Location"))
	return u
}

// consent takes a browser to the provider, and returns what it is sent back with.
func consent(s *Server, provider, more string) url.Values {
	s.T.Helper()
	there := location(begin(s, provider, more))
	r, err := NewClient(s.T, "http://"+there.Host).Try(http.MethodGet, "/"+there.RequestURI(), nil)
	Must(s.T, err)
	Equal(s.T, "callback", location(r).Path, "/apis/v1/auth/oauth/"+provider+"/callback")
	return location(r).Query()
}

func callback(s *Server, provider string, back url.Values) *Response {
	if back.Has("user") {
		return s.Post("/auth/oauth/"+provider+"/callback", back)
	}
	return s.Get("/auth/oauth/" + provider + "/callback?" + back.Encode())
}

// arrive returns what the app is given.
func arrive(s *Server, provider string, back url.Values) url.Values {
	s.T.Helper()
	app := location(callback(s, provider, back))
	Equal(s.T, "the app's URL", fmt.Sprint(app.Host, app.Path, app.Query()["x"], app.Query()["state"]), "app.example/back[1] [a b]")
	return app.Query()
}

func codeOf(s *Server, provider string) J {
	s.T.Helper()
	return J{"code": arrive(s, provider, consent(s, provider, "")).Get("code"), "code_verifier": verifier}
}

func signIn(s *Server, provider string) *Response {
	s.T.Helper()
	return s.Post("/auth/oauth/token", codeOf(s, provider))
}

// person has the claim hd, so that Google too vouches for the address.
func person(subject, email string, verified any) J {
	return J{"sub": subject, "email": email, "email_verified": verified, "hd": "example.com"}
}
