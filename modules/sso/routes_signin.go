package sso

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

var errNoneForAddress = kit.ErrNotFound.WithMessage("There is no single sign-on for this email address").Saying("sso.error.none_for_address").Beside("email")

type discoverRequest struct {
	Body struct {
		Email string `json:"email" binding:"required" doc:"The user's email address. Only its domain is used." example:"ada@example.com"`
	}
}

// discoveredConnection is all that an anonymous caller learns about a connection.
type discoveredConnection struct {
	Key     string       `json:"key"`
	Type    company.Type `json:"type" binding:"oneof=oidc saml ldap" doc:"For ldap, ask for the password and use POST /auth/login. Otherwise send the browser to /auth/sso/{key}."`
	Name    string       `json:"name"`
	Enforce bool         `json:"enforce" doc:"True if users at this domain must sign in through the connection."`
}

type discoverResponse struct {
	Connection discoveredConnection `json:"connection"`
}

type linkRequest struct {
	byKey
	Body directoryLogin
}

func (m *sso) addSignInRoutes() error {
	p := m.Params()
	return errors.Join(
		http_server.Handle(p.HTTPServer, http_server.Route{
			Method: http.MethodPost, Path: "/auth/sso/discover", ID: "discoverSSOConnection", Access: http_server.Public, Yields: true,
			Summary: "Find the connection for an email address", Errors: []*kit.Error{errNoneForAddress},
		}, m.discover),
		http_server.Handle(p.HTTPServer, http_server.Route{
			Method: http.MethodGet, Path: "/auth/sso/:key", ID: "beginSSO", Access: http_server.Public, OwnTenant: true, Yields: true,
			Summary: "Start signing in through a connection", Status: http.StatusFound, Headers: []string{"Location"},
			Errors: []*kit.Error{errNoConnection, tenant.ErrNotFound, tenant.ErrDisabled, kit.ErrTenantMismatch, http_server.ErrTenantRequired},
			BrowserErrorPage: func(call *http_server.Call, refusal *kit.Error) http_server.Raw {
				return p.Broker.ErrorPage(call, call.Request().URL.Query().Get("tenant_id"), refusal)
			},
		}, func(call *http_server.Call, in *company.Departure) (http_server.Raw, error) {
			return p.Broker.Depart(call, *in)
		}),
		http_server.Handle(p.HTTPServer, http_server.Route{
			Method: http.MethodPost, Path: "/auth/sso/:key/link", ID: "linkDirectory", Access: http_server.Fresh, Rate: http_server.RateLogin, Yields: true,
			Summary: "Link an LDAP directory to your account",
			Errors:  []*kit.Error{errNoConnection, auth.ErrInvalidCredentials, auth.ErrAccountLocked, errKeyTaken, errRevised, user.ErrUnclaimed, rules.ErrOutsideDomains},
		}, func(call *http_server.Call, r *linkRequest) (http_server.Message, error) {
			return http_server.Message{Message: "The directory has been linked"}, m.linkDirectory(call.Context(), call.Principal, r.Key, r.Body)
		}),
	)
}

// discover looks only at the domain, so it does not reveal who has an account.
func (m *sso) discover(call *http_server.Call, r *discoverRequest) (discoverResponse, error) {
	if _, err := ident.Email(r.Body.Email); err != nil {
		return discoverResponse{}, bind.Invalid("email", err)
	}
	c, err := m.forAddress(call.Context(), call.TenantID, r.Body.Email)
	if err == nil && c.Key == "" {
		err = errNoneForAddress
	}
	return discoverResponse{discoveredConnection{c.Key, c.Type, c.Name, c.Enforce}}, err
}
