package mailer

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/latchkey/latchkey/internal/ident"
)

const (
	microsoftLogin = "login.microsoftonline.com"
	microsoftScope = "https://outlook.office365.com/.default"
)

type oauthSettings struct {
	TokenURL     string   `setting:"token_url,url"`
	ClientID     string   `setting:"client_id"`
	ClientSecret string   `setting:"client_secret,secret"`
	Scopes       []string `setting:"scopes"`
}

func (s oauthSettings) given() bool {
	return s.TokenURL != "" || s.ClientID != "" || s.ClientSecret != "" || len(s.Scopes) > 0
}

// tokens gets the access tokens for XOAUTH2, by the client credentials grant. The library's own
// cache would not do: it is tied to one context, and cannot drop a token that was refused.
type tokens struct {
	grant  clientcredentials.Config
	turn   chan struct{} // held by the one worker that fetches
	cached atomic.Pointer[oauth2.Token]
}

func (m *Mailer) newTokens() (*tokens, error) {
	s, key := m.settings.OAuth, m.GetConfigPath
	var mistakes []error
	u, err := url.Parse(s.TokenURL)
	if err != nil || u.Hostname() == "" || u.Scheme != "https" && (u.Scheme != "http" || !ident.IsLoopback(u.Hostname())) {
		mistakes = append(mistakes, m.BadSetting("oauth.token_url", "an https URL such as https://%s/TENANT_ID/oauth2/v2.0/token", microsoftLogin))
	}
	if s.ClientID == "" || s.ClientSecret == "" {
		mistakes = append(mistakes, fmt.Errorf("%s needs both %s and %s", key("oauth"), key("oauth.client_id"), key("oauth.client_secret")))
	}
	if m.settings.Password != "" {
		mistakes = append(mistakes, fmt.Errorf("%s takes the place of %s; keep one", key("oauth"), key("password")))
	}
	if m.settings.TLS == "none" && !ident.IsLoopback(m.settings.Host) {
		mistakes = append(mistakes, m.BadSetting("tls", "starttls or implicit with %s, whose token must not travel unencrypted", key("oauth")))
	}
	if mistakes != nil {
		return nil, errors.Join(mistakes...)
	}
	if len(s.Scopes) == 0 && strings.EqualFold(u.Hostname(), microsoftLogin) {
		s.Scopes = []string{microsoftScope}
	}
	return &tokens{
		grant: clientcredentials.Config{TokenURL: s.TokenURL, ClientID: s.ClientID, ClientSecret: s.ClientSecret, Scopes: s.Scopes},
		turn:  make(chan struct{}, 1),
	}, nil
}

// get returns the last token, or a new one if that is about to expire.
func (t *tokens) get(ctx context.Context) (*oauth2.Token, error) {
	select {
	case t.turn <- struct{}{}:
		defer func() { <-t.turn }()
	case <-ctx.Done():
		return nil, tokenError(ctx.Err().Error())
	}
	if token := t.cached.Load(); token.Valid() {
		return token, nil
	}
	token, err := t.fetch(ctx)
	t.cached.Store(token)
	return token, err
}

// drop forgets a token that the mail server has refused.
func (t *tokens) drop(token *oauth2.Token) { t.cached.CompareAndSwap(token, nil) }

// tokenClient follows no redirects, which would send the secret to a URL that the operator never configured.
var tokenClient = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

func (t *tokens) fetch(ctx context.Context) (*oauth2.Token, error) {
	token, err := t.grant.Token(context.WithValue(ctx, oauth2.HTTPClient, tokenClient))
	if err == nil {
		return token, nil
	}
	cause := err.Error()
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// The library's text has the whole body, which may repeat the request.
		cause = strings.TrimSpace(fmt.Sprintf("the token endpoint answered %d %s %s", refusal.Response.StatusCode, refusal.ErrorCode, refusal.ErrorDescription))
	} else if failure, ok := errors.AsType[*url.Error](err); ok {
		cause = failure.Err.Error() // Without the URL.
	}
	return nil, tokenError(redact(cause, t.grant.ClientID+":", t.grant.ClientSecret))
}

func tokenError(cause string) error {
	return errors.New("cannot get an access token for the mail server: " + cause)
}
