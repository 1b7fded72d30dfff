package oidc_provider_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// This file holds the behaviour that the OpenID Foundation's RP-initiated and back-channel logout plans ask for.

const goodbye = "https://app.example/bye?from=id"

func logoutTokens(listener *peer, path string) (tokens []string) {
	for _, body := range listener.received(path) {
		tokens = append(tokens, strings.TrimPrefix(body, "logout_token="))
	}
	return tokens
}

// loggedOut returns the sid of each logout that a path has received, oldest grant first.
func loggedOut(listener *peer, path string) (sids []string) {
	for _, token := range logoutTokens(listener, path) {
		sids = append(sids, claim(token, "sid"))
	}
	slices.Sort(sids)
	return sids
}

func (a *app) signOut(v *Visitor, pairs ...string) *Visitor {
	a.T.Helper()
	return v.Open(a.prefix() + "/oidc/logout?" + form(pairs...).Encode())
}

func (a *app) signedIn(v *Visitor) bool {
	a.T.Helper()
	tab := *v
	return a.back(a.send(&tab, "prompt", "none")).Get("error") != "login_required"
}

func TestRPInitiatedLogout(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env, "http_server.public_url=https://example.com/id").inAcme()
	a, other := s.add("post_logout_redirect_uris", list(goodbye)), s.add()
	const next, state = "post_logout_redirect_uri", "a long; state&with=marks+"
	unsigned := func(token string) string { return "eyJhbGciOiJub25lIn0." + strings.Split(token, ".")[1] + "." }
	elsewhere := a.signIn(s.ada())
	for name, c := range map[string]struct {
		pairs func(hint string) []string
		// outcome is "asks", "refuses" or "", and to is where the browser ends up, if not on a page that says so.
		outcome, to string
	}{
		"all":              {func(h string) []string { return list("id_token_hint", h, next, goodbye, "state", state) }, "", goodbye + "&state=" + strings.ReplaceAll(url.QueryEscape(state), "+", "%20")},
		"no state":         {func(h string) []string { return list("id_token_hint", h, next, goodbye) }, "", goodbye},
		"no URI":           {func(h string) []string { return list("id_token_hint", h, "state", state) }, "", ""},
		"nothing":          {func(string) []string { return nil }, "asks", ""},
		"only state":       {func(string) []string { return list("state", state) }, "asks", ""},
		"no hint":          {func(string) []string { return list(next, goodbye) }, "asks", ""},
		"the client's id":  {func(string) []string { return list("client_id", a.id, next, goodbye) }, "asks", goodbye},
		"an unsigned hint": {func(h string) []string { return list("id_token_hint", unsigned(h), "client_id", a.id, next, goodbye) }, "asks", ""},
		"a forged hint": {func(h string) []string {
			return list("id_token_hint", unsigned(h)+strings.Split(elsewhere.id, ".")[2], next, goodbye)
		}, "asks", ""},
		"an access token":       {func(string) []string { return list("id_token_hint", elsewhere.access, next, goodbye) }, "asks", ""},
		"another browser's":     {func(string) []string { return list("id_token_hint", a.signIn(s.ada()).id, next, goodbye) }, "asks", goodbye},
		"an unregistered URI":   {func(h string) []string { return list("id_token_hint", h, next, "https://evil.example/") }, "refuses", ""},
		"a query added":         {func(h string) []string { return list("id_token_hint", h, next, goodbye+"&x=1") }, "refuses", ""},
		"another client's hint": {func(h string) []string { return list("id_token_hint", h, "client_id", other.id) }, "refuses", ""},
	} {
		for _, method := range list(http.MethodGet, http.MethodPost) {
			v := s.ada()
			held := a.signIn(v)
			env.Advance(time.Hour) // The hint has expired.
			if pairs := c.pairs(held.id); method == http.MethodGet {
				a.signOut(v, pairs...)
			} else {
				v.Send(method, s.prefix()+"/oidc/logout", form(pairs...))
			}
			if Equal(t, name+": still signed in", a.signedIn(v), c.outcome != ""); c.outcome == "refuses" {
				v.Sees(400).HasHeader("Location", "")
				continue
			}
			if c.outcome == "asks" {
				v.Sees(200, "Sign out?", "ada@example.com").Press("Sign out")
			}
			if v.HasHeader("Location", c.to); c.to == "" {
				v.Reload().Sees(200, "You are signed out")
			}
			Equal(t, name+": signed in", a.signedIn(v), false)
			refused(t, a.refresh(held.refresh), 400, "invalid_grant")
		}
	}

	// A browser that has lost its cookie is signed out already, and its grant ends all the same.
	held := a.signIn(s.ada())
	s.Visitor().Send(http.MethodHead, s.prefix()+"/oidc/logout?id_token_hint="+held.id, nil)
	Equal(t, "after a HEAD", a.works(&held), true)
	a.signOut(s.Visitor(), "id_token_hint", held.id, next, goodbye).HasHeader("Location", goodbye)
	Equal(t, "the grant", a.works(&held), false)
}

