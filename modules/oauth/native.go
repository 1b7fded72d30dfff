package oauth

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// presented is what a native app received from a provider's own sign-in.
type presented struct {
	Provider string `json:"provider" binding:"required" doc:"The provider's name in oauth.providers. It must have native_client_ids set." example:"google"`
	IDToken  string `json:"id_token" binding:"required,max=32768" doc:"The ID token from the provider's native sign-in. It works once." example:"ID_TOKEN"`
	Nonce    string `json:"nonce" binding:"required,max=1024" doc:"The nonce that your app gave the provider. If it gave the provider a SHA-256 hash in hex, send the value that it hashed." example:"NONCE"`
}

var errIDTokenUsed = kit.ErrTokenUsed.WithMessage("The ID token has already been used; ask the provider for another")

// byIDToken returns the evidence of an ID token. With reauth, the token must show that the user has just authenticated.
func (m *OAuth) byIDToken(tenantID string, in presented, reauth bool) evidence {
	return func(ctx context.Context, use func(*database.Tx, identity) error) error {
		p := m.providers[in.Provider]
		if p == nil {
			return errNoProvider
		}
		if len(p.NativeClientIDs) == 0 {
			setting := m.GetConfigPath("providers." + p.name + ".native_client_ids")
			return kit.ErrValidation.WithMessage("This provider takes no ID tokens, because "+setting+" is not set").About("provider", kit.ReasonNotAllowed)
		}
		// A bad signature makes the server fetch the provider's keys, so the rate limit is checked first.
		if err := traffic.Throttled(ctx); err != nil {
			return err
		}
		token, err := p.verifyNative(ctx, in, reauth, m.Now())
		if err != nil {
			return err
		}
		if err := traffic.Throttled(ctx); err != nil { // Many attempts may be in flight at once.
			return err
		}
		db := m.Params().Database
		return db.Write(ctx, tenantID, func(tx *database.Tx) error {
			// An ID token names no tenant, so every tenant records used ones in the default tenant, which cannot be deleted.
			err := db.Write(tx.Context(), kit.DefaultTenant, func(shared *database.Tx) error { return spendIDToken(shared, token.digest, token.expiry) })
			if err != nil {
				return err
			}
			return m.withIdentity(tx, token.who, use)
		})
	}
}

func idTokenErrors(more ...*kit.Error) []*kit.Error {
	return append(more, errNoProvider, auth.ErrInvalidCredentials, errIDTokenExpired, errIDTokenUsed)
}

func (m *OAuth) addNativeRoutes() error {
	route := func(path, id, summary string, access http_server.Access, errs []*kit.Error) http_server.Route {
		return http_server.Route{Method: http.MethodPost, Path: path, ID: id, Summary: summary, Yields: true, Access: access, Rate: http_server.RateLogin, Errors: errs}
	}
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, route("/auth/oauth/id-token", "signInWithIDToken", "Sign in with a provider's ID token",
			http_server.Public, signInErrors(idTokenErrors()...)), m.signInNatively),
		http_server.Handle(server, route("/auth/oauth/id-token/link", "linkProviderWithIDToken", "Link a provider with its ID token",
			http_server.Fresh, idTokenErrors(errLinked, user.ErrUnclaimed)), m.linkNatively),
		http_server.Handle(server, route("/auth/reauth/id-token", "reauthenticateWithIDToken", "Re-authenticate with a provider's ID token",
			http_server.SignedIn, auth.ReauthErrors(idTokenErrors(errStaleIDToken)...)), m.reauthenticateNatively),
	)
}

type idTokenBody struct {
	presented
	user.Profile
	Remember    bool            `json:"remember" doc:"Keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
	DeviceToken string          `json:"device_token" doc:"A value of your own to store with the session, such as a push notification token."`
	DeviceInfo  json.RawMessage `json:"device_info" doc:"An object or a string that describes the device. It is stored with the session."`
}

func (m *OAuth) signInNatively(call *http_server.Call, r *struct{ Body idTokenBody }) (auth_apis.LoginResponse, error) {
	in := r.Body
	device := auth.Device{Remember: in.Remember, Token: in.DeviceToken, Info: in.DeviceInfo}
	if err := device.Check(); err != nil { // Refused here, so that the token stays good.
		return auth_apis.LoginResponse{}, err
	}
	return auth_apis.SignedIn(m.signIn(call.Context(), m.byIDToken(call.TenantID, in.presented, false), in.Profile, device))
}

func (m *OAuth) linkNatively(call *http_server.Call, r *struct{ Body presented }) (http_server.Message, error) {
	return http_server.Message{Message: "The provider has been linked"}, m.link(call.Context(), call.Principal, m.byIDToken(call.Principal.TenantID, r.Body, false))
}

var errStaleIDToken = kit.ErrReauthRequired.WithMessage("The ID token does not show that the provider authenticated you in the last ten minutes")

type idTokenReauthBody struct {
	presented
	MFACode string `json:"mfa_code" binding:"max=64" doc:"A code from the authenticator app, or a backup code. Required if the user has two-factor authentication on."`
}

func (m *OAuth) reauthenticateNatively(call *http_server.Call, r *struct{ Body idTokenReauthBody }) (auth.Reauth, error) {
	p := call.Principal
	return m.reauthenticate(call.Context(), p, m.byIDToken(p.TenantID, r.Body.presented, true), r.Body.MFACode, errStaleIDToken)
}
