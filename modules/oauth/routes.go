package oauth

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

func ticketErrors(more ...*kit.Error) []*kit.Error {
	return append(more, kit.ErrTokenInvalid, kit.ErrTokenExpired, kit.ErrTokenUsed, kit.ErrTenantMismatch)
}

// signInErrors lists the errors of a route that may create an account, together with more.
func signInErrors(more ...*kit.Error) []*kit.Error {
	return auth.SignInErrors(append(more, errAddressTaken, user.ErrUsernameExists, account.ErrRegistrationDisabled, user.ErrRoleFull, rules.ErrOutsideDomains)...)
}

func (m *OAuth) addRoutes() error {
	server := m.Params().HTTPServer
	redirecting := func(method, path, id, summary string, errs []*kit.Error) http_server.Route {
		return http_server.Route{
			Method: method, Path: "/auth/oauth/:provider" + path, ID: id, Summary: summary, Access: http_server.Public, OwnTenant: true,
			Status: http.StatusFound, Headers: []string{"Location"}, Errors: append(errs, errNoProvider), BrowserErrorPage: m.errorPage,
		}
	}
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/auth/oauth/providers", ID: "listProviders", Access: http_server.Public, Summary: "List sign-in providers",
		}, m.listProviders),
		http_server.HandleChecked(server, redirecting(http.MethodGet, "", "beginOAuth", "Start signing in with a provider",
			[]*kit.Error{tenant.ErrNotFound, tenant.ErrDisabled, kit.ErrTenantMismatch, http_server.ErrTenantRequired}), m.start, m.checkStart),
		http_server.Handle(server, redirecting(http.MethodGet, "/callback", "oauthCallback", "Receive a provider's redirect", ticketErrors()),
			func(call *http_server.Call, r *callbackQuery) (http_server.Raw, error) {
				return redirect(m.finish(call.Context(), r.Provider, arrival{State: r.State, Code: r.Code, Error: r.Error}))
			}),
		http_server.Handle(server, redirecting(http.MethodPost, "/callback", "oauthFormCallback", "Receive a provider's form post", ticketErrors()),
			func(call *http_server.Call, r *callbackForm) (http_server.Raw, error) {
				call.Request().PostForm = url.Values{"state": {r.Body.State}} // The body has been read, and errorPage needs this of it.
				return redirect(m.finish(call.Context(), r.Provider, r.Body))
			}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/oauth/token", ID: "exchangeOAuthCode", Access: http_server.Public, OwnTenant: true,
			Summary: "Finish signing in with a provider",
			Errors:  signInErrors(ticketErrors()...),
		}, m.token),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/oauth/link", ID: "linkProvider", Access: http_server.Fresh,
			Summary: "Link a provider to your account", Errors: ticketErrors(errLinked, user.ErrUnclaimed, rules.ErrOutsideDomains),
		}, func(call *http_server.Call, r *struct{ Body Exchange }) (http_server.Message, error) {
			return http_server.Message{Message: "The provider has been linked"}, m.Link(call.Context(), call.Principal, r.Body)
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/oauth/unlink", ID: "unlinkProvider", Access: http_server.Fresh,
			Summary: "Unlink a provider from your account", Errors: []*kit.Error{kit.ErrNotFound, user.ErrLastCredential},
		}, func(call *http_server.Call, r *unlinkRequest) (http_server.Message, error) {
			return http_server.Message{Message: "The provider has been unlinked"}, m.Unlink(call.Context(), call.TenantID, call.Principal.UserID, r.Body.Provider)
		}),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/provider/:key", ID: "unlinkUserProvider", Access: http_server.Permission("user.update"),
			Summary: "Unlink a provider from a user", Errors: []*kit.Error{kit.ErrNotFound, kit.ErrReauthRequired, user.ErrLastCredential},
		}, func(call *http_server.Call, r *userProvider) (http_server.Message, error) {
			if err := authority.NotOwn(call.Principal, r.UserID); err != nil {
				return http_server.Message{}, err
			}
			return http_server.Message{Message: "The provider has been unlinked"}, m.Unlink(call.Context(), call.TenantID, r.UserID, r.Provider)
		}),
	)
}

func redirect(location string, err error) (http_server.Raw, error) {
	return http_server.Raw{Header: http.Header{"Location": {location}, "Referrer-Policy": {"no-referrer"}}}, err
}

type providersResponse struct {
	Providers []ProviderInfo `json:"providers"`
}

func (m *OAuth) listProviders(*http_server.Call, *http_server.Empty) (providersResponse, error) {
	return providersResponse{Providers: m.Providers()}, nil
}

func (m *OAuth) start(call *http_server.Call, in *Beginning) (http_server.Raw, error) {
	return m.startWithHint(call, in, "")
}

func (m *OAuth) startWithHint(call *http_server.Call, in *Beginning, loginHint string) (http_server.Raw, error) {
	if in.TenantID == "" {
		if err := m.Params().HTTPServer.RequireTenantHeader(call); err != nil {
			return http_server.Raw{}, err
		}
	}
	if in.TenantID = cmp.Or(in.TenantID, call.TenantID, kit.DefaultTenant); call.TenantID != "" && call.TenantID != in.TenantID {
		return http_server.Raw{}, kit.ErrTenantMismatch
	}
	return redirect(m.begin(call.Context(), *in, loginHint))
}

func (m *OAuth) checkStart(_ *http_server.Call, in *Beginning) kit.FieldErrors {
	in.TenantID = cmp.Or(in.TenantID, kit.DefaultTenant)
	return m.checkBeginning(*in)
}

type callbackQuery struct {
	Provider string `path:"provider" doc:"The provider's name in oauth.providers." example:"google"`
	State    string `query:"state" doc:"The state that Latchkey sent to the provider. It works once." example:"STATE"`
	Code     string `query:"code" doc:"The provider's authorization code." example:"PROVIDER_CODE"`
	Error    string `query:"error" doc:"The provider's error code, if the sign-in failed there."`
}

type callbackForm struct {
	Provider string `path:"provider" doc:"The provider's name in oauth.providers." example:"google"`
	Body     arrival
}

type oauthTokenBody struct {
	Exchange
	user.Profile
	Remember bool `json:"remember" doc:"Keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
}

func (m *OAuth) token(call *http_server.Call, r *struct{ Body oauthTokenBody }) (auth_apis.LoginResponse, error) {
	return auth_apis.SignedIn(m.signIn(call.Context(), m.byCode(call.TenantID, r.Body.Exchange), r.Body.Profile, auth.Device{Remember: r.Body.Remember}))
}

type unlinkRequest struct {
	Body struct {
		Provider string `json:"provider" binding:"required" doc:"The provider's name, as listed in your oauth_providers." example:"google"`
	}
}

type userProvider struct {
	UserID   string `path:"id" doc:"The user's id. It cannot be your own." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
	Provider string `path:"key" doc:"The provider's name, as listed in the user's oauth_providers." example:"google"`
}
