package oauth

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"
)

// gitHubEndpoints takes any other address than github.com for GitHub Enterprise Server.
func gitHubEndpoints(base string) *endpoints {
	base = strings.TrimSuffix(base, "/")
	api := base + "/api/v3"
	if base == presets[github].issuer {
		api = "https://api.github.com"
	}
	return &endpoints{AuthURL: base + "/login/oauth/authorize", TokenURL: base + "/login/oauth/access_token", UserinfoURL: api + "/user"}
}

// gitHubIdentity goes by the numeric id, since a login can pass to somebody else,
// and by the list of addresses, since the profile's may be empty or unverified.
func (p *provider) gitHubIdentity(ctx context.Context, e *endpoints, accessToken string) (identity, error) {
	var profile struct {
		ID     json.Number `json:"id"`
		Login  string      `json:"login"`
		Name   string      `json:"name"`
		Avatar string      `json:"avatar_url"`
	}
	if err := p.getJSON(ctx, e.UserinfoURL, accessToken, &profile); err != nil {
		return identity{}, err
	}
	var addresses []struct {
		Email    string `json:"email"`
		Primary  bool   `json:"primary"`
		Verified bool   `json:"verified"`
	}
	if err := p.getJSON(ctx, cmp.Or(p.EmailsURL, e.UserinfoURL+"/emails?per_page=100"), accessToken, &addresses); err != nil {
		return identity{}, err
	}
	who := identity{Subject: profile.ID.String(), Name: cmp.Or(profile.Name, profile.Login), Picture: profile.Avatar}
	for _, address := range addresses {
		if address.Primary && address.Verified {
			who.Email, who.EmailVerified = address.Email, true
		}
	}
	return who, nil
}
