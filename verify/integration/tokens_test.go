package integration_test

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/verify"
)

func TestATokenOfEachAlgorithmGivesItsCaller(t *testing.T) {
	t.Parallel()
	for _, algorithm := range []string{"RS256", "ES256", "EdDSA"} {
		t.Run(algorithm, func(t *testing.T) {
			t.Parallel()
			s := start(SQLite(t), "auth.algorithm="+algorithm, "auth.issuer=acme", "auth.audience=acme-api")
			ada, v := s.reader("ada"), s.service()
			c := v.accepts("bearer " + ada.AccessToken)
			Equal(t, "the caller", fmt.Sprint(c.TenantID, c.UserID, c.Subject, c.SessionID, c.ClientID, c.Email, c.EmailVerified, c.Roles, c.Permissions, c.Unconfirmed),
				fmt.Sprint("default", ada.UserID, ada.UserID, ada.Get("/auth/session").Text("session.id"), "", "ada@example.com", true, []string{"reader"}, []string{"notes:read"}, false))
			Equal(t, "what she can do", []bool{c.Can("notes:read"), c.Can("notes:write"), c.Can("notes:*")}, []bool{true, false, false})
			Lacks(t, "the caller", fmt.Sprintf("%+v", *c), ada.AccessToken[strings.LastIndex(ada.AccessToken, "."):])

			c.UserID, c.Permissions = "changed", append(c.Permissions, "*")
			v.remembers(ada.AccessToken)
			Equal(t, "the next caller", []string{v.accepts(ada.AccessToken).UserID}, []string{ada.UserID})
			Equal(t, "their permissions", v.accepts(ada.AccessToken).Permissions, []string{"notes:read"})
		})
	}
}

func TestTheTenantAndTheAudienceArePinned(t *testing.T) {
	t.Parallel()
	home := start(SQLite(t))
	tokens := map[*site]map[string]string{}
	for _, s := range []*site{home, siteAt(home.Server, "acme")} {
		own, third := s.addClient("own", true), s.addClient("third", false)
		tokens[s] = map[string]string{
			"sign-in":              s.reader("ada").AccessToken,
			"first-party":          own.tokensOf("ada", "openid").Text("access_token"),
			"first-party resource": own.tokensOf("ada", "notes:read", notesURL).Text("access_token"),
			"third-party":          third.tokensOf("ada", "notes:read").Text("access_token"),
			"third-party resource": third.tokensOf("ada", "notes:read", notesURL).Text("access_token"),
			"client's own":         third.ownToken(),
			"ID token":             third.tokensOf("ada", "openid").Text("id_token"),
		}
	}
	for s := range tokens {
		for accepted, options := range map[string][]verify.Option{
			"sign-in,first-party": nil,
			"first-party resource,third-party resource,client's own":                     {verify.WithResource("https://NOTES.example/mcp")},
			"sign-in,first-party,first-party resource,third-party resource,client's own": {verify.WithResource(notesURL), verify.WithAudience("latchkey")},
			"third-party": {verify.WithAudience("third", "https://notes.example")},
		} {
			v := s.service(options...)
			for of, all := range tokens {
				for kind, token := range all {
					want := of == s && strings.Contains(","+accepted+",", ","+kind+",")
					_, err := v.verdict(token)
					Equal(t, fmt.Sprintf("in %s, where %s are accepted, %s's %s", s.tenant, accepted, of.tenant, kind), err == nil, want)
					if !want {
						Equal(t, "questions about it", v.asked(token), 0)
					}
				}
			}
			// Every tenant has an administrator who holds everything.
			if options == nil {
				Equal(t, "managing tenants from "+s.tenant, v.accepts(s.admin.AccessToken).Can("tenant.delete"), s == home)
			}
		}
	}
}

func TestAClientsTokenHoldsOnlyWhatItWasAllowed(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	agent, v := s.addClient("agent", false), s.service(verify.WithResource(notesURL))
	describe := func(token string) string {
		c := v.accepts(token)
		return fmt.Sprintf("%q %q %q %q %v %v %v", c.Subject, c.UserID, c.ClientID, c.Email, c.Roles, c.Scopes, c.Permissions)
	}
	id := s.admin.UserID
	Equal(t, "an administrator's", describe(agent.tokensOf("admin", "notes:read", notesURL).Text("access_token")),
		fmt.Sprintf(`%q %q "agent" "" [] [notes:read] [notes:read]`, id, id))
	Equal(t, "with the scope email", describe(agent.tokensOf("admin", "email", notesURL).Text("access_token")),
		fmt.Sprintf(`%q %q "agent" "admin@localhost" [] [email] []`, id, id))
	Equal(t, "its own", describe(agent.ownToken()), `"client:agent" "" "agent" "" [] [notes:read notes:write] [notes:read notes:write]`)
}

