package oidc_provider

import (
	"net/url"
	"strings"
)

// limitOrigin replaces the * that lets any site's scripts read a response. An error from before the client is known
// keeps the *, since it holds nothing private and an application must be able to learn that its token has expired.
func (m *provider) limitOrigin(x *exchange, refusal error) {
	if refusal != nil && x.client == nil {
		return
	}
	const allow = "Access-Control-Allow-Origin"
	origin := x.Request().Header.Get("Origin")
	x.Header().Set("Vary", "Origin")
	if origin != "" && (m.Params().Hooks.AllowsOrigin(origin) || x.client != nil && isRegistered(x.client.origins(), origin)) {
		x.Header().Set(allow, origin)
	} else {
		x.Header().Del(allow)
	}
}

// origins returns those of the client's redirect URIs, as browsers write them.
func (c *client) origins() (origins []string) {
	for _, uri := range c.RedirectURIs {
		u, err := url.Parse(uri)
		if err != nil || u.Host == "" {
			continue
		}
		host := strings.ToLower(u.Host)
		if u.Scheme == "https" && u.Port() == "443" || u.Scheme == "http" && u.Port() == "80" {
			host = strings.TrimSuffix(host, ":"+u.Port())
		}
		origins = append(origins, u.Scheme+"://"+host)
	}
	return origins
}
