package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

var builtInClients = []string{"account", "account-console", "admin-cli", "admin-permissions", "broker", "realm-management", "security-admin-console"}

// notGiven matches a placeholder for a secret: a mask, or a variable that Keycloak or a deployment tool fills in.
var notGiven = regexp.MustCompile(`^[*\s]+$|\$\{.+\}|^\$\(.+\)$|^\{\{.+\}\}$|^<[\w -]+>$|(?i)^\W*redacted\W*$`)

var userInfo = regexp.MustCompile(`//[^/]*@`)

// realmClient is a Keycloak client that is being converted to a Latchkey one.
type realmClient struct {
	portable.Client
	described gjson.Result
	mover     *portable.Clients
	realm     *realm
	secret    string
	notes     []string
}

// importRealmClients reports each client that cannot be imported. That is not a fault in the file, so the exit status stays 0.
func (r *run) importRealmClients(ctx context.Context) error {
	var added, present, left, builtIn int
	for _, described := range r.source.realm.clients {
		id := firstText(described, "clientId", "name")
		if slices.Contains(builtInClients, id) || r.source.realm.name == "master" && strings.HasSuffix(id, "-realm") {
			builtIn++
			continue
		}
		c, refusal, err := r.adoptRealmClient(ctx, id, described)
		if err != nil {
			return fmt.Errorf("the client %.200q: %w", id, err)
		}
		switch {
		case errors.Is(refusal, portable.ErrPresent):
			present++
		case refusal != nil:
			left++
			r.say("The client %.200q is left out: %s", id, strings.Join(append([]string{sentence(refusal)}, c.notes...), "; "))
		default:
			added++
			for _, text := range c.notes {
				r.say("The client %.200q: %s", id, text)
			}
		}
	}
	if len(r.source.realm.clients) > 0 {
		r.say("OpenID Connect clients: %d new, %d already there, %d left out, and %d of Keycloak's own that are not needed", added, present, left, builtIn)
	}
	if added > 0 {
		r.say("New clients ask each user for consent, and have no permissions, mappers or scopes of their own yet. Mark your own applications as first-party in the console")
	}
	return nil
}

func (r *run) adoptRealmClient(ctx context.Context, id string, described gjson.Result) (c *realmClient, refusal, err error) {
	c = &realmClient{described: described, mover: r.m.clients(), realm: r.source.realm, Client: portable.Client{
		TenantID: cmp.Or(r.tenant, kit.DefaultTenant), ID: id, Source: portable.FromAdministrator, CreatedAt: r.began, UpdatedAt: r.began,
	}}
	if refusal = c.read(); refusal != nil {
		return c, refusal, nil
	}
	// An export may have thousands of files, so they are read only for a client that is not there yet.
	doubtful := slices.Contains(c.GrantTypes, "client_credentials") && !c.realm.sawEveryAccount
	refusal = r.within(ctx, c.TenantID, func(tx *database.Tx) error { return c.mover.Adopt(tx, c.Client, c.secret, r.dryRun || doubtful) })
	switch {
	case refusal == nil && doubtful:
		if err := c.realm.readAccountsBeside(r.options); err != nil {
			return c, nil, err
		}
		return r.adoptRealmClient(ctx, id, described)
	case refusal != nil && !errors.Is(refusal, portable.ErrPresent) && !traffic.IsRefusal(refusal):
		return c, nil, refusal
	}
	return c, refusal, nil
}

func (c *realmClient) attribute(name string) string {
	return c.described.Get("attributes." + gjson.Escape(name)).String()
}

func (c *realmClient) flag(name string, usual bool) bool { return flag(c.described, name, usual) }

func (c *realmClient) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// read converts the client, or returns why it cannot be imported.
func (c *realmClient) read() error {
	switch protocol := cmp.Or(c.described.Get("protocol").Str, "openid-connect"); {
	case protocol != "openid-connect":
		return fmt.Errorf("its protocol is %.30s, and not OpenID Connect", protocol)
	case !c.flag("enabled", true):
		return errors.New("it is disabled")
	case c.realm.disabled:
		return errors.New("its realm is disabled")
	case c.flag("bearerOnly", false):
		return errors.New("it is bearer-only, and a service that only checks tokens needs no client")
	case c.mover == nil:
		return errors.New("it needs the module oidc_provider, which this binary lacks")
	case len(c.described.Get("authenticationFlowBindingOverrides").Map()) > 0:
		return errors.New("it has its own sign-in flow, which may keep some users out; create it by hand, with the roles that may use it")
	}
	if c.Name, c.Public = c.described.Get("name").Str, c.flag("publicClient", false); strings.TrimSpace(c.Name) == "" || notGiven.MatchString(c.Name) {
		c.Name = c.ID
	}
	if err := c.readGrants(); err != nil {
		return err
	}
	if err := c.readCredentials(); err != nil {
		return err
	}
	c.noteRequirements()
	if uri := c.attribute("backchannel.logout.url"); uri != "" {
		if err := c.check(func(probe *portable.Client) { probe.BackchannelLogoutURI = c.absolute(uri) }); err != nil {
			c.note("it comes without its back-channel logout URL: %s", sentence(err))
		} else {
			c.BackchannelLogoutURI = c.absolute(uri)
		}
	}
	return c.mover.Clean(&c.Client)
}

// requirements are the attributes with which Keycloak requires more of a client than Latchkey does.
var requirements = [][2]string{
	{"pkce.code.challenge.method", "PKCE"}, {"dpop.bound.access.tokens", "DPoP"}, {"tls.client.certificate.bound.access.tokens", "tokens bound to a certificate"},
	{"require.pushed.authorization.requests", "pushed authorization requests"}, {"request.object.required", "request objects"},
	{"minimum.acr.value", "a level of authentication"}, {"default.acr.values", "a level of authentication"},
}