func TestHooksClaimsAreReadAndConfuseNothing(t *testing.T) {
	t.Parallel()
	s := siteAt(SQLite(t).StartWith(fx.Invoke(func(m *auth.AuthManager) {
		m.AddClaims(0, func(_ context.Context, _ auth.Subject, claims auth.Claims) error {
			claims["plan"], claims["client_id"], claims["scope"], claims["email_verified"] = "gold", 7, "everything", "yes"
			return nil
		})
	})), "default")
	many := make([]string, 1000)
	for i := range many {
		many[i] = fmt.Sprint("shelf:", i)
	}
	s.admin.Put("/role/reader", J{"permissions": many}).OK()
	c := s.service().accepts(s.reader("ada").AccessToken)
	var claims struct {
		Plan    string `json:"plan"`
		Omitted bool   `json:"permissions_omitted"`
	}
	Must(t, c.Claims(&claims))
	Equal(t, "the caller", fmt.Sprint(claims.Plan, claims.Omitted, c.Can("shelf:999"), c.ClientID, c.Scopes), fmt.Sprint("gold", true, true, "", []string{}))
}

func TestAnExpiredTokenIsRefusedAndSwept(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env)
	v := s.service()
	// The server's clock stands still, so only the service sees these expire.
	var token string
	Eventually(t, "a token is accepted before it expires", func() bool {
		env.Advance(time.Since(env.Now()))
		key := s.admin.Post("/me/access-key", J{"name": "Brief", "expires_at": env.Now().Add(3 * time.Second)}).Want(201).Text("key")
		token = s.Post("/auth/access-key", J{"access_key": key}).OK().Text("token.access_token")
		return v.asked(token) > 0 && v.Remembered() > 0
	})
	v.remembers(token, s.admin.AccessToken)
	time.Sleep(time.Until(env.Now().Add(3 * time.Second)))
	v.refuses(token, "expired")
	v.Sweep(time.Now())
	Equal(t, "tokens in memory", v.Remembered(), 1)
	v.refuses(token, "expired")
}

// forge returns a genuine token's claims under other keys and headers, and in other spellings.
func forge(t testing.TB, genuine string) []string {
	claims := jwt.MapClaims{}
	parsed, parts, err := jwt.NewParser().ParseUnverified(genuine, claims)
	_, stranger, keyErr := ed25519.GenerateKey(nil)
	if err := errors.Join(err, keyErr); err != nil {
		t.Fatal(err)
	}
	forged := []string{"", "junk", "a.b.c", "..", parts[0] + "." + parts[1] + ".", genuine + "=", genuine + ".", genuine + "\n", strings.Repeat("x", 1<<20)}
	for method, key := range map[jwt.SigningMethod]any{jwt.SigningMethodEdDSA: stranger, jwt.SigningMethodHS256: []byte{0}, jwt.SigningMethodNone: jwt.UnsafeAllowNoneSignatureType} {
		for _, kid := range []any{parsed.Header["kid"], rand.Text(), nil, 7} {
			for _, kind := range []any{"JWT", "at+jwt", []string{"at+jwt"}} {
				token := jwt.NewWithClaims(method, claims)
				token.Header["kid"], token.Header["typ"] = kid, kind
				text, err := token.SignedString(key)
				if err != nil {
					t.Fatal(err)
				}
				forged = append(forged, text)
			}
		}
	}
	return forged
}

func TestGarbageCausesNoFloodAndFillsNoMemory(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	v := s.service()
	v.catchUp()
	fetches := func() int { return s.link.Count(keysPath) + s.link.Count("/oidc/jwks") }
	before, began := fetches(), time.Now()
	Race(8, func(int) error {
		for range 10 {
			for _, token := range forge(t, s.admin.AccessToken) {
				if _, err := v.Verify(t.Context(), token); err == nil {
					t.Errorf("%.100q is accepted", token)
				}
			}
		}
		return nil
	})
	// Each set is fetched at most once a second for strangers, and twice because the provider has made its first key.
	if most := 2 * (int(time.Since(began).Seconds()) + 4); fetches()-before > most {
		t.Errorf("%d fetches of key sets, want at most %d", fetches()-before, most)
	}
	Equal(t, "questions", s.link.Count(introspectPath), 0)
	Equal(t, "tokens in memory", v.Remembered(), 0)
	v.accepts(s.admin.AccessToken)
}

func TestRequestsWithOneTokenShareOneQuestion(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	v, ended := s.service(), s.Login("admin")
	ended.Post("/auth/logout", nil).OK()
	Eventually(t, "fifty requests at once cost one question", func() bool {
		token := s.SessionOf(s.Refresh(s.Login("admin").RefreshToken).OK()).AccessToken
		v.remembers(s.admin.AccessToken)
		before := s.link.Count(introspectPath)
		Race(50, func(int) *verify.Caller { return v.accepts(token) })
		return s.link.Count(introspectPath)-before == 1
	})
	v.remembers(ended.AccessToken)
	v.refuses(ended.AccessToken, "revoked")
}

func TestMemoryIsBounded(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	v, ada := s.service(verify.WithCacheSize(10)), s.reader("ada")
	use := func() {
		for range 40 {
			ada = s.SessionOf(s.Refresh(ada.RefreshToken).OK())
			v.accepts(ada.AccessToken)
		}
	}
	use()
	Equal(t, "tokens in memory", v.Remembered(), 10)

	long := make([]string, 40)
	for i := range long {
		long[i] = fmt.Sprintf("shelf:%0100d", i)
	}
	s.admin.Put("/role/reader", J{"permissions": long}).OK()
	use()
	if kept := v.Remembered(); kept > 2 {
		t.Errorf("%d tokens with 4 KiB of permissions each are in memory", kept)
	}
}
