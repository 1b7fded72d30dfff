package oauth

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/ident"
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
	google:    {"https://accounts.google.com", "openid email profile", true},
	github:    {"https://github.com", "read:user user:email", true},
	microsoft: {"https://login.microsoftonline.com/common/v2.0", "openid email profile", false},
	apple:     {"https://appleid.apple.com", "name email", true},
	generic:   {"", "openid email profile", false},
}

type provider struct {
	providerSettings
	name       string
	client     *http.Client
	signingKey *ecdsa.PrivateKey // Apple's, which signs the client secret
	discovered atomic.Pointer[endpoints]
}

// identity is what a provider says about a person.
type identity struct {
	Provider, Subject string
	Email             string
	EmailVerified     bool
	// AuthTime is when the person last authenticated at the provider. It is zero where the provider does not say.
	AuthTime time.Time `json:",omitzero"`

	Name, FirstName, LastName, Picture string
}

var providerName = regexp.MustCompile(`^[a-z0-9_-]{1,64}$`)

// newProvider returns errors that follow the provider's key.
func newProvider(name string, s providerSettings, client *http.Client) (*provider, error) {
	if !providerName.MatchString(name) || slices.Contains([]string{"providers", "token", "link", "unlink"}, name) {
		return nil, errors.New(" needs another name, of lower-case letters, digits, _ and -")
	}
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
	p := &provider{providerSettings: s, name: name, client: client}
	return p, p.check()
}

func (p *provider) check() (err error) {
	for key, text := range map[string]string{
		"issuer": cmp.Or(p.Issuer, "-"), "auth_url": p.AuthURL, "token_url": p.TokenURL,
		"jwks_url": p.JWKSURL, "userinfo_url": p.UserinfoURL, "emails_url": p.EmailsURL,
	} {
		if text != "" && !strings.HasPrefix(text, "https://") && !strings.HasPrefix(text, "http://") {
			return fmt.Errorf(".%s takes an https URL", key)
		}
	}
	switch {
	case p.ClientID == "":
		return errors.New(".client_id is required")
	case p.Type == apple && p.PrivateKey != "":
		if p.signingKey, err = jwt.ParseECPrivateKeyFromPEM([]byte(p.PrivateKey)); err != nil || p.TeamID == "" || p.KeyID == "" {
			return errors.New(".private_key takes the text of Apple's .p8 file, and goes with team_id and key_id")
		}
	case p.ClientSecret == "" && p.Type != generic:
		return errors.New(".client_secret is required")
	}
	return nil
}

func (p *provider) config(e *endpoints, callback string) *oauth2.Config {
	style := oauth2.AuthStyleInParams
	if p.Type == generic && p.ClientSecret != "" {
		style = oauth2.AuthStyleAutoDetect
	}
	return &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.ClientSecret, RedirectURL: callback, Scopes: p.Scopes,
		Endpoint: oauth2.Endpoint{AuthURL: e.AuthURL, TokenURL: e.TokenURL, AuthStyle: style},
	}
}

// authorizationURL returns where to send the browser.
func (p *provider) authorizationURL(ctx context.Context, callback, state string, f flow) (string, error) {
	e, err := p.endpoints(ctx)
	if err != nil {
		return "", err
	}
	options := []oauth2.AuthCodeOption{oauth2.S256ChallengeOption(f.Verifier)}
	if p.Type != github {
		options = append(options, oauth2.SetAuthURLParam("nonce", f.Nonce))
	}
	if p.Type == apple { // It insists on this whenever it is asked for a name or an address.
		options = append(options, oauth2.SetAuthURLParam("response_mode", "form_post"))
	}
	return p.config(e, callback).AuthCodeURL(state, options...), nil
}

// identify trades the provider's code for what it says of the person. Its tokens are not kept.
func (p *provider) identify(ctx context.Context, callback, code string, f flow) (who identity, err error) {
	e, err := p.endpoints(ctx)
	if err != nil {
		return who, err
	}
	config := p.config(e, callback)
	if p.signingKey != nil {
		if config.ClientSecret, err = p.appleSecret(); err != nil {
			return who, err
		}
	}
	token, err := config.Exchange(context.WithValue(ctx, oauth2.HTTPClient, p.client), code, oauth2.VerifierOption(f.Verifier))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// Its own text has the whole answer, which may quote what was sent.
		return who, fmt.Errorf("the token endpoint answered %d %.60q", refusal.Response.StatusCode, refusal.ErrorCode)
	} else if err != nil {
		return who, err
	}
	if p.Type == github {
		who, err = p.gitHubIdentity(ctx, e, token.AccessToken)
	} else {
		who, err = p.openIDIdentity(ctx, e, token, f.Nonce)
	}
	if _, unusable := ident.Name(who.Subject); err == nil && (who.Subject == "" || unusable != nil) {
		err = errors.New("the provider named no usable subject")
	}
	who.Provider = p.name
	return who, err
}

// appleSecret is made for each exchange, since one that is set by hand expires within six months.
func (p *provider) appleSecret() (string, error) {
	now := time.Now()
	token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims{
		"iss": p.TeamID, "sub": p.ClientID, "aud": p.Issuer, "iat": now.Unix(), "exp": now.Add(5 * time.Minute).Unix(),
	})
	token.Header["kid"] = p.KeyID
	return token.SignedString(p.signingKey)
}

func (p *provider) getJSON(ctx context.Context, address, accessToken string, into any) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Accept", "application/json")
	if accessToken != "" {
		request.Header.Set("Authorization", "Bearer "+accessToken)
	}
	response, err := p.client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answered %d", address, response.StatusCode)
	}
	return json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(into)
}
