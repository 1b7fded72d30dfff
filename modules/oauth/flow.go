package oauth

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.uber.org/zap"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	stateLife = 10 * time.Minute
	codeLife  = 5 * time.Minute
)

// flow is what is stored under a state while the browser is at the provider.
type flow struct {
	Provider        string
	Nonce, Verifier string
	// These three came from the app.
	RedirectURI, State, Challenge string
	Reauth                        bool `json:",omitempty"`
	// Trial is set where a connection is being tested. There is then no app.
	Trial *company.Trial `json:",omitempty"`
}

func newFlow(provider string) flow {
	return flow{Provider: provider, Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier()}
}

// proven is what is stored under a one-time code.
type proven struct {
	Identity  identity
	Challenge string
}

// Beginning is what an app sends to start a flow.
type Beginning struct {
	Provider    string `path:"provider" doc:"The provider's name in oauth.providers." example:"google"`
	RedirectURI string `query:"redirect_uri" binding:"required" doc:"Where the browser returns with a one-time code or an error. It must be listed in oauth.redirect_urls." example:"https://app.example.com/callback"`
	Challenge   string `query:"code_challenge" binding:"required" doc:"The PKCE challenge: the SHA-256 hash, in base64url, of a random verifier that your app keeps." example:"E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"`
	Method      string `query:"code_challenge_method" binding:"omitempty,oneof=S256" doc:"The PKCE method. The default is S256."`
	State       string `query:"state" binding:"max=1024" doc:"A value of your own, which is returned unchanged to redirect_uri."`
	TenantID    string `query:"tenant_id" doc:"The tenant to sign in to. The default is the one in X-Tenant-ID, or else the default tenant."`
	Reauth      bool   `query:"reauth" doc:"Ask the provider to authenticate the user again, even if they are signed in there. The default is false."`
}

var challengePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)

// normalURL returns a redirect URL in its normal form, or "" if it is not a valid one.
func normalURL(text string) string {
	u, err := url.Parse(text)
	if err != nil || u.Scheme == "" || u.Opaque != "" || u.User != nil || strings.ContainsAny(text, "#*") {
		return ""
	}
	if u.Host = strings.ToLower(u.Host); isWeb(u) {
		u.Host = ident.ASCIIHostPort(u)
	}
	return u.String()
}

func isWeb(u *url.URL) bool { return u.Scheme == "https" || u.Scheme == "http" }

func (m *OAuth) allowed(redirect string) bool {
	listed := append(slices.Clone(m.settings.RedirectURLs), m.Params().HTTPServer.PublicURL()+"/account/login")
	return redirect != "" && slices.ContainsFunc(listed, func(entry string) bool { return normalURL(entry) == redirect })
}

func (m *OAuth) callbackURL(p *provider) string {
	return m.Params().HTTPServer.PublicURL() + "/apis/v1/auth/oauth/" + p.name + "/callback"
}

func (m *OAuth) checkBeginning(in Beginning) (problems kit.FieldErrors) {
	if !m.allowed(normalURL(in.RedirectURI)) {
		setting := m.GetConfigPath("redirect_urls")
		problems.Check("redirect_uri", kit.Because(kit.ReasonNotAllowed, catalogue.Fault("is not in "+setting, "oauth.error.redirect_uri", "Setting", setting)))
	}
	if !challengePattern.MatchString(strings.TrimSuffix(in.Challenge, "=")) {
		problems.Check("code_challenge", catalogue.Fault("must be a SHA-256 hash in base64url", "oauth.error.code_challenge"))
	}
	problems.Check("tenant_id", ident.CheckTenantID(in.TenantID))
	return problems
}

// Begin starts a flow, and returns the provider's URL to send the browser to.
func (m *OAuth) Begin(ctx context.Context, in Beginning) (string, error) { return m.begin(ctx, in, "") }

// begin passes loginHint on only to a tenant's connection.
func (m *OAuth) begin(ctx context.Context, in Beginning, loginHint string) (string, error) {
	p := m.providers[in.Provider]
	key, isConnection := m.connectionNamed(in.Provider)
	if p == nil && !isConnection {
		return "", errNoProvider
	}
	if p != nil && p.nativeOnly() {
		return "", errNativeOnly
	}
	f := newFlow(in.Provider)
	f.Reauth, f.RedirectURI, f.State, f.Challenge = in.Reauth, normalURL(in.RedirectURI), in.State, strings.TrimSuffix(in.Challenge, "=")
	if problems := m.checkBeginning(in); len(problems) > 0 {
		return "", problems.Err()
	}
	if err := m.Params().Tenants.CheckActive(ctx, in.TenantID); err != nil {
		return "", err
	}
	if isConnection {
		return m.leaveForCompany(ctx, in.TenantID, key, f, loginHint)
	}
	state := ident.NewToken(in.TenantID)
	address, err := p.authorizationURL(ctx, m.callbackURL(p), state, f)
	if err != nil {
		return "", p.unreachable(err)
	}
	return address, issue(ctx, m, in.TenantID, state, f, stateLife)
}

