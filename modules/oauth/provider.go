package oauth

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	google    = "google"
	github    = "github"
	microsoft = "microsoft"
	apple     = "apple"
	generic   = "oidc"
)

type providerSettings struct {
	Type         string   `setting:"type" oneof:"google github microsoft apple oidc"`
	Issuer       string   `setting:"issuer"`
	ClientID     string   `setting:"client_id"`
	ClientSecret string   `setting:"client_secret,secret"`
	Scopes       []string `setting:"scopes"`
	TrustEmail   *bool    `setting:"trust_email"`
	AuthMethod   string   `setting:"token_endpoint_auth_method" oneof:"client_secret_basic client_secret_post"`

	Label string `setting:"label"`
	Icon  string `setting:"icon"`

	// NativeClientIDs are the audiences of the ID tokens that apps may present.
	NativeClientIDs []string `setting:"native_client_ids"`

	AuthURL     string `setting:"auth_url"`
	TokenURL    string `setting:"token_url"`
	JWKSURL     string `setting:"jwks_url"`
	UserinfoURL string `setting:"userinfo_url"`
	EmailsURL   string `setting:"emails_url"`

	TeamID     string `setting:"team_id"`
	KeyID      string `setting:"key_id"`
	PrivateKey string `setting:"private_key,secret"`
}

var presets = map[string]struct {
	issuer, scopes string
	trusted        bool
}{
	google:    {googleIssuers[0], "openid email profile", true},
	github:    {"https://github.com", "read:user user:email", true},
	microsoft: {"https://login.microsoftonline.com/common/v2.0", "openid email profile", false},
	apple:     {appleIssuers[0], "name email", true},
	generic:   {"", "openid email profile", false},
}

type provider struct {
	providerSettings
	name       string
	badge      web.Badge
	strict     bool // oauth.strict_providers
	client     *http.Client
	keyClient  *http.Client      // where it is not nil, fetches the provider's keys in place of client
	signingKey *ecdsa.PrivateKey // Apple's, which signs the client secret
	discovered atomic.Pointer[endpoints]
	authMethod atomic.Pointer[[]string] // what earlier exchanges have shown, in the form of authMethods
}

// identity is what a provider says about a person.
type identity struct {
	Provider, Subject string
	Email             string
	EmailVerified     bool
	// Secondhand is true if the provider verified the email address once, and cannot know whose it is today.
	Secondhand bool `json:",omitempty"`
	// AuthTime is when the person last authenticated at the provider. It is zero where the provider does not say.
	AuthTime time.Time `json:",omitzero"`
	// AuthTimeWithheld is true if AuthTime is zero although the provider was required to send it, or
	// sent one that cannot be read. Such a sign-in may be of any age, and must not count as recent.
	AuthTimeWithheld bool `json:",omitempty"`
	// Undated is true under oauth.strict_providers if the provider sent no auth_time. AuthTime may later hold an upper bound.
	Undated bool `json:",omitempty"`
	// Reauth is true where the provider was asked to authenticate the person again.
	Reauth bool `json:",omitempty"`

	Name, FirstName, LastName, Picture string

	// Company is set where the provider is a tenant's connection.
	Company *company.Person `json:",omitempty"`

	// gap is why a further request for the email address or the profile failed. It is not stored.
	gap error
}

func (who identity) hasUsableSubject() bool {
	_, err := ident.Name(who.Subject)
	return err == nil && who.Subject != ""
}

var providerName = lazy.Regexp(`^[a-z0-9_-]{1,64}$`)

func newProvider(name string, s providerSettings, client *http.Client) *provider {
	if _, named := presets[name]; s.Type == "" && named {
		s.Type = name
	}
	s.Type = cmp.Or(s.Type, generic)
	preset := presets[s.Type]
	s.Issuer, s.TrustEmail = cmp.Or(s.Issuer, preset.issuer), cmp.Or(s.TrustEmail, &preset.trusted)
	s.Scopes = strings.Fields(cmp.Or(strings.Join(s.Scopes, " "), preset.scopes))
	if s.Type != github && s.Type != apple && !slices.Contains(s.Scopes, "openid") {
		s.Scopes = append([]string{"openid"}, s.Scopes...)
	}
	s.NativeClientIDs = strings.Fields(strings.Join(s.NativeClientIDs, " "))
	return &provider{providerSettings: s, name: name, client: client}
}

// nativeOnly reports whether a provider is set up for native apps, and has no client for browsers.
func (p *provider) nativeOnly() bool {
	// Only the type oidc can have a client without a secret.
	return len(p.NativeClientIDs) > 0 && p.ClientSecret == "" && p.PrivateKey == "" && (p.ClientID == "" || p.Type != generic)
}

func (p *provider) unreachable(cause error) error {
	return kit.ErrUnavailable.WithMessage("The provider "+p.name+" cannot be reached").Saying("oauth.error.unreachable", "Provider", p.badge.Label).WithCause(cause)
}

