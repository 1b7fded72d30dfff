package oidc_provider

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
)

// metadata is the document of OpenID Connect Discovery, and that of RFC 8414.
type metadata struct {
	Issuer        string `json:"issuer"`
	Authorization string `json:"authorization_endpoint,omitempty"`
	Token         string `json:"token_endpoint"`
	Userinfo      string `json:"userinfo_endpoint,omitempty"`
	KeySet        string `json:"jwks_uri"`
	Revocation    string `json:"revocation_endpoint"`
	Introspection string `json:"introspection_endpoint"`
	Device        string `json:"device_authorization_endpoint,omitempty"`
	EndSession    string `json:"end_session_endpoint,omitempty"`
	Registration  string `json:"registration_endpoint,omitempty"`

	Scopes           []string `json:"scopes_supported"`
	Claims           []string `json:"claims_supported,omitempty"`
	Locales          []string `json:"ui_locales_supported,omitempty"`
	GrantTypes       []string `json:"grant_types_supported"`
	ResponseTypes    []string `json:"response_types_supported"`
	ResponseModes    []string `json:"response_modes_supported,omitempty"`
	Prompts          []string `json:"prompt_values_supported,omitempty"`
	ChallengeMethods []string `json:"code_challenge_methods_supported,omitempty"`
	SubjectTypes     []string `json:"subject_types_supported"`
	IDTokenAlgs      []string `json:"id_token_signing_alg_values_supported"`

	TokenAuth         []string `json:"token_endpoint_auth_methods_supported"`
	TokenAlgs         []string `json:"token_endpoint_auth_signing_alg_values_supported"`
	RevocationAuth    []string `json:"revocation_endpoint_auth_methods_supported"`
	RevocationAlgs    []string `json:"revocation_endpoint_auth_signing_alg_values_supported"`
	IntrospectionAuth []string `json:"introspection_endpoint_auth_methods_supported"`
	IntrospectionAlgs []string `json:"introspection_endpoint_auth_signing_alg_values_supported"`

	ClaimsParameter     bool `json:"claims_parameter_supported"`
	RequestParameter    bool `json:"request_parameter_supported"`
	RequestURIParameter bool `json:"request_uri_parameter_supported"`
	IssParameter        bool `json:"authorization_response_iss_parameter_supported,omitempty"`
	Backchannel         bool `json:"backchannel_logout_supported,omitempty"`
	BackchannelSession  bool `json:"backchannel_logout_session_supported,omitempty"`
	Documents           bool `json:"client_id_metadata_document_supported,omitempty"`
}

var userClaimNames = strings.Fields(`iss sub aud exp iat sid auth_time amr nonce at_hash tenant_id
	name given_name family_name preferred_username picture locale updated_at email email_verified roles groups`)

func (m *provider) discover(x *exchange) (http_server.Raw, error) {
	traffic.Spare(x.Context())
	issuer := m.issuer(x.tenantID)
	d := metadata{
		Issuer: issuer, Token: issuer + tokenPath, KeySet: issuer + jwksPath, Revocation: issuer + revokePath, Introspection: issuer + introspectPath,
		Scopes: []string{}, GrantTypes: []string{byCredentials}, ResponseTypes: []string{}, SubjectTypes: []string{"public"}, IDTokenAlgs: []string{"RS256"},
		TokenAuth: authMethods, RevocationAuth: authMethods, IntrospectionAuth: filter(authMethods, func(method string) bool { return method != authNone }),
		TokenAlgs: assertionAlgorithms, RevocationAlgs: assertionAlgorithms, IntrospectionAlgs: assertionAlgorithms,
	}
	for _, r := range m.resources {
		d.Scopes = append(d.Scopes, r.Scopes...)
	}
	slices.Sort(d.Scopes)
	if d.Scopes = slices.Compact(d.Scopes); m.site != nil {
		d.Authorization, d.Userinfo, d.Device, d.EndSession = issuer+authorizePath, issuer+userinfoPath, issuer+devicePath, issuer+logoutPath
		d.Scopes, d.Claims, d.GrantTypes = slices.Concat(standardScopes, d.Scopes), userClaimNames, grantTypes
		for _, l := range m.site.Catalogue.Languages() {
			d.Locales = append(d.Locales, l.Tag)
		}
		d.ResponseTypes, d.ResponseModes, d.ChallengeMethods, d.Prompts = []string{"code"}, []string{"query", "form_post"}, []string{"S256"}, m.prompts()
		d.IssParameter, d.Documents, d.Backchannel, d.BackchannelSession = true, m.settings.MetadataDocuments, m.logouts != nil, m.logouts != nil
		if m.settings.DynamicRegistration {
			d.Registration = issuer + registerPath
		}
	}
	answer, err := answerJSON(d)
	answer.Header = cacheable(300)
	return answer, err
}

func (m *provider) keySet(x *exchange) (http_server.Raw, error) {
	traffic.Spare(x.Context())
	set, maxAge, err := m.keys.Set(x.Context())
	return http_server.Raw{Header: cacheable(int(maxAge.Seconds())), Body: set}, err
}

func cacheable(seconds int) http.Header {
	return http.Header{"Content-Type": {"application/json"}, "Cache-Control": {"public, max-age=" + strconv.Itoa(seconds)}}
}
