package oauth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
)

// tenantMark is the placeholder in Microsoft's issuer for the directory of the user who signs in.
const tenantMark = "{tenantid}"

// Microsoft's multi-directory issuers, and its issuer for personal accounts, have different names in their documents and tokens.
var (
	anyDirectory      = strings.NewReplacer("/common/", "/"+tenantMark+"/", "/organizations/", "/"+tenantMark+"/")
	personalDirectory = strings.NewReplacer("/consumers/", "/9188040d-6c67-4c5b-b112-36a304b66dad/")
)

// Apple's discovery document and tokens have each used both names, and not always the same one.
var appleIssuers = []string{"https://appleid.apple.com", "https://account.apple.com"}

var googleIssuers = []string{"https://accounts.google.com", "accounts.google.com"}

var signingAlgs = []string{oidc.RS256, oidc.RS384, oidc.RS512, oidc.PS256, oidc.ES256, oidc.ES384, oidc.ES512, oidc.EdDSA}

// endpoints is a provider's discovery document, with any overrides from the settings.
type endpoints struct {
	Issuer      string    `json:"issuer"`
	AuthURL     string    `json:"authorization_endpoint"`
	TokenURL    string    `json:"token_endpoint"`
	JWKSURL     string    `json:"jwks_uri"`
	UserinfoURL string    `json:"userinfo_endpoint"`
	AuthMethods wordList  `json:"token_endpoint_auth_methods_supported"`
	NamesItself boolClaim `json:"authorization_response_iss_parameter_supported"`

	keys     oidc.KeySet
	verifier *oidc.IDTokenVerifier
}

// endpoints runs discovery on first use, and caches only a success. It takes no
// lock, so requests to a provider that hangs do not queue behind each other.
func (p *provider) endpoints(ctx context.Context) (*endpoints, error) {
	if known := p.discovered.Load(); known != nil {
		return known, nil
	}
	e, err := p.findEndpoints(ctx)
	if err != nil {
		return nil, err
	}
	// The document is cached, so drop the entries that are not needed from a list that could be very long.
	e.AuthMethods = slices.DeleteFunc(wordList{secretInHeader, secretInBody}, func(method string) bool { return !slices.Contains(e.AuthMethods, method) })
	e.keys = tolerantKeys{oidc.NewRemoteKeySet(oidc.ClientContext(context.Background(), cmp.Or(p.keyClient, p.client)), e.JWKSURL)}
	e.verifier = oidc.NewVerifier(e.Issuer, e.keys, &oidc.Config{
		ClientID: p.ClientID, SkipIssuerCheck: true, // checkClaims does it.
		SupportedSigningAlgs: signingAlgs,
	})
	p.discovered.Store(e)
	return e, nil
}

func (p *provider) findEndpoints(ctx context.Context) (*endpoints, error) {
	e := &endpoints{Issuer: p.Issuer}
	switch {
	case p.Type == github:
		e = gitHubEndpoints(p.Issuer)
	case p.hasIssuer(appleIssuers):
		base := appleIssuers[0] + "/auth/"
		e.AuthURL, e.TokenURL, e.JWKSURL, e.AuthMethods = base+"authorize", base+"token", base+"keys", wordList{secretInBody}
	case p.JWKSURL == "" || !p.nativeOnly() && (p.AuthURL == "" || p.TokenURL == ""):
		if err := p.discover(ctx, e); err != nil {
			return nil, fmt.Errorf("discovery failed: %w", err)
		}
	case p.Type == microsoft:
		e.Issuer = anyDirectory.Replace(e.Issuer)
	}
	e.AuthURL, e.TokenURL = cmp.Or(p.AuthURL, e.AuthURL), cmp.Or(p.TokenURL, e.TokenURL)
	e.JWKSURL, e.UserinfoURL = cmp.Or(p.JWKSURL, e.JWKSURL), cmp.Or(p.UserinfoURL, e.UserinfoURL)
	if !p.nativeOnly() && (e.AuthURL == "" || e.TokenURL == "") {
		return nil, errors.New("discovery named no endpoints")
	}
	return e, nil
}

func (p *provider) discover(ctx context.Context, e *endpoints) error {
	base := strings.TrimSuffix(strings.Replace(p.Issuer, tenantMark, "common", 1), "/")
	if p.strict { // The document has to name it.
		e.Issuer = ""
	}
	if err := p.getJSON(ctx, base+"/.well-known/openid-configuration", "", e); err != nil {
		return err
	}
	switch {
	case p.strict && e.Issuer != p.exactIssuer():
		return fmt.Errorf("the document names the issuer %.200q, which is not exactly %q", e.Issuer, p.exactIssuer())
	// For "common" or a directory's domain, Microsoft returns a different issuer by design.
	case p.Type == microsoft, strings.TrimSuffix(e.Issuer, "/") == base:
	case p.Type == apple:
		e.Issuer = p.Issuer
	default:
		return fmt.Errorf("the document names a different issuer, %.200q", e.Issuer)
	}
	return nil
}

// exactIssuer returns the issuer that the settings stand for.
func (p *provider) exactIssuer() string {
	if p.Type == microsoft {
		return personalDirectory.Replace(anyDirectory.Replace(p.Issuer))
	}
	return p.Issuer
}

func (p *provider) hasIssuer(names []string) bool {
	return slices.Contains(names, strings.ToLower(strings.TrimSuffix(p.Issuer, "/")))
}

// is reports whether a provider has this type, or is that company's own issuer configured with another type.
func (p *provider) is(kind string) bool {
	return p.Type == kind || kind == google && p.hasIssuer(googleIssuers) || kind == apple && p.hasIssuer(appleIssuers)
}

// issued reports whether a token's issuer is this provider. directory is the token's tid.
func (p *provider) issued(e *endpoints, issuer, directory string) bool {
	if p.Type == microsoft {
		return directory != "" && issuer == strings.Replace(e.Issuer, tenantMark, directory, 1)
	}
	return issuer == e.Issuer || p.is(apple) && slices.Contains(appleIssuers, issuer) || p.is(google) && slices.Contains(googleIssuers, issuer)
}