// check reads Apple's key, and returns every mistake in the settings under key.
func (p *provider) check(key string) (err error) {
	var mistakes []error
	refuse := func(text string) { mistakes = append(mistakes, errors.New(strings.ReplaceAll(text, "KEY", key))) }
	if !providerName().MatchString(p.name) || slices.Contains([]string{"providers", "token", "link", "unlink"}, p.name) {
		refuse("KEY needs another name, of lower-case letters, digits, _ and -")
	}
	if p.Issuer == "" {
		refuse("KEY.issuer takes an https URL, and is required unless KEY.type names a known provider")
	}
	urls := map[string]string{
		"issuer": p.Issuer, "auth_url": p.AuthURL, "token_url": p.TokenURL, "jwks_url": p.JWKSURL, "userinfo_url": p.UserinfoURL, "emails_url": p.EmailsURL,
	}
	for _, name := range slices.Sorted(maps.Keys(urls)) {
		if text := urls[name]; text != "" && !strings.HasPrefix(text, "https://") && !strings.HasPrefix(text, "http://") {
			refuse("KEY." + name + " takes an https URL")
		}
	}
	if p.Type == github && len(p.NativeClientIDs) > 0 {
		refuse("KEY.native_client_ids needs a provider that issues ID tokens, and GitHub does not")
	}
	if p.nativeOnly() {
		return errors.Join(mistakes...)
	}
	if p.ClientID == "" {
		refuse("KEY.client_id is required")
	}
	switch {
	case p.Type == apple && p.PrivateKey != "":
		if p.signingKey, err = jwt.ParseECPrivateKeyFromPEM([]byte(p.PrivateKey)); err != nil || p.TeamID == "" || p.KeyID == "" {
			refuse("KEY.private_key takes the text of Apple's .p8 file, and goes with team_id and key_id")
		}
	case p.ClientSecret != "":
	case p.Type == apple:
		refuse("KEY.client_secret is required, unless KEY.private_key is set")
	case p.Type != generic:
		refuse("KEY.client_secret is required")
	case p.AuthMethod != "":
		refuse("KEY.token_endpoint_auth_method needs KEY.client_secret")
	}
	return errors.Join(mistakes...)
}

func (p *provider) config(e *endpoints, callback string) *oauth2.Config {
	return &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.ClientSecret, RedirectURL: callback, Scopes: p.Scopes,
		Endpoint: oauth2.Endpoint{AuthURL: e.AuthURL, TokenURL: e.TokenURL},
	}
}

// authorizationURL returns where to send the browser.
func (p *provider) authorizationURL(ctx context.Context, callback, state string, f flow, more ...oauth2.AuthCodeOption) (string, error) {
	e, err := p.endpoints(ctx)
	if err != nil {
		return "", err
	}
	options := append([]oauth2.AuthCodeOption{oauth2.S256ChallengeOption(f.Verifier)}, more...)
	if p.Type != github {
		options = append(options, oauth2.SetAuthURLParam("nonce", f.Nonce))
	}
	if p.Type == apple { // Apple requires this whenever it is asked for a name or an email address.
		options = append(options, oauth2.SetAuthURLParam("response_mode", "form_post"))
	}
	if p.is(google) { // It gives auth_time only when asked in this way.
		options = append(options, oauth2.SetAuthURLParam("claims", `{"id_token":{"auth_time":{"essential":true}}}`))
	}
	if f.Reauth {
		options = append(options, p.reauthOptions()...)
	}
	return p.config(e, callback).AuthCodeURL(state, options...), nil
}

// reauthOptions asks each provider for the strongest re-authentication that it offers. Google and GitHub
// cannot be made to ask for the password, but their account picker at least needs a person at the browser.
func (p *provider) reauthOptions() []oauth2.AuthCodeOption {
	maxAge, pick := oauth2.SetAuthURLParam("max_age", "0"), oauth2.SetAuthURLParam("prompt", "select_account")
	switch {
	case p.Type == github:
		return []oauth2.AuthCodeOption{pick}
	case p.is(google):
		return []oauth2.AuthCodeOption{maxAge, pick}
	case p.is(apple):
		return []oauth2.AuthCodeOption{maxAge}
	}
	return []oauth2.AuthCodeOption{maxAge, oauth2.SetAuthURLParam("prompt", "login")}
}

// identify exchanges the provider's code for the user's identity. The provider's tokens are not kept.
func (p *provider) identify(ctx context.Context, callback, code string, f flow) (who identity, err error) {
	e, err := p.endpoints(ctx)
	if err != nil {
		return who, err
	}
	token, err := p.exchange(ctx, e, callback, code, f.Verifier)
	if err != nil {
		return who, err
	}
	if p.Type == github {
		who, err = p.gitHubIdentity(ctx, e, token.AccessToken)
	} else {
		who, err = p.openIDIdentity(ctx, e, token, f)
	}
	if err == nil && !who.hasUsableSubject() {
		err = errors.New("the provider named no usable subject")
	}
	who.Provider, who.Reauth, who.Undated = p.name, f.Reauth, p.strict && who.AuthTime.IsZero()
	return who, err
}

// statusError is a response with a status other than 200.
type statusError struct {
	address string
	status  int
}

func (e statusError) Error() string { return fmt.Sprintf("%s answered %d", e.address, e.status) }

// withheld reports whether a provider refused a request, as opposed to failing.
func withheld(err error) bool {
	answer, ok := errors.AsType[statusError](err)
	return ok && slices.Contains([]int{http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound}, answer.status)
}

func (p *provider) get(ctx context.Context, address, accessToken, accept string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", accept)
	if accessToken != "" {
		request.Header.Set("Authorization", "Bearer "+accessToken)
	}
	response, err := p.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, statusError{address, response.StatusCode}
	}
	return io.ReadAll(io.LimitReader(response.Body, 1<<20))
}

func (p *provider) getJSON(ctx context.Context, address, accessToken string, into any) error {
	body, err := p.get(ctx, address, accessToken, "application/json")
	if err != nil {
		return err
	}
	return json.Unmarshal(body, into)
}
