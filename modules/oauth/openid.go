package oauth

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// tenantMark stands in Microsoft's issuer for the directory of whoever signs in.
const tenantMark = "{tenantid}"

// endpoints is a provider's discovery document, with the settings laid over it.
type endpoints struct {
	Issuer      string `json:"issuer"`
	AuthURL     string `json:"authorization_endpoint"`
	TokenURL    string `json:"token_endpoint"`
	JWKSURL     string `json:"jwks_uri"`
	UserinfoURL string `json:"userinfo_endpoint"`

	verifier *oidc.IDTokenVerifier
}

// endpoints discovers at first use, and keeps only success. It takes no lock, so
// requests to a provider that hangs do not queue behind each other.
func (p *provider) endpoints(ctx context.Context) (*endpoints, error) {
	if known := p.discovered.Load(); known != nil {
		return known, nil
	}
	e := &endpoints{Issuer: p.Issuer}
	switch {
	case p.Type == github:
		e = gitHubEndpoints(p.Issuer)
	case p.AuthURL == "" || p.TokenURL == "" || p.JWKSURL == "":
		if err := p.discover(ctx, e); err != nil {
			return nil, fmt.Errorf("discovery failed: %w", err)
		}
	case p.Type == microsoft:
		e.Issuer = strings.NewReplacer("/common/", "/"+tenantMark+"/", "/organizations/", "/"+tenantMark+"/").Replace(e.Issuer)
	}
	e.AuthURL, e.TokenURL = cmp.Or(p.AuthURL, e.AuthURL), cmp.Or(p.TokenURL, e.TokenURL)
	e.JWKSURL, e.UserinfoURL = cmp.Or(p.JWKSURL, e.JWKSURL), cmp.Or(p.UserinfoURL, e.UserinfoURL)
	if e.AuthURL == "" || e.TokenURL == "" {
		return nil, errors.New("discovery named no endpoints")
	}
	e.verifier = oidc.NewVerifier(e.Issuer, oidc.NewRemoteKeySet(oidc.ClientContext(context.Background(), p.client), e.JWKSURL), &oidc.Config{
		ClientID: p.ClientID, SkipIssuerCheck: p.Type == microsoft, // checkClaims does it.
		SupportedSigningAlgs: []string{oidc.RS256, oidc.RS384, oidc.RS512, oidc.PS256, oidc.ES256, oidc.ES384, oidc.ES512, oidc.EdDSA},
	})
	p.discovered.Store(e)
	return e, nil
}

func (p *provider) discover(ctx context.Context, e *endpoints) error {
	base := strings.TrimSuffix(strings.Replace(p.Issuer, tenantMark, "common", 1), "/")
	if err := p.getJSON(ctx, base+"/.well-known/openid-configuration", "", e); err != nil {
		return err
	}
	// Microsoft answers for "common", or for a directory's domain, with another issuer by design.
	if p.Type != microsoft && strings.TrimSuffix(e.Issuer, "/") != base {
		return fmt.Errorf("the document is that of %.200q", e.Issuer)
	}
	return nil
}

// flag is a claim that some providers, Apple among them, send as a string.
type flag bool

func (f *flag) UnmarshalJSON(data []byte) error {
	*f = strings.Trim(string(data), `"`) == "true"
	return nil
}

type openIDClaims struct {
	Subject       string `json:"sub"`
	Party         string `json:"azp"`
	Directory     string `json:"tid"`
	Email         string `json:"email"`
	EmailVerified flag   `json:"email_verified"`
	// Anybody who runs a Microsoft directory can put any address into a token.
	// Only this claim says that the directory owns the address's domain.
	DomainVerified flag   `json:"xms_edov"`
	Name           string `json:"name"`
	FirstName      string `json:"given_name"`
	LastName       string `json:"family_name"`
	Picture        string `json:"picture"`
}

func (p *provider) openIDIdentity(ctx context.Context, e *endpoints, token *oauth2.Token, nonce string) (identity, error) {
	raw, _ := token.Extra("id_token").(string)
	idToken, err := e.verifier.Verify(ctx, raw)
	if err != nil {
		return identity{}, err
	}
	var c openIDClaims
	if err := idToken.Claims(&c); err != nil {
		return identity{}, err
	}
	if err := p.checkClaims(e, idToken, c, nonce); err != nil {
		return identity{}, err
	}
	switch {
	case p.Type == microsoft:
		// A subject is unique only within its directory.
		c.Subject, c.EmailVerified = c.Directory+"/"+c.Subject, c.DomainVerified
	case c.Email == "" && e.UserinfoURL != "":
		// What the ID token said of no address must not be taken to be about this one.
		c.Subject, c.EmailVerified = "", false
		if err := p.getJSON(ctx, e.UserinfoURL, token.AccessToken, &c); err != nil || c.Subject != idToken.Subject {
			return identity{}, cmp.Or(err, errors.New("the user information is about somebody else"))
		}
	}
	return identity{
		Subject: c.Subject, Email: c.Email, EmailVerified: bool(c.EmailVerified),
		Name: c.Name, FirstName: c.FirstName, LastName: c.LastName, Picture: c.Picture,
	}, nil
}

// checkClaims adds to the library's checks of signature, issuer, audience and expiry.
func (p *provider) checkClaims(e *endpoints, token *oidc.IDToken, c openIDClaims, nonce string) error {
	switch {
	case subtle.ConstantTimeCompare([]byte(token.Nonce), []byte(nonce)) != 1:
		return errors.New("the ID token has the wrong nonce")
	case token.Subject == "":
		return errors.New("the ID token has no subject")
	case len(token.Audience) > 1 && c.Party != "" && c.Party != p.ClientID:
		return errors.New("the ID token was issued to another client")
	case p.Type == microsoft && (c.Directory == "" || token.Issuer != strings.Replace(e.Issuer, tenantMark, c.Directory, 1)):
		return errors.New("the ID token's issuer does not match its tid")
	}
	return nil
}
