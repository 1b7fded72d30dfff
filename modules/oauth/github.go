package oauth

import (
	"cmp"
	"context"
	"strings"
)

// gitHubEndpoints treats any URL other than github.com as GitHub Enterprise Server.
func gitHubEndpoints(base string) *endpoints {
	base = strings.TrimSuffix(base, "/")
	api := base + "/api/v3"
	if base == presets[github].issuer {
		api = "https://api.github.com"
	}
	return &endpoints{AuthURL: base + "/login/oauth/authorize", TokenURL: base + "/login/oauth/access_token", UserinfoURL: api + "/user"}
}

// gitHubIdentity uses the numeric id, since a login name can pass to someone else. It uses
// the list of email addresses, since the one in the profile may be empty or unverified.
func (p *provider) gitHubIdentity(ctx context.Context, e *endpoints, accessToken string) (identity, error) {
	var profile struct {
		ID     idClaim   `json:"id"`
		Login  textClaim `json:"login"`
		Name   textClaim `json:"name"`
		Avatar textClaim `json:"avatar_url"`
	}
	if err := p.getJSON(ctx, e.UserinfoURL, accessToken, &profile); err != nil {
		return identity{}, err
	}
	who := identity{Subject: string(profile.ID), Name: string(cmp.Or(profile.Name, profile.Login)), Picture: string(profile.Avatar)}
	var addresses []struct {
		Email    textClaim `json:"email"`
		Primary  boolClaim `json:"primary"`
		Verified boolClaim `json:"verified"`
	}
	// GitHub refuses the list to an app without the scope or the permission for it.
	who.gap = p.getJSON(ctx, cmp.Or(p.EmailsURL, e.UserinfoURL+"/emails?per_page=100"), accessToken, &addresses)
	for _, address := range addresses {
		if address.Primary.value && address.Verified.value {
			who.Email, who.EmailVerified = string(address.Email), true
		}
	}
	return who, nil
}
