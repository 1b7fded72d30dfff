package oidc_provider

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/modules/kit"
)

// The values of prompt.
const (
	promptNone    = "none"
	promptLogin   = "login"
	promptConsent = "consent"
	promptSelect  = "select_account"
	promptCreate  = "create"
)

func (m *provider) prompts() []string {
	all := []string{promptNone, promptLogin, promptConsent, promptSelect}
	if m.site.RegisterPath != "" {
		all = append(all, promptCreate)
	}
	return all
}

const (
	// requestLife leaves time to register and verify an email address along the way.
	requestLife = 24 * time.Hour
	// maxSealedRequest fits the sign-in page's return_to, and the cookie that holds it during a flow by email.
	maxSealedRequest = 3600
	maxNonce         = 512
	maxLoginHint     = 255
	// recently is how long a sign-in that a request demanded continues to satisfy that request.
	recently = 15 * time.Minute
)

// request is an authorization request that has been checked. It travels in a URL, so its keys are short.
type request struct {
	ClientID    string `json:"c"`
	RedirectURI string `json:"r"`
	// Implied is true where the client sent no redirect_uri, and has only one.
	Implied   bool     `json:"i,omitempty"`
	FormPost  bool     `json:"f,omitempty"`
	State     string   `json:"s,omitempty"`
	Nonce     string   `json:"n,omitempty"`
	Challenge string   `json:"k,omitempty"`
	Scopes    []string `json:"o,omitempty"`
	Resources []string `json:"a,omitempty"`
	Prompts   []string `json:"p,omitempty"`
	MaxAge    *int64   `json:"m,omitempty"`
	LoginHint string   `json:"l,omitempty"`
	// Subject is the user of id_token_hint.
	Subject string `json:"u,omitempty"`
	Began   int64  `json:"t"`
	// Sent is true once the browser has been sent to sign in. Replaced is the signInOf value of the session that it had at that time.
	Sent     bool   `json:"g,omitempty"`
	Replaced string `json:"x,omitempty"`
}

func (r *request) prompts(value string) bool { return slices.Contains(r.Prompts, value) }

// readTarget checks the parameters that decide where the response goes. Its errors are never sent by redirect.
func (m *provider) readTarget(x *exchange) (*client, *request, error) {
	id, err := x.required("client_id")
	if err != nil {
		return nil, nil, err
	}
	c, err := m.requestingClient(x.Context(), x.tenantID, id, false)
	if err != nil {
		return nil, nil, err
	}
	noteClient(x.Context(), c)
	r := &request{ClientID: c.ID, RedirectURI: x.form.Get("redirect_uri"), State: x.form.Get("state"), Began: m.Now().Unix()}
	if r.RedirectURI == "" {
		// OAuth lets a client with one redirect URI omit it, and OpenID Connect does not.
		if len(c.RedirectURIs) != 1 || slices.Contains(strings.Fields(x.form.Get("scope")), scopeOpenID) {
			return nil, nil, because(errInvalidRequest, "redirect_uri is required")
		}
		r.RedirectURI, r.Implied = c.RedirectURIs[0], true
	}
	if len(r.State) > maxSealedRequest {
		return nil, nil, errTooLong
	}
	r.FormPost = x.form.Get("response_mode") == "form_post" && !hasPrivateScheme(r.RedirectURI)
	return c, r, cmp.Or(x.once("redirect_uri"), c.checkTarget(r.RedirectURI))
}

var errTooLong = because(errInvalidRequest, "The request is too long; keep state, nonce, scope and redirect_uri within 2400 characters together")

func (c *client) checkTarget(uri string) error {
	if !isRegistered(c.RedirectURIs, uri) {
		return because(errInvalidRequest, "redirect_uri is not one of the client's redirect_uris. It must match exactly, including its scheme and any slash at its end")
	}
	return nil
}