func (c *realmClient) noteRequirements() {
	var lost []string
	for _, r := range requirements {
		if !slices.Contains([]string{"", "false", "not required"}, c.attribute(r[0])) && (r[1] != "PKCE" || !c.Public) {
			lost = append(lost, r[1])
		}
	}
	if len(lost) > 0 {
		c.note("Keycloak required this of it, and Latchkey will not: %s", strings.Join(slices.Compact(lost), ", "))
	}
}

func (c *realmClient) readGrants() error {
	if c.flag("standardFlowEnabled", !c.flag("directGrantsOnly", false)) {
		if c.RedirectURIs = c.uris(textsOf(c.described.Get("redirectUris")), "redirect URI"); len(c.RedirectURIs) > 0 {
			c.GrantTypes = append(c.GrantTypes, "authorization_code")
		}
		// A plus stands for the redirect URIs, and is the default.
		for uri := range strings.SplitSeq(cmp.Or(c.attribute("post.logout.redirect.uris"), "+"), "##") {
			if uri == "+" {
				c.PostLogoutRedirectURIs = append(c.PostLogoutRedirectURIs, c.RedirectURIs...)
			} else if uri != "-" && len(c.RedirectURIs) > 0 {
				c.PostLogoutRedirectURIs = append(c.PostLogoutRedirectURIs, c.uris([]string{uri}, "post-logout URI")...)
			}
		}
	}
	if c.attribute("oauth2.device.authorization.grant.enabled") == "true" {
		c.GrantTypes = append(c.GrantTypes, "device_code")
	}
	if len(c.GrantTypes) > 0 && c.attribute("use.refresh.tokens") != "false" {
		c.GrantTypes = append(c.GrantTypes, "refresh_token")
	}
	switch {
	case !c.flag("serviceAccountsEnabled", false), c.Public:
	case c.realm.stopped[strings.ToLower(c.ID)]:
		c.note("its service account is disabled, so it comes without client credentials")
	default:
		c.GrantTypes = append(c.GrantTypes, "client_credentials")
		c.note("its service account's roles do not come along, so give it scopes")
	}
	for _, lost := range [][2]string{{"directAccessGrantsEnabled", "password grant"}, {"implicitFlowEnabled", "implicit flow"}} {
		if c.flag(lost[0], false) {
			c.note("Latchkey has no %s", lost[1])
		}
	}
	if len(c.GrantTypes) == 0 {
		return errors.New("it has no usable redirect URI, and uses neither client credentials nor the device flow")
	}
	return nil
}

func (c *realmClient) absolute(uri string) string {
	if strings.HasPrefix(uri, "/") {
		return strings.TrimSuffix(c.described.Get("rootUrl").Str, "/") + uri
	}
	return uri
}

// check returns what is wrong with a change to a client that is otherwise right.
func (c *realmClient) check(change func(*portable.Client)) error {
	probe := portable.Client{TenantID: c.TenantID, ID: "probe", Source: c.Source, Name: "probe", CreatedAt: c.CreatedAt, GrantTypes: []string{"device_code"}}
	change(&probe)
	return c.mover.Clean(&probe)
}

// uris keeps the URIs that Latchkey can match exactly. For a wildcard it keeps the path before the *, which Keycloak also accepted.
func (c *realmClient) uris(all []string, kind string) (kept []string) {
	for _, written := range all {
		uri := c.absolute(strings.TrimSpace(written))
		exact := []string{uri}
		base, wild := strings.CutSuffix(uri, "*")
		if _, rest, _ := strings.Cut(base, "://"); wild && rest != "" {
			if !strings.Contains(rest, "/") { // As in http://localhost:*
				base = strings.TrimSuffix(base, ":") + "/"
			}
			exact = slices.Compact([]string{base, strings.TrimSuffix(base, "/")})
		}
		if err := c.check(func(probe *portable.Client) { probe.RedirectURIs = exact }); err != nil {
			_, why, _ := strings.Cut(sentence(err), "': each ")
			c.note("the %s %.200q is dropped, since it %s", kind, userInfo.ReplaceAllString(written, "//...@"), cmp.Or(why, "is not valid"))
			continue
		}
		if kept = append(kept, exact...); wild {
			c.note("the %s %.200q now matches only %.200s; add each other URL that the application uses", kind, written, base)
		}
	}
	return kept
}

func (c *realmClient) readCredentials() error {
	secret := c.described.Get("secret").Str
	switch method := cmp.Or(c.described.Get("clientAuthenticatorType").Str, "client-secret"); {
	case c.Public:
	case method == "client-jwt" && c.attribute("use.jwks.url") == "true":
		c.JWKSURI = c.absolute(c.attribute("jwks.url"))
	case method == "client-jwt" && c.attribute("use.jwks.string") == "true":
		if err := c.JWKS.UnmarshalJSON([]byte(c.attribute("jwks.string"))); err != nil {
			return fmt.Errorf("its key set %w", err)
		}
	case method != "client-secret":
		return fmt.Errorf("it authenticates by %.40s, with neither a plain secret nor a key set", method)
	case secret == "" || notGiven.MatchString(secret):
		c.note("its secret is not in the file, so it cannot authenticate until you run: %s client replace-secret %s --tenant %s", program.Invocation(), quoted(c.ID), c.TenantID)
	default:
		if c.secret = secret; len(secret) < portable.StrongSecret {
			c.note("its secret is shorter than %d characters and could be guessed, so replace it soon", portable.StrongSecret)
		}
	}
	return nil
}
