package main

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"
)

const (
	benchClient   = "client_id=bench&client_secret=" + benchSecret
	benchSecret   = "a-secret-that-only-the-benchmark-ever-uses"
	benchRedirect = "https://app.example/callback"
)

// provider sets the OpenID Connect endpoints beside their twins in the API, on one server.
func (s *site) provider() error {
	server, people, err := s.serve(max(s.sessions/10, burstSize), settings{
		"oidc_provider.clients.bench.secret": benchSecret, "oidc_provider.clients.bench.redirect_uris": benchRedirect, "oidc_provider.clients.bench.first_party": "true",
	})
	if err != nil {
		return err
	}
	plain, plainErr := s.authorizeAll(server, people, "profile")
	identified, identifiedErr := s.authorizeAll(server, people, "openid+profile+email")
	if err := cmp.Or(plainErr, identifiedErr); err != nil {
		return err
	}
	me := reading("baseline: GET /auth/me", server, people, (*person).whoAmI)
	info := reading("GET /oidc/userinfo", server, identified, (*person).userinfo)
	for _, l := range []*load{me, info} { // Each token's first use costs a signature check.
		first := &load{name: l.name, url: l.url, clients: l.clients, work: l.work, limit: len(people)}
		if err := first.round(s.ctx, time.Hour); err != nil {
			return err
		}
	}
	if err := alternate(s.ctx, s.step, me, info); err != nil {
		return err
	}
	s.row(me, server, "")
	s.row(info, server, ofBaseline(info, me, 0.9))

	own := changing("baseline: POST /auth/refresh", server, 16, people, (*person).refreshTokens)
	one := changing("refresh, access token", server, 16, plain, func(p *person, c *client) error { return p.refreshGrant(c, "access_token") })
	two := changing("refresh, access and ID token", server, 16, identified, func(p *person, c *client) error { return p.refreshGrant(c, "id_token") })
	if err := alternate(s.ctx, s.step, own, one, two); err != nil {
		return err
	}
	s.row(own, server, "")
	s.row(one, server, ofBaseline(one, own, 0.9))
	s.row(two, server, atLeast("of the baseline, for each signature", 2*two.perSecond()/own.perSecond(), 0.9))
	return nil
}

// authorizeAll returns people with the tokens of a new grant each, which they have used once, as a client does before it refreshes.
func (s *site) authorizeAll(server *process, people []person, scope string) ([]person, error) {
	granted := slices.Clone(people)
	browser := &http.Client{Timeout: time.Minute, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	defer browser.CloseIdleConnections()
	address := server.url + "/oidc/authorize?client_id=bench&response_type=code&redirect_uri=" + benchRedirect + "&scope=" + scope
	l := &load{name: "authorizing", url: server.url, clients: 2, limit: len(people), work: func(c *client, _, n int) error {
		p := &granted[n]
		code, err := p.authorize(browser, address)
		if err == nil {
			err = p.keepGrant(c.do(tokenRequest("grant_type=authorization_code&redirect_uri="+benchRedirect+"&code="+code, "access_token")))
		}
		if err != nil {
			return err
		}
		return c.check(p.whoAmI())
	}}
	return granted, l.round(s.ctx, time.Hour)
}

func (p *person) authorize(browser *http.Client, address string) (code string, err error) {
	r, err := http.NewRequest(http.MethodGet, address, nil)
	if err != nil {
		return "", err
	}
	r.Header.Set("Cookie", "latchkey_session="+p.cookie)
	answer, err := browser.Do(r)
	if err != nil {
		return "", err
	}
	defer answer.Body.Close()
	next, err := url.Parse(answer.Header.Get("Location"))
	if err != nil || !next.Query().Has("code") {
		return "", fmt.Errorf("the authorization request answered %s, with no code", answer.Status)
	}
	return next.Query().Get("code"), nil
}

func tokenRequest(form, want string) request {
	return request{path: "/oidc/token", body: benchClient + "&" + form, form: true, want: `"` + want + `":"eyJ`}
}

func (p *person) userinfo() request {
	return request{path: "/oidc/userinfo", token: p.access, want: p.id}
}

func (p *person) refreshGrant(c *client, want string) error {
	return p.keepGrant(c.do(tokenRequest("grant_type=refresh_token&refresh_token="+p.refresh, want)))
}

func (p *person) keepGrant(answer []byte, err error) error { return p.keep(answer, "", err) }