// readRest checks the other parameters. The client is told of its errors.
func (m *provider) readRest(x *exchange, c *client, r *request) (err error) {
	if err := x.once("response_type", "response_mode", "scope", "state", "nonce", "code_challenge", "code_challenge_method",
		"prompt", "max_age", "login_hint", "id_token_hint"); err != nil {
		return err
	}
	switch mode := x.form.Get("response_mode"); {
	case x.form.Get("request") != "":
		return errRequestObject
	case x.form.Get("request_uri") != "":
		return errRequestURI
	case x.form.Get("registration") != "":
		return errRegistrationParam
	case x.form.Get("response_type") == "":
		return because(errInvalidRequest, "response_type is required")
	case x.form.Get("response_type") != "code":
		return errUnsupportedResponse
	case mode != "" && mode != "query" && !r.FormPost:
		return because(errInvalidRequest, "response_mode must be query, or form_post with an http or https redirect_uri")
	case len(x.form.Get("nonce")) > maxNonce:
		return because(errInvalidRequest, "nonce must be at most %d characters", maxNonce)
	}
	r.Nonce, r.Challenge = x.form.Get("nonce"), x.form.Get("code_challenge")
	if hint := x.form.Get("login_hint"); len(hint) <= maxLoginHint {
		r.LoginHint = hint
	}
	if err := cmp.Or(c.checkGrantType(byCode), m.checkChallenge(c, r, x.form.Get("code_challenge_method"))); err != nil {
		return err
	}
	if r.Scopes, r.Resources, err = m.readAccess(x, c); err != nil {
		return err
	}
	if err := m.readFreshness(x, r); err != nil {
		return err
	}
	if len(seal(m, forRequest, x.tenantID, r)) > maxSealedRequest-100 { // Replaced is still to come.
		return errTooLong
	}
	return nil
}

// readAccess returns the scopes and the resources that a request asks of a user.
func (m *provider) readAccess(x *exchange, c *client) (scopes, resources []string, err error) {
	if scopes, err = parseScope(x.form.Get("scope")); err != nil {
		return nil, nil, err
	}
	resources, err = m.resourcesFor(c, x.form["resource"])
	return m.scopesOrDefault(scopes, resources), resources, err
}

func (c *client) checkGrantType(grantType string) error {
	if !c.uses(grantType) {
		return because(errUnauthorizedClient, "The client's grant_types do not include %s", grantType)
	}
	return nil
}

var challengePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)

func (m *provider) checkChallenge(c *client, r *request, method string) error {
	switch {
	case r.Challenge == "" && method == "" && !m.settings.StrictClients && !c.Public && !c.selfRegistered() && !hasPrivateScheme(r.RedirectURI):
		return nil
	case r.Challenge == "":
		return because(errInvalidRequest, "code_challenge is required; use PKCE with code_challenge_method=S256")
	case method != "S256":
		return because(errInvalidRequest, "code_challenge_method must be S256")
	case !challengePattern.MatchString(r.Challenge):
		return because(errInvalidRequest, "code_challenge must be the SHA-256 of the verifier, as 43 characters of base64url with no padding")
	}
	return nil
}

// readFreshness reads the parameters that say who must be signed in, and since when.
func (m *provider) readFreshness(x *exchange, r *request) error {
	prompts := tidy(strings.Fields(x.form.Get("prompt")))
	switch {
	case slices.Contains(prompts, promptNone) && len(prompts) > 1:
		return because(errInvalidRequest, "prompt=none cannot be combined with another value")
	case slices.Contains(prompts, promptCreate) && m.site.RegisterPath == "":
		return because(errInvalidRequest, "prompt=create is not supported, because registration is closed")
	}
	r.Prompts = filter(m.prompts(), func(known string) bool { return slices.Contains(prompts, known) })
	if text := x.form.Get("max_age"); text != "" {
		seconds, err := strconv.ParseInt(text, 10, 64)
		if err != nil || seconds < 0 {
			return because(errInvalidRequest, "max_age must be a whole number of seconds")
		}
		r.MaxAge = &seconds
	}
	if text := x.form.Get("id_token_hint"); text != "" {
		hint, err := m.readHint(x.Context(), x.tenantID, text)
		if errors.Is(err, delegation.ErrUnknown) || err == nil && hint.Audience != r.ClientID {
			return because(errInvalidRequest, "id_token_hint is not an ID token that this issuer gave to this client")
		} else if err != nil {
			return err
		}
		r.Subject = hint.Subject
	}
	return nil
}

// signInOf returns a value that changes with each sign-in, and with each re-authentication even though that keeps the session's id.
func signInOf(p *kit.Principal) string {
	return p.SessionID + strconv.FormatInt(p.AuthenticatedAt.UnixMicro(), 36)
}

// signedInSince reports whether the browser has signed in or re-authenticated since it was sent to.
func (r *request) signedInSince(p *kit.Principal) bool { return r.Sent && signInOf(p) != r.Replaced }

// freshEnough measures from the start of the request, so that the time spent on a consent page does not count.
func (r *request) freshEnough(p *kit.Principal, now time.Time) bool {
	age := max(r.Began, now.Add(-recently).Unix()) - p.AuthenticatedAt.Unix()
	switch {
	case r.signedInSince(p) && age <= 0:
		return true
	case r.prompts(promptLogin):
		return false
	}
	return r.MaxAge == nil || *r.MaxAge > 0 && age <= *r.MaxAge
}
