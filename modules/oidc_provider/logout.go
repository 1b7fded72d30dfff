package oidc_provider

import (
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/web"
)

const maxSignOutState = 2000

// signOut is a request of RP-Initiated Logout that has been checked.
type signOut struct {
	ClientID string `json:"c,omitempty"`
	// GrantID is the grant of a valid id_token_hint.
	GrantID string `json:"g,omitempty"`
	// Next is the post_logout_redirect_uri, with the state.
	Next  string `json:"n,omitempty"`
	Began int64  `json:"t"`
}

func (m *provider) endSession(x *exchange) (web.Response, error) {
	s, err := m.readSignOut(x)
	if err != nil {
		return web.Response{}, err
	}
	v := m.site.VisitIn(x.Call, x.tenantID)
	if x.Request().Method == http.MethodPost { // As at authorize, it may have come without the cookie.
		return redirect(v.URL(signOutPage, "id", seal(m, forSignOut, x.tenantID, s), "tenant_id", x.tenantID)), nil
	}
	return m.signOut(v, s, false)
}

func (m *provider) readSignOut(x *exchange) (signOut, error) {
	s := signOut{ClientID: x.form.Get("client_id"), Began: m.Now().Unix()}
	uri, state := x.form.Get("post_logout_redirect_uri"), x.form.Get("state")
	if err := x.once("id_token_hint", "client_id", "post_logout_redirect_uri", "state"); err != nil {
		return s, err
	}
	if text := x.form.Get("id_token_hint"); text != "" {
		switch hint, err := m.readHint(x.Context(), x.tenantID, text); {
		case errors.Is(err, delegation.ErrUnknown): // The person may still sign out, and is sent nowhere.
			return signOut{Began: s.Began}, nil
		case err != nil:
			return s, err
		case s.ClientID != "" && s.ClientID != hint.Audience:
			return s, because(errInvalidRequest, "client_id is not the client of id_token_hint")
		default:
			s.ClientID, s.GrantID = hint.Audience, hint.SessionID
		}
	}
	if s.ClientID == "" {
		return s, nil
	}
	c, err := m.activeClient(x.Context(), x.tenantID, s.ClientID)
	switch {
	case errors.Is(err, errNoClient):
		return s, m.unknownClient(x.tenantID, s.ClientID)
	case err != nil || uri == "":
		return s, err
	case !isRegistered(c.PostLogoutRedirectURIs, uri):
		return s, because(errInvalidRequest, "post_logout_redirect_uri is not one of the client's post_logout_redirect_uris. It must match exactly")
	case len(state) > maxSignOutState:
		return s, because(errInvalidRequest, "state must be at most %d characters", maxSignOutState)
	}
	if s.Next = uri; state != "" {
		s.Next = withQuery(uri, url.Values{"state": {state}})
	}
	return s, nil
}

func (m *provider) resumeSignOut(v *web.Visit, confirmed bool) (web.Response, error) {
	s, ok := unseal[signOut](m, forSignOut, v.Tenant, v.Get("id"))
	if !ok || m.Now().After(time.Unix(s.Began, 0).Add(requestLife)) {
		return web.Response{}, errStaleRequest
	}
	response, err := m.signOut(v, s, confirmed)
	if err == nil && confirmed && response.Status != http.StatusSeeOther { // A browser that is signed out gets the same page by GET, which it can reload.
		return v.Redirect(v.URL(signOutPage, "id", v.Get("id"))), nil
	}
	return response, err
}

// signOut asks for confirmation, unless the hint names a grant from this same
// browser session. Any site can link here, and its owner has ID tokens of their own.
func (m *provider) signOut(v *web.Visit, s signOut, confirmed bool) (web.Response, error) {
	if v.Request().Method == http.MethodHead { // A link scanner's.
		return web.Response{}, nil
	}
	p, err := browserOf(v)
	if err != nil {
		return web.Response{}, err
	}
	var g delegation.Grant
	if s.GrantID != "" {
		if g, err = m.Params().Grants.Find(v.Context(), v.Tenant, s.GrantID); err != nil && !errors.Is(err, delegation.ErrUnknown) {
			return web.Response{}, err
		}
	}
	if p != nil && !confirmed && g.BrowserID != p.SessionID {
		return v.Render("oidc-sign-out.html", v.Text("oidc_provider.sign_out.title"), seal(m, forSignOut, v.Tenant, s))
	}
	if p != nil {
		if err := v.SignOut(); err != nil {
			return web.Response{}, err
		}
		v.Principal = nil
	}
	// The browser may have lost its cookie, and the application is signing out all the same.
	if g.ID != "" && !g.Offline {
		if err := m.endGrant(v.Context(), g); err != nil {
			return web.Response{}, err
		}
	}
	return m.leave(v, s, p != nil && g.UserID == p.UserID)
}

// leave follows a sign-out. known is true where the person who has signed out had a grant to the client.
func (m *provider) leave(v *web.Visit, s signOut, known bool) (web.Response, error) {
	const title = "oidc_provider.sign_out.done.title"
	c, err := m.activeClient(v.Context(), v.Tenant, s.ClientID)
	switch {
	case s.Next == "" || errors.Is(err, errNoClient):
		return v.Tell(v.Text(title), web.Notice{Text: v.Text("oidc_provider.sign_out.done.text"), Next: v.URL(web.LoginPath), Button: v.Text("common.go_to_sign_in")})
	case err != nil:
		return web.Response{}, err
	case c.selfRegistered() && !known && !isOnLoopback(s.Next): // As in trustsTarget.
		return showWayBack(v, title, wayBack{URI: s.Next, Destination: destinationOf(s.Next)})
	}
	return redirect(s.Next), nil
}
