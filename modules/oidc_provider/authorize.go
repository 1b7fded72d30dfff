package oidc_provider

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
)

const codeLife = 2 * time.Minute

// code is what an authorization code holds, encrypted.
type code struct {
	GrantID     string `json:"g"`
	ClientID    string `json:"c"`
	RedirectURI []byte `json:"r"` // as a digest
	Implied     bool   `json:"i,omitempty"`
	Challenge   string `json:"k,omitempty"`
	Nonce       string `json:"n,omitempty"`
}

// answer is what the user has said on a consent page.
type answer string

const (
	unasked answer = ""
	allowed answer = "allow"
	denied  answer = "deny"
)

// answerOf treats anything but the allow button as a refusal.
func answerOf(v *web.Visit) answer {
	if given := v.Given("answer"); given != nil && answer(*given) == allowed {
		return allowed
	}
	return denied
}

// authorization is one request on its way through a browser.
type authorization struct {
	*web.Visit
	m      *provider
	client *client
	*request
}

func (m *provider) authorize(x *exchange) (web.Response, error) {
	c, r, err := m.readTarget(x)
	if err != nil {
		return web.Response{}, err
	}
	a := &authorization{m.site.VisitIn(x.Call, x.tenantID), m, c, r}
	if err := m.readRest(x, c, r); err != nil {
		return a.fail(err)
	}
	// A browser leaves the session's cookie out of a POST from another site, and sends it with the GET that follows.
	if x.Request().Method == http.MethodPost {
		return redirect(a.resumeURL()), nil
	}
	return a.proceed(unasked)
}

func (a *authorization) sealed() string { return seal(a.m, forRequest, a.Tenant, a.request) }

// resumeURL names the default tenant too, since the browser may be signed in to another.
func (a *authorization) resumeURL() string {
	return a.URL(consentPage, "id", a.sealed(), "tenant_id", a.Tenant)
}

var errStaleRequest = kit.ErrValidation.WithMessage("This request has expired; go back to the application and try again").Saying("oidc_provider.error.stale_request")

// resume takes a request up again, and checks what may have changed since it began.
func (m *provider) resume(v *web.Visit, said answer) (web.Response, error) {
	r, ok := unseal[*request](m, forRequest, v.Tenant, v.Get("id"))
	if !ok || m.Now().After(time.Unix(r.Began, 0).Add(requestLife)) {
		return web.Response{}, errStaleRequest
	}
	c, err := m.requestingClient(v.Context(), v.Tenant, r.ClientID, false)
	if err == nil {
		noteClient(v.Context(), c)
		err = c.checkTarget(r.RedirectURI)
	}
	if err != nil {
		return web.Response{}, err
	}
	a := &authorization{v, m, c, r}
	_, err = m.resourcesFor(c, r.Resources)
	if err = cmp.Or(err, c.checkGrantType(byCode)); err != nil {
		return a.fail(err)
	}
	return a.proceed(said)
}

// proceed decides a request's next step: sign-in, consent, or the way back to the client.
func (a *authorization) proceed(said answer) (web.Response, error) {
	if a.Request().Method == http.MethodHead { // A link scanner's.
		return web.Response{}, nil
	}
	if said == denied {
		return a.sendBack(errorValues(errAccessDenied))
	}
	p, err := browserOf(a.Visit)
	if err != nil {
		return web.Response{}, err
	}
	if err := authority.InPerson(p); err != nil && a.prompts(promptNone) {
		return a.fail(errLoginRequired)
	} else if err != nil {
		return web.Response{}, err
	}
	dated := p
	switch limit := int64(recently / time.Second); {
	case needsFreshness(p, a.client, a.Scopes):
		if a.MaxAge == nil || *a.MaxAge > limit {
			a.MaxAge = &limit
		}
	case p != nil && p.AuthenticatedAt.IsZero():
		dated = new(*p)
		if dated.AuthenticatedAt, err = a.m.Params().Grants.SignedInAt(a.Context(), p); err != nil {
			return web.Response{}, err
		}
	}
	if !a.satisfiedBy(dated) {
		return a.toSignIn(dated)
	}
	terms, err := a.m.offer(a.Visit, a.client, a.Scopes, a.Resources)
	if err != nil {
		return a.fail(err)
	}
	var id string
	// Any program on the device could pose as a public client that listens there.
	mustAsk := a.prompts(promptConsent) || a.client.Public && isLocal(a.RedirectURI) || a.m.alwaysAsks(a.client)
	if said == allowed || !mustAsk {
		offered := proposal{Terms: terms, client: a.client, redirectURI: a.RedirectURI, said: said, until: a.m.Now().Add(codeLife)}
		id, err = a.m.allow(a.Context(), p, offered.asChosen(a.Visit))
	} else {
		err = errConsentRequired
	}
	switch {
	case errors.Is(err, errConsentRequired) && !a.prompts(promptNone):
		return a.m.askConsent(a.Visit, a.client, terms, consentForm{Path: consentPage, ID: a.sealed(), RedirectURI: a.RedirectURI})
	case errors.Is(err, auth.ErrSessionNotFound):
		return a.toSignIn(nil)
	case err != nil:
		return a.fail(err)
	}
	return a.sendBack(url.Values{"code": {seal(a.m, forCode, a.Tenant, code{
		GrantID: id, ClientID: a.ClientID, RedirectURI: digest(a.RedirectURI), Implied: a.Implied, Challenge: a.Challenge, Nonce: a.Nonce,
	})}})
}

// browserOf returns the user of the browser's cookie, and makes them the visit's user. A Bearer token
// must not be able to consent, since that would turn fifteen minutes of access into a lasting grant.
func browserOf(v *web.Visit) (*kit.Principal, error) {
	p, err := v.ByCookie()
	// The form's token has been checked for the session that the guard found.
	if p != nil && v.Principal != nil && p.SessionID != v.Principal.SessionID {
		p = nil
	}
	if v.Principal, v.Passing = p, true; p != nil {
		traffic.Note(v.Context(), traffic.Attempt{TenantID: p.TenantID, UserID: p.UserID})
	}
	return p, err
}

func (a *authorization) satisfiedBy(p *kit.Principal) bool {
	if p == nil || a.Subject != "" && a.Subject != p.UserID || !a.Sent && (a.prompts(promptCreate) || a.prompts(promptSelect)) {
		return false
	}
	return a.freshEnough(p, a.m.Now())
}

// toSignIn sends the browser to sign in. p is its current session, or nil.
func (a *authorization) toSignIn(p *kit.Principal) (web.Response, error) {
	other := p != nil && a.Subject != "" && a.Subject != p.UserID
	switch {
	case other && (a.prompts(promptNone) || a.signedInSince(p)):
		return a.fail(because(errLoginRequired, "The user who is signed in is not the one of id_token_hint"))
	case a.prompts(promptNone):
		return a.fail(errLoginRequired)
	}
	page, again := web.LoginPath, ""
	if p != nil && !other && !a.freshEnough(p, a.m.Now()) {
		again = "1"
	}
	if a.prompts(promptCreate) && !a.Sent {
		page, again = a.m.site.RegisterPath, ""
	}
	if a.Sent, a.Replaced = true, ""; p != nil {
		a.Replaced = signInOf(p)
	}
	return redirect(a.URL(page, "return_to", a.resumeURL(), "again", again, "login_hint", a.LoginHint)), nil
}
