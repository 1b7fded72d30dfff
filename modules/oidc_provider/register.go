package oidc_provider

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"unicode"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	maxMetadata = 16 << 10
	maxOwnName  = 80
)

// clientMetadata is the part of RFC 7591's that Latchkey uses. The rest is ignored.
type clientMetadata struct {
	ID           string     `json:"client_id"`
	Secret       string     `json:"client_secret,omitempty"`
	Name         string     `json:"client_name"`
	RedirectURIs []string   `json:"redirect_uris"`
	GrantTypes   []string   `json:"grant_types"`
	AuthMethod   string     `json:"token_endpoint_auth_method"`
	AuthMethods  []string   `json:"token_endpoint_auth_methods_supported,omitempty"`
	JWKS         kit.Object `json:"jwks,omitempty"`
	JWKSURI      string     `json:"jwks_uri,omitempty"`
	PostLogout   []string   `json:"post_logout_redirect_uris,omitempty"`
	Backchannel  string     `json:"backchannel_logout_uri,omitempty"`
}

// parseMetadata returns errors that complete a sentence starting with the name of what was read.
func parseMetadata(data []byte) (md clientMetadata, err error) {
	if len(data) > maxMetadata {
		return md, errors.New("must be at most 16 KiB")
	}
	data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\uFEFF")))
	if !bytes.HasPrefix(data, []byte("{")) {
		return md, errors.New("must be a JSON object")
	}
	if err := bind.CheckJSON(data); err != nil {
		return md, err
	}
	err = json.Unmarshal(data, &md)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return md, fmt.Errorf("has the wrong type in %s", wrong.Field)
	} else if err != nil {
		return md, errors.New("must be valid JSON, whose jwks is an object")
	}
	return md, nil
}

// chooseMethod returns the first of offered that the client can use, or "".
func (md clientMetadata) chooseMethod(offered []string, fallback string) string {
	if md.AuthMethod == "" && len(md.AuthMethods) == 0 {
		return fallback
	}
	for _, method := range append([]string{md.AuthMethod}, md.AuthMethods...) {
		// A client that prefers private_key_jwt but has published no keys falls back on its next choice.
		if slices.Contains(offered, method) && (method != authKey || md.JWKS != "" || md.JWKSURI != "") {
			return method
		}
	}
	return ""
}

// fromMetadata returns a client with only what a self-registered client may have.
func (m *provider) fromMetadata(tenantID, source string, md clientMetadata, method string) (*client, *kit.Error) {
	now := m.Now()
	c := &client{
		TenantID: tenantID, Source: source, Public: method == authNone, RedirectURIs: md.RedirectURIs, PostLogoutRedirectURIs: md.PostLogout,
		// The device grant has neither PKCE nor a host to show, and would let anyone send users a code to approve.
		GrantTypes: filter(md.GrantTypes, func(g string) bool { return g == byCode || g == byRefresh }),
		CreatedAt:  now, UpdatedAt: now, ExpiresAt: new(now.Add(unusedLife)),
	}
	if len(md.GrantTypes) > 0 && !c.uses(byCode) {
		return nil, because(errInvalidMetadata, "grant_types must include %s", byCode)
	}
	if method == authKey {
		c.JWKS, c.JWKSURI = md.JWKS, md.JWKSURI
	}
	if m.logouts != nil {
		c.BackchannelLogoutURI = md.Backchannel
	}
	// Characters that reverse or hide text could make one name look like another.
	name := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, md.Name)
	c.Name = fmt.Sprintf("%.*s", maxOwnName, cmp.Or(strings.TrimSpace(ident.OneLine(name)), destinationOf(cmp.Or(md.RedirectURIs...)), "?"))
	problems := m.clean(c)
	if len(problems) == 0 {
		return c, nil
	}
	if i := slices.IndexFunc(problems, func(d kit.FieldError) bool { return d.Field == "redirect_uris" }); i >= 0 {
		return nil, because(errInvalidRedirect, "%s", problems[i].Message)
	}
	return nil, because(errInvalidMetadata, "%s", problems[0].Message)
}

type registrationResponse struct {
	clientMetadata
	ResponseTypes []string `json:"response_types"`
	IssuedAt      int64    `json:"client_id_issued_at"`
	// SecretExpiresAt is 0, which means never, beside a secret.
	SecretExpiresAt *int64 `json:"client_secret_expires_at,omitempty"`
}

// register follows RFC 7591.
func (m *provider) register(x *exchange) (http_server.Raw, error) {
	data, err := io.ReadAll(io.LimitReader(x.Request().Body, maxMetadata+1))
	if err != nil {
		return http_server.Raw{}, because(errInvalidRequest, "The request body did not arrive whole")
	}
	md, err := parseMetadata(data)
	if err != nil {
		return http_server.Raw{}, because(errInvalidMetadata, "The request body %v", err)
	}
	method := md.chooseMethod(authMethods, authBasic)
	if method == "" {
		return http_server.Raw{}, because(errInvalidMetadata, "token_endpoint_auth_method must be %s, %s, %s, or %s with jwks or jwks_uri", authNone, authBasic, authPost, authKey)
	}
	c, refusal := m.fromMetadata(x.tenantID, fromRegistration, md, method)
	if refusal != nil {
		return http_server.Raw{}, refusal
	}
	c.ID = kit.NewID()
	response := registrationResponse{ResponseTypes: []string{"code"}, IssuedAt: c.CreatedAt.Unix(), clientMetadata: clientMetadata{
		ID: c.ID, Name: c.Name, RedirectURIs: c.RedirectURIs, GrantTypes: c.GrantTypes, AuthMethod: method,
		JWKS: c.JWKS, JWKSURI: c.JWKSURI, PostLogout: c.PostLogoutRedirectURIs, Backchannel: c.BackchannelLogoutURI,
	}}
	if method == authBasic || method == authPost {
		response.Secret, response.SecretExpiresAt = m.giveSecret(c), new(int64(0))
	}
	err = m.Params().Database.Write(x.Context(), x.tenantID, func(tx *database.Tx) error {
		if err := m.addStranger(tx, c); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, c.created())
	})
	if err != nil {
		return http_server.Raw{}, err
	}
	x.client = c
	noteClient(x.Context(), c)
	answer, err := answerJSON(response)
	answer.Status = http.StatusCreated
	return answer, err
}
