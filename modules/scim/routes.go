package scim

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// everything is the permission needed to manage tokens. A token can change the email address of any user at its domains, and so take over their account.
var everything = http_server.Permission("*")

type tokenResponse struct {
	Token string `json:"token" doc:"The Bearer token to give the directory. It is not shown again."`
	URL   string `json:"url" doc:"The SCIM base URL to give the directory."`
	scimToken
}

type tokensResponse struct {
	Tokens []scimToken `json:"tokens"`
}

type tokenRequest struct {
	ID string `path:"id" doc:"The SCIM token's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

func (m *provisioner) addTokenRoutes() error {
	server := m.Params().HTTPServer
	route := func(method, path, id, summary string, errs ...*kit.Error) http_server.Route {
		return http_server.Route{Method: method, Path: path, ID: id, Summary: summary, Access: everything, Errors: append(errs, kit.ErrReauthRequired), Yields: true}
	}
	create := route(http.MethodPost, "/scim/token", "createSCIMToken", "Create a SCIM token")
	create.Status = http.StatusCreated
	return errors.Join(
		http_server.Handle(server, create, func(call *http_server.Call, r *struct{ Body newSCIMToken }) (tokenResponse, error) {
			t, secret, err := m.createToken(call.Context(), call.Principal, r.Body)
			return tokenResponse{secret, m.baseURL(), t}, err
		}),
		http_server.Handle(server, route(http.MethodGet, "/scim/tokens", "listSCIMTokens", "List SCIM tokens"),
			func(call *http_server.Call, _ *http_server.Empty) (tokensResponse, error) {
				if err := company.CheckCaller(call.Principal, m.Now()); err != nil {
					return tokensResponse{}, err
				}
				all, err := m.tokens(call.Context(), call.TenantID)
				return tokensResponse{append([]scimToken{}, all...)}, err
			}),
		http_server.Handle(server, route(http.MethodDelete, "/scim/token/:id", "deleteSCIMToken", "Delete a SCIM token", errNoToken),
			func(call *http_server.Call, r *tokenRequest) (http_server.Message, error) {
				return http_server.Message{Message: "The token has been deleted"}, m.deleteToken(call.Context(), call.Principal, r.ID)
			}),
	)
}
