package oauth

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
)

var errSomebodyElse = errors.New("the user information is about somebody else")

func (c profileClaims) incomplete() bool {
	return c.Email == "" || !c.EmailVerified.given || c.Name+c.FirstName+c.LastName == ""
}

func (p *provider) fillFromUserinfo(ctx context.Context, e *endpoints, accessToken string, c *profileClaims) error {
	body, err := p.userinfo(ctx, e, accessToken)
	if err != nil {
		return err
	}
	return c.fill(body)
}

// fill adds what the ID token omits, and replaces nothing that it says.
func (c *profileClaims) fill(userinfo []byte) error {
	var info profileClaims
	if err := json.Unmarshal(userinfo, &info); err != nil {
		return err
	}
	// Whether an email address is verified is taken only from a source that names the same email address.
	switch {
	case info.Subject != c.Subject:
		return errSomebodyElse
	case c.Email == "":
		c.Email, c.EmailVerified = info.Email, info.EmailVerified
		c.HostedDomain = cmp.Or(c.HostedDomain, info.HostedDomain)
	case ident.LowerASCII(string(c.Email)) == ident.LowerASCII(string(info.Email)):
		c.EmailVerified, c.HostedDomain = cmp.Or(c.EmailVerified, info.EmailVerified), cmp.Or(c.HostedDomain, info.HostedDomain)
	}
	c.Name, c.Picture = cmp.Or(c.Name, info.Name), cmp.Or(c.Picture, info.Picture)
	c.FirstName, c.LastName = cmp.Or(c.FirstName, info.FirstName), cmp.Or(c.LastName, info.LastName)
	return nil
}

// userinfo reads JSON or a signed JWT. It decides by the body, since providers do not label the two reliably.
func (p *provider) userinfo(ctx context.Context, e *endpoints, accessToken string) ([]byte, error) {
	body, err := p.get(ctx, e.UserinfoURL, accessToken, "application/json, application/jwt")
	if err != nil {
		return nil, err
	}
	if body = bytes.TrimSpace(body); !bytes.HasPrefix(body, []byte("{")) {
		if body, err = p.openSigned(ctx, e, string(body)); err != nil {
			return nil, fmt.Errorf("the signed user information: %w", err)
		}
	}
	return body, nil
}

// openSigned checks the issuer and the audience only where they are given: OpenID Connect at first did not require them.
func (p *provider) openSigned(ctx context.Context, e *endpoints, token string) ([]byte, error) {
	payload, err := e.keys.VerifySignature(ctx, token)
	if err != nil {
		return nil, err
	}
	var envelope struct {
		Issuer   string   `json:"iss"`
		Audience wordList `json:"aud"`
	}
	if err := json.Unmarshal(payload, &envelope); err != nil {
		return nil, err
	}
	if envelope.Issuer != "" && !p.issued(e, envelope.Issuer, "") || envelope.Audience != nil && !slices.Contains(envelope.Audience, p.ClientID) {
		return nil, errors.New("it is from another issuer, or for another client")
	}
	return payload, nil
}