func TestBackchannelLogout(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		listener := newPeer(t, httptest.NewServer)
		s := start(env, "oidc_provider.allow_outbound=127.0.0.0/8")
		a, second := s.add("backchannel_logout_uri", listener.URL+"/a?key=1", "post_logout_redirect_uris", list(goodbye)), s.add("backchannel_logout_uri", listener.URL+"/b")
		refusing := s.add("backchannel_logout_uri", listener.serve("/refusing", 400, ""))
		moved := s.add("backchannel_logout_uri", listener.serve("/moved", 307, "", "Location", listener.URL+"/elsewhere"))
		v, otherBrowser := s.ada(), s.ada()
		held, beside, kept := a.signIn(v, "nonce", "n"), second.signIn(v), a.signIn(otherBrowser)
		refusing.signIn(v)
		moved.signIn(v)
		a.signOut(v, "id_token_hint", held.id, "post_logout_redirect_uri", goodbye).HasHeader("Location", goodbye)
		s.Settle()

		Equal(t, "who was told", [][]string{loggedOut(listener, "/a"), loggedOut(listener, "/b")}, [][]string{{claim(held.id, "sid")}, {claim(beside.id, "sid")}})
		Equal(t, "attempts", []int{len(listener.received("/refusing")), len(listener.received("/moved")), len(listener.received("/elsewhere"))}, []int{1, 1, 0})
		token := logoutTokens(listener, "/a")[0]
		a.verified(token)
		hasClaims(t, token, "sub", s.adaID, "aud", a.id, "nonce", "", "events", `{"http://schemas.openid.net/event/backchannel-logout":{}}`,
			"exp", strconv.FormatInt(env.Now().Unix()+120, 10))
		Equal(t, "typ and jti", []bool{segment(token, 0).Get("typ").Str == "logout+jwt", claim(token, "jti") != ""}, []bool{true, true})
		Equal(t, "the other browser", a.works(&kept), true)
		a.signOut(otherBrowser, "id_token_hint", token).Sees(200, "Sign out?")

		// A client that is down is told later.
		listener.serve("/a", 503, "")
		a.post("/oidc/revoke", "token", kept.access).OK()
		Eventually(t, "the first attempt", func() bool { return len(listener.received("/a")) == 2 })
		listener.serve("/a", 204, "")
		s.Settle()
		Equal(t, "the retry", loggedOut(listener, "/a")[2], claim(kept.id, "sid"))
	})
}

func TestOnlyTheOperatorsAddressesMayBePrivate(t *testing.T) {
	t.Parallel()
	listener := newPeer(t, httptest.NewServer)
	s := start(SQLite(t), "oidc_provider.dynamic_registration=true", "oidc_provider.allow_outbound_self_registered=127.0.0.2",
		"oidc_provider.clients.own.public=true", "oidc_provider.clients.own.redirect_uris="+callback, "oidc_provider.clients.own.backchannel_logout_uri="+listener.URL+"/own")
	byName := strings.Replace(listener.URL, "127.0.0.1", "localhost", 1)
	v := s.ada()
	for _, a := range []*app{
		{s, "own", "", callback}, s.add("backchannel_logout_uri", listener.URL+"/guarded"), s.add("backchannel_logout_uri", byName+"/guarded"),
		s.register(J{"redirect_uris": list(callback), "backchannel_logout_uri": listener.URL + "/guarded"}),
	} {
		a.signIn(v)
	}
	v.Open("/account/").Press("Sign out")
	s.Settle()
	Equal(t, "requests", []int{len(listener.received("/own")), len(listener.received("/guarded"))}, []int{1, 0})
	Contains(t, s.Log.String(), `set oidc_provider.allow_outbound"`, "set oidc_provider.allow_outbound_self_registered")
}
