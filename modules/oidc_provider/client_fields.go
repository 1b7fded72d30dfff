package oidc_provider

import (
	"cmp"
	"reflect"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// oidcClientFields are what an administrator sets. One that is nil stays as it is.
type oidcClientFields struct {
	Name                   *string     `json:"name" doc:"What users see"`
	Public                 *bool       `json:"public" doc:"True for a client that cannot keep a secret, such as one in a browser or on a phone. It cannot change"`
	FirstParty             *bool       `json:"first_party" doc:"True for your own application. It needs no consent, and acts with all of the user's permissions"`
	RedirectURIs           *[]string   `json:"redirect_uris"`
	GrantTypes             *[]string   `json:"grant_types" doc:"The default is authorization_code and refresh_token"`
	Scopes                 *[]string   `json:"scopes" doc:"The permissions that it may ask of users, and that it holds under client_credentials"`
	Resources              *[]string   `json:"resources" doc:"The URLs of services for which it may get and introspect tokens"`
	Roles                  *[]string   `json:"roles" doc:"Who may use it. The default is everybody"`
	PostLogoutRedirectURIs *[]string   `json:"post_logout_redirect_uris"`
	BackchannelLogoutURI   *string     `json:"backchannel_logout_uri"`
	JWKS                   *kit.Object `json:"jwks" doc:"Its public keys, for private_key_jwt"`
	JWKSURI                *string     `json:"jwks_uri"`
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
