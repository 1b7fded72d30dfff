package oauth

import (
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/ident"
)

func (p *provider) verifyIDToken(ctx context.Context, e *endpoints, token *oauth2.Token, nonce string) (c tokenClaims, idToken *oidc.IDToken, err error) {
	raw, _ := token.Extra("id_token").(string)
	if idToken, err = e.verifier.Verify(ctx, raw); err != nil {
		return c, nil, err
	}
	if err := idToken.Claims(&c); err != nil {
		return c, nil, err
	}
	return c, idToken, p.checkClaims(e, idToken, c, nonce)
}

func (p *provider) openIDIdentity(ctx context.Context, e *endpoints, token *oauth2.Token, f flow) (identity, error) {
	c, _, err := p.verifyIDToken(ctx, e, token, f.Nonce)
	if err != nil {
		return identity{}, err
	}
	var gap error
	// Microsoft's userinfo has nothing that the token lacks.
	if p.Type != microsoft && e.UserinfoURL != "" && c.incomplete() {
		if gap = p.fillFromUserinfo(ctx, e, token.AccessToken, &c.profileClaims); errors.Is(gap, errSomebodyElse) && c.Email == "" {
			return identity{}, gap
		}
	}
	who := p.identityOf(c, f.Reauth)
	who.gap = gap
	return who, nil
}

// identityOf converts an ID token's claims. reauth is true if the provider was asked to authenticate the user again.
func (p *provider) identityOf(c tokenClaims, reauth bool) identity {
	if p.Type == microsoft { // A subject is unique only within its directory.
		c.Subject, c.EmailVerified = c.Directory+"/"+c.Subject, c.DomainVerified
	}
	// OpenID Connect requires auth_time in response to max_age. Google and Apple do not promise it.
	owed := reauth && !p.is(google) && !p.is(apple)
	return identity{
		Subject: string(c.Subject), Email: string(c.Email), EmailVerified: c.EmailVerified.value, Secondhand: p.is(google) && !c.hostedByGoogle(),
		AuthTime: c.AuthTime.value, AuthTimeWithheld: c.AuthTime.value.IsZero() && (owed || c.AuthTime.given),
		Name: string(c.Name), FirstName: string(c.FirstName), LastName: string(c.LastName), Picture: string(c.Picture),
	}
}

// checkClaims adds to the library's checks of signature, audience and expiry.
func (p *provider) checkClaims(e *endpoints, token *oidc.IDToken, c tokenClaims, nonce string) error {
	switch {
	case !p.issued(e, token.Issuer, string(c.Directory)):
		return fmt.Errorf("the ID token's issuer is %.200q, not %.200q", token.Issuer, e.Issuer)
	case subtle.ConstantTimeCompare([]byte(token.Nonce), []byte(nonce)) != 1:
		return errors.New("the ID token has the wrong nonce")
	case token.Subject == "":
		return errors.New("the ID token has no subject")
	case len(token.Audience) > 1 && c.Party != "" && c.Party != p.ClientID:
		return errors.New("the ID token was issued to another client")
	case p.strict && slices.ContainsFunc(token.Audience, func(id string) bool { return id != p.ClientID }):
		return errors.New("the ID token is for other clients too")
	}
	return nil
}

// hostedByGoogle reports whether Google knows who has the email address today. It checked any other
// email address only when the account was created, and the mailbox may have changed hands since.
func (c profileClaims) hostedByGoogle() bool {
	_, domain, _ := strings.Cut(ident.LowerASCII(string(c.Email)), "@")
	return c.HostedDomain != "" || domain == "gmail.com" || domain == "googlemail.com"
}
