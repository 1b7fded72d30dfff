package oidc_provider

import (
	"cmp"
	"reflect"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// oidcClientFields are the fields that an administrator sets. A nil field is left unchanged.
type oidcClientFields struct {
	Name                   *string     `json:"name" doc:"The name that users see. A new client needs one." example:"Wiki"`
	Public                 *bool       `json:"public" doc:"True for a client that cannot keep a secret, such as a browser or mobile app. The default is false, and it cannot be changed later."`
	FirstParty             *bool       `json:"first_party" doc:"True for your own application, which needs no consent and acts with all of the user's permissions. The default is false."`
	RedirectURIs           *[]string   `json:"redirect_uris" doc:"The URIs to which users can return after signing in. The authorization_code grant needs at least one." example:"[\"https://wiki.example.com/callback\"]"`
	GrantTypes             *[]string   `json:"grant_types" doc:"Any of authorization_code, refresh_token, client_credentials and device_code. The default is the first two."`
	Scopes                 *[]string   `json:"scopes" doc:"The permissions that the client can request from users, and that it holds itself under client_credentials."`
	Resources              *[]string   `json:"resources" doc:"The URLs of the services for which the client can get and introspect tokens."`
	Roles                  *[]string   `json:"roles" doc:"Keys of the roles whose users can use the client. The default is every user."`
	PostLogoutRedirectURIs *[]string   `json:"post_logout_redirect_uris" doc:"The URIs to which users can return after signing out."`
	BackchannelLogoutURI   *string     `json:"backchannel_logout_uri" doc:"The URL to which Latchkey posts a logout token when a user's grant ends."`
	JWKS                   *kit.Object `json:"jwks" doc:"The client's public keys as a JSON Web Key Set, for private_key_jwt. Do not send it together with jwks_uri."`
	JWKSURI                *string     `json:"jwks_uri" doc:"The URL of the client's public keys, instead of jwks."`
}

func (f oidcClientFields) applyTo(c *client) {
	c.Name, c.Public, c.FirstParty = *cmp.Or(f.Name, &c.Name), *cmp.Or(f.Public, &c.Public), *cmp.Or(f.FirstParty, &c.FirstParty)
	c.BackchannelLogoutURI, c.JWKS, c.JWKSURI = *cmp.Or(f.BackchannelLogoutURI, &c.BackchannelLogoutURI), *cmp.Or(f.JWKS, &c.JWKS), *cmp.Or(f.JWKSURI, &c.JWKSURI)
	for list, given := range map[*database.List[string]]*[]string{
		&c.RedirectURIs: f.RedirectURIs, &c.GrantTypes: f.GrantTypes, &c.Scopes: f.Scopes, &c.Resources: f.Resources, &c.Roles: f.Roles,
		&c.PostLogoutRedirectURIs: f.PostLogoutRedirectURIs,
	} {
		if given != nil {
			*list = *given
		}
	}
}

// changedFields names those of oidcClientFields in which two clients differ.
func changedFields(before, after *client) []string {
	changed := []string{}
	for _, f := range bind.Fields(reflect.TypeFor[oidcClientFields](), "json") {
		of := func(c *client) any { return reflect.ValueOf(c).Elem().FieldByName(f.Name).Interface() }
		if !reflect.DeepEqual(of(before), of(after)) {
			changed = append(changed, f.Key)
		}
	}
	return changed
}
