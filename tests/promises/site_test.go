package promises

import (
	"crypto/ed25519"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/tidwall/gjson"
	"golang.org/x/oauth2"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// Recorded databases depend on these, so they never change.
const (
	publicURL     = "https://id.example.com"
	appURL        = "https://app.example.com/back"
	appVerifier   = "the-verifier-that-the-app-keeps-in-its-own-browser"
	webhookSecret = "whsec_c2l4dGVlbiBieXRlcyBvciBtb3Jl"
	ownSecret     = "the secret of the client in the settings"
	postgresKey   = "the secret of the recorded PostgreSQL databases"
)

// site is an installation, with stand-ins on loopback for the servers around it.
type site struct {
	*Env
	inbox *MailServer
	// outage makes the mail server and the webhook's receiver refuse everything.
	outage atomic.Bool
	// delivered holds the type of each correctly signed webhook, by its id.
	delivered sync.Map
}

func newSite(env *Env, now time.Time) *site {
	s := &site{Env: env.Shipped()}
	env.Advance(now.Sub(env.Now()))
	s.inbox = env.MailWith(&MailServer{OnRecipient: s.takeMail})
	receiver := httptest.NewServer(http.HandlerFunc(s.takeWebhook))
	env.T.Cleanup(receiver.Close)
	maps.Copy(env.Settings, map[string]string{
		"http_server.public_url": publicURL, "account.magic_link": "true", "oauth.redirect_urls": appURL,
		"webhook.endpoints.crm.url": receiver.URL, "webhook.endpoints.crm.secret": webhookSecret, "webhook.endpoints.crm.events": "user.update",
		"oidc_provider.clients.own.secret": ownSecret, "oidc_provider.clients.own.redirect_uris": appURL,
		// River goes by the real clock, and a job that has waited longer than this is dropped.
		"jobs.retention": "60000d",
	})
	issuer := startProvider(env.T)
	for name, trusted := range map[string]string{"corp": "true", "forum": "false"} {
		for key, value := range map[string]string{"issuer": issuer, "client_id": "client", "client_secret": "hunter2", "trust_email": trusted} {
			env.Settings["oauth.providers."+name+"."+key] = value
		}
	}
	return s
}

func address(name string) string { return name + "@example.com" }

func (s *site) takeMail(to string) error {
	switch {
	case !s.outage.Load():
		return nil
	case to == address("fay"):
		return &smtp.SMTPError{Code: 550, Message: "No such mailbox"}
	}
	return &smtp.SMTPError{Code: 451, Message: "Try again later"}
}

func (s *site) takeWebhook(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body) // A cut one fails the signature.
	signer, err := standardwebhooks.NewWebhook(webhookSecret)
	if s.outage.Load() || err != nil || signer.Verify(body, r.Header) != nil {
		w.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	s.delivered.Store(r.Header.Get(standardwebhooks.HeaderWebhookID), gjson.GetBytes(body, "type").Str)
}

// link waits for a mail to a user that links to a hosted page.
func (s *site) link(t *testing.T, name, page string) string {
	t.Helper()
	leadsThere := func(l Letter) bool {
		return l.Recipients[0] == address(name) && strings.Contains(l.Link(), "/account/"+page+"?")
	}
	Eventually(t, "a link to "+page+" reaches "+name, func() bool { return slices.ContainsFunc(s.inbox.All(), leadsThere) })
	letters := s.inbox.All()
	return letters[slices.IndexFunc(letters, leadsThere)].Link()
}

func queryOf(t *testing.T, link string) url.Values {
	t.Helper()
	u, err := url.Parse(link)
	Must(t, err)
	return u.Query()
}

// startProvider runs an OpenID provider that keeps no state: a code holds all
// that it stands for, so a later run can redeem it.
func startProvider(t *testing.T) (issuer string) {
	public, private, err := ed25519.GenerateKey(nil)
	Must(t, err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body any
		issuer := "http://" + r.Host
		w.Header().Set("Content-Type", "application/json")
		switch r.URL.Path {
		case "/.well-known/openid-configuration":
			body = J{"issuer": issuer, "authorization_endpoint": issuer + "/authorize", "token_endpoint": issuer + "/token", "jwks_uri": issuer + "/keys"}
		case "/keys":
			body = jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: public}}}
		case "/token":
			r.Body = http.MaxBytesReader(w, r.Body, 1<<16)
			code, _ := url.ParseQuery(r.PostFormValue("code")) // A damaged one has no challenge.
			signed, err := jwt.NewWithClaims(jwt.SigningMethodEdDSA, jwt.MapClaims{
				"iss": issuer, "aud": "client", "exp": time.Now().Add(time.Hour).Unix(), "nonce": code.Get("nonce"),
				"sub": "id-of-" + code.Get("name"), "email": address(code.Get("name")), "email_verified": true,
			}).SignedString(private)
			if err != nil || oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) != code.Get("challenge") {
				http.Error(w, `{"error":"invalid_grant"}`, http.StatusBadRequest)
				return
			}
			body = J{"access_token": "unused", "token_type": "Bearer", "id_token": signed}
		}
		_ = json.NewEncoder(w).Encode(body)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// consent returns what the provider sends a person back with, for what it was asked.
func consent(asked url.Values, name string) url.Values {
	code := url.Values{"name": {name}, "nonce": asked["nonce"], "challenge": asked["code_challenge"]}
	return url.Values{"state": asked["state"], "code": {code.Encode()}}
}

func redirectQuery(c *Client, path string, query url.Values) url.Values {
	c.T.Helper()
	return queryOf(c.T, c.Get(path+"?"+query.Encode()).Want(http.StatusFound).Header.Get("Location"))
}

// leaveFor, comeBack and redeem are the three steps of an app's sign-in at a provider.
func leaveFor(c *Client, provider, name string) (callback url.Values) {
	c.T.Helper()
	query := url.Values{"redirect_uri": {appURL}, "code_challenge": {oauth2.S256ChallengeFromVerifier(appVerifier)}}
	return consent(redirectQuery(c, "/auth/oauth/"+provider, query), name)
}

func comeBack(c *Client, provider string, callback url.Values) (code string) {
	c.T.Helper()
	return redirectQuery(c, "/auth/oauth/"+provider+"/callback", callback).Get("code")
}

func redeem(c *Client, code string) *Response {
	c.T.Helper()
	return c.Post("/auth/oauth/token", J{"code": code, "code_verifier": appVerifier})
}

func signInAt(c *Client, provider, name string) *Response {
	c.T.Helper()
	return redeem(c, comeBack(c, provider, leaveFor(c, provider, name)))
}
