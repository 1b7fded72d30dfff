package oidc_provider

import (
	"slices"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

type userinfoResponse struct {
	Subject string `json:"sub"`
	userClaims
}

func (m *provider) userinfo(x *exchange) (http_server.Raw, error) {
	ctx, text := x.Context(), x.Bearer()
	switch posted := x.form["access_token"]; {
	case len(posted) > 1 || len(posted) == 1 && text != "":
		return http_server.Raw{}, because(errInvalidRequest, "Send the access token once, in the header or in the body")
	case len(posted) == 1:
		text = posted[0]
	}
	if text == "" {
		return http_server.Raw{}, errNoToken
	}
	t, err := m.readAccessToken(ctx, text)
	if err != nil {
		return http_server.Raw{}, err
	}
	if t.tenantID != x.tenantID {
		return http_server.Raw{}, because(errInvalidToken, "The access token is from another issuer")
	}
	if t.grantID == "" {
		return http_server.Raw{}, because(errInvalidToken, "The access token is from the client credentials grant, so it has no user")
	}
	c, err := m.clientOfToken(ctx, t)
	if err != nil {
		return http_server.Raw{}, err
	}
	x.client = c
	noteClient(ctx, c)
	s, err := m.standingOf(ctx, c, t.grantID)
	if err == nil {
		err = traffic.CountAs(ctx, &kit.Principal{TenantID: t.tenantID, UserID: t.userID, ClientID: c.ID})
	}
	if err == nil && !slices.Contains(t.scopes, scopeOpenID) {
		err = errInsufficientScope
	}
	if err != nil {
		return http_server.Raw{}, err
	}
	return answerJSON(userinfoResponse{s.UserID, claimsOf(s.User, t.scopes)})
}
