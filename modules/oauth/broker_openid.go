package oauth

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/outbound"
)

var usualClaims = company.AttributeNames{Email: "email", DisplayName: "name", FirstName: "given_name", LastName: "family_name", Groups: "groups"}

// companyProvider implements company.OpenID.
type companyProvider struct {
	*provider
	connection *company.Connection
	callback   string
}

func (b broker) OpenID(c *company.Connection, client *http.Client, callback string) company.OpenID {
	p := newProvider(company.Provider(c.Key), providerSettings{Type: generic, Issuer: c.OIDC.Issuer, ClientID: c.OIDC.ClientID, ClientSecret: c.Secret, Scopes: c.OIDC.Scopes}, client)
	p.strict, p.keyClient = b.m.settings.StrictProviders, withBoundedKeys(*client)
	return companyProvider{p, c, callback}
}

// checkedEndpoints does not trust a tenant's discovery document, since it could send browsers to a javascript: URL.
func (p companyProvider) checkedEndpoints(ctx context.Context) (*endpoints, error) {
	e, err := p.endpoints(ctx)
	if err != nil {
		return nil, company.Down(p.connection, plainly(err))
	}
	for name, address := range map[string]string{
		"authorization_endpoint": e.AuthURL, "token_endpoint": e.TokenURL, "jwks_uri": e.JWKSURL, "userinfo_endpoint": cmp.Or(e.UserinfoURL, p.Issuer),
	} {
		if err := company.CheckURL(address); err != nil {
			p.discovered.Store(nil)
			return nil, company.Down(p.connection, fmt.Errorf("the %s in its discovery document %w", name, err))
		}
	}
	return e, nil
}

// plainly removes the network's own error text from an error.
func plainly(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return outbound.FailureOf(failure)
	}
	return err
}

func (p companyProvider) Address(ctx context.Context, trip company.Trip) (string, error) {
	if _, err := p.checkedEndpoints(ctx); err != nil {
		return "", err
	}
	var hint []oauth2.AuthCodeOption
	if trip.LoginHint != "" {
		hint = append(hint, oauth2.SetAuthURLParam("login_hint", trip.LoginHint))
	}
	return p.authorizationURL(ctx, p.callback, trip.State, flow{Nonce: trip.Nonce, Verifier: trip.Verifier, Reauth: trip.Reauth}, hint...)
}

// checkAnswer follows RFC 9207, so that one provider's response cannot be passed off as another's.
func checkAnswer(e *endpoints, answer url.Values) error {
	switch refusal := answer.Get("error"); {
	case answer.Has("iss") && answer.Get("iss") != e.Issuer:
		return fmt.Errorf("the answer's iss is %.200q, and not %q", answer.Get("iss"), e.Issuer)
	case refusal == "access_denied":
		return fmt.Errorf("%w: %.300q", company.ErrDenied, answer.Get("error_description"))
	case refusal != "":
		return fmt.Errorf("the identity provider answered with the error %.60q: %.300q", refusal, answer.Get("error_description"))
	case !answer.Has("iss") && e.NamesItself.value:
		return errors.New("the answer has no iss, though the discovery document promises one")
	case answer.Get("code") == "":
		return errors.New("the answer has no code")
	}
	return nil
}

func (p companyProvider) Identify(ctx context.Context, trip company.Trip, answer url.Values) (person company.Person, err error) {
	e, err := p.checkedEndpoints(ctx)
	if err == nil {
		err = checkAnswer(e, answer)
	}
	if err != nil {
		return person, err
	}
	token, err := p.exchange(ctx, e, p.callback, answer.Get("code"), trip.Verifier)
	if _, network := errors.AsType[*url.Error](err); network || errors.Is(err, errTokenEndpointDown) {
		return person, company.Down(p.connection, plainly(err))
	} else if err != nil {
		return person, err
	}
	c, idToken, err := p.verifyIDToken(ctx, e, token, trip.Nonce)
	if err != nil && strings.Contains(err.Error(), "fetching keys") { // The library's error quotes the response, and wraps nothing.
		return person, company.Down(p.connection, errors.New("the keys at its jwks_uri cannot be fetched or read"))
	} else if err != nil {
		return person, err
	}
	var claims map[string]json.RawMessage
	if err := idToken.Claims(&claims); err != nil {
		return person, err
	}
	gap := p.addUserinfo(ctx, e, token.AccessToken, &c.profileClaims, claims)
	if errors.Is(gap, errSomebodyElse) {
		return person, gap
	}
	who := p.identityOf(c, trip.Reauth)
	person = company.Person{Subject: who.Subject, AuthTime: who.AuthTime, AuthTimeWithheld: who.AuthTimeWithheld, Received: received(claims)}
	person.Read(p.connection, usualClaims)
	denied := c.EmailVerified.given && !c.EmailVerified.value || c.DomainVerified.given && !c.DomainVerified.value
	person.Unverified = who.Secondhand || denied && strings.EqualFold(person.Email, strings.TrimSpace(who.Email))
	if gap == nil || withheld(gap) {
		return person, nil
	}
	// An outage must not be mistaken for a verified email address, or for the user having left all their groups.
	person.Incomplete = !c.EmailVerified.given && !c.DomainVerified.given
	if person.Email == "" || len(p.connection.RoleMap) > 0 && len(person.Groups) == 0 {
		return person, company.Down(p.connection, company.ErrNoUserinfo)
	}
	return person, nil
}

// addUserinfo adds the claims that the ID token lacks. Many providers name groups only there.
func (p companyProvider) addUserinfo(ctx context.Context, e *endpoints, accessToken string, c *profileClaims, claims map[string]json.RawMessage) error {
	if e.UserinfoURL == "" {
		return nil
	}
	body, err := p.userinfo(ctx, e, accessToken)
	if err != nil {
		return err
	}
	var more map[string]json.RawMessage
	if err := cmp.Or(json.Unmarshal(body, &more), c.fill(body)); err != nil {
		return err
	}
	for name, value := range more {
		if _, has := claims[name]; !has {
			claims[name] = value
		}
	}
	return nil
}

// Each member's name repeats the name of its object, so limiting the size of a response does not limit the size of this list.
const maxClaims, maxClaimName = 2000, 255

// received lists claims as text. A member of an object is named with a dot, as Keycloak's realm_access.roles is.
func received(claims map[string]json.RawMessage) (all []company.ReceivedAttribute) {
	var add func(name string, value gjson.Result, depth int)
	add = func(name string, value gjson.Result, depth int) {
		if len(name) > maxClaimName || len(all) == maxClaims {
			return
		}
		if value.IsObject() && depth < 3 {
			value.ForEach(func(key, member gjson.Result) bool {
				add(name+"."+key.Str, member, depth+1)
				return len(all) < maxClaims
			})
			return
		}
		a := company.ReceivedAttribute{Name: name, Values: []string{}}
		if value.IsArray() {
			value.ForEach(func(_, item gjson.Result) bool {
				a.Values = append(a.Values, textOf(item))
				return true
			})
		} else if value.Type != gjson.Null {
			a.Values = append(a.Values, textOf(value))
		}
		all = append(all, a)
	}
	for _, name := range slices.Sorted(maps.Keys(claims)) {
		if name != "nonce" && !strings.HasSuffix(name, "_hash") {
			add(name, gjson.ParseBytes(claims[name]), 0)
		}
	}
	return all
}

// textOf keeps a number as it was written. Written out in full, 1e300 is sixty times as long.
func textOf(value gjson.Result) string {
	if value.Type == gjson.Number {
		return value.Raw
	}
	return value.String()
}