// arrival holds the parameters with which a provider sends the browser back.
type arrival struct {
	State string `json:"state" doc:"The state that Latchkey sent to the provider. It works once." example:"STATE"`
	Code  string `json:"code" doc:"The provider's authorization code." example:"PROVIDER_CODE"`
	Error string `json:"error" doc:"The provider's error code, if the sign-in failed there."`
	// User is Apple's JSON with the person's name. It comes only the first time,
	// and unsigned, so nothing but the name is taken from it.
	User string `json:"user" doc:"JSON with the user's name, which Apple sends at the first sign-in only."`
}

// finish returns the app's URL for the browser, with a code or an error. It fails only if the state is invalid, since there is then no app to return to.
func (m *OAuth) finish(ctx context.Context, providerName string, a arrival) (string, error) {
	p := m.providers[providerName]
	if p == nil {
		return "", errNoProvider
	}
	tenantID, err := ident.TenantOfToken(a.State, "", kit.ErrTokenInvalid)
	if err != nil {
		return "", err
	}
	f, err := m.takeFlow(ctx, tenantID, p.name, a.State)
	if err != nil {
		return "", err
	}
	return m.backToApp(ctx, tenantID, f, func() (identity, error) { return m.prove(ctx, p, f, a, tenantID) }), nil
}

// takeFlow uses up a state and returns its flow.
func (m *OAuth) takeFlow(ctx context.Context, tenantID, provider, state string) (f flow, err error) {
	err = redeemIn(ctx, m, tenantID, state, func(_ *database.Tx, stored flow) error {
		// Otherwise one provider could be sent another provider's code.
		if f = stored; f.Provider != provider {
			return kit.ErrTokenInvalid
		}
		return nil
	})
	return f, err
}

// backToApp returns the app's URL, with a code for the identity that prove returns, or with an error.
func (m *OAuth) backToApp(ctx context.Context, tenantID string, f flow, prove func() (identity, error)) string {
	back, _ := url.Parse(f.RedirectURI) // Begin has parsed it.
	query := back.Query()
	if f.State != "" {
		query.Set("state", f.State)
	}
	code := ident.NewToken(tenantID)
	who, err := prove()
	if err == nil {
		if now := m.Now(); who.AuthTime.After(now) {
			who.AuthTime = now
		}
		err = issue(ctx, m, tenantID, code, proven{Identity: who, Challenge: f.Challenge}, codeLife)
	}
	switch outage, _ := errors.AsType[*kit.Error](err); {
	case err == nil:
		query.Set("code", code)
	case errors.Is(err, company.ErrDenied):
		query.Set("error", "access_denied")
	case who.Company != nil && outage != nil && outage.Is(kit.ErrUnavailable):
		query.Set("error", errorOfOutage)
		query.Set("error_description", outage.Message)
	default:
		query.Set("error", "server_error")
		query.Set("error_description", "The provider's answer could not be verified")
	}
	if query.Has("error_description") && err != nil {
		m.Logger().Warn("A provider's sign-in failed", zap.String("provider", f.Provider), zap.String("tenant_id", tenantID),
			zap.String("request_id", kit.CallerFrom(ctx).RequestID), zap.Error(err))
	}
	traffic.Note(ctx, traffic.Attempt{TenantID: tenantID, Code: query.Get("error")})
	back.RawQuery = query.Encode()
	return back.String()
}

const errorOfOutage = "temporarily_unavailable"

func (m *OAuth) prove(ctx context.Context, p *provider, f flow, a arrival, tenantID string) (identity, error) {
	if a.Error == "access_denied" || a.Error == "user_cancelled_authorize" {
		return identity{}, company.ErrDenied
	}
	if a.Error != "" || a.Code == "" {
		return identity{}, fmt.Errorf("the provider sent no code, and the error %.60q", a.Error)
	}
	who, err := p.identify(ctx, m.callbackURL(p), a.Code, f)
	if err != nil {
		return who, err
	}
	var sent struct {
		Name struct{ FirstName, LastName textClaim }
	}
	if p.Type == apple && json.Unmarshal([]byte(a.User), &sent) == nil {
		who.FirstName, who.LastName = string(sent.Name.FirstName), string(sent.Name.LastName)
	}
	return who, m.checkGap(ctx, tenantID, who)
}

// checkGap lets a sign-in continue without the details that the provider failed to return, since a known identity
// needs no email address. A new identity does need one, and an outage must not be mistaken for the user having none.
func (m *OAuth) checkGap(ctx context.Context, tenantID string, who identity) error {
	if who.gap == nil {
		return nil
	}
	if who.Email == "" && !withheld(who.gap) {
		err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
			userID, err := findHolder(tx, who)
			if err == nil && userID == "" {
				return who.gap
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	m.Logger().Warn("A provider did not give a person's details", zap.String("provider", who.Provider), zap.String("request_id", kit.CallerFrom(ctx).RequestID), zap.Error(who.gap))
	return nil
}
