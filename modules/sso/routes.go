package sso

import (
	"context"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	readPermission = "sso.read"
	// everything is the permission that a change needs, because whoever controls a connection can sign in as its users.
	everything = "*"
)

// ssoConnection is a connection as the API returns it, with the URLs that its identity provider needs.
type ssoConnection struct {
	company.Connection
	RedirectURI string `json:"redirect_uri,omitempty" doc:"For OpenID Connect, the redirect URI to register at the identity provider."`
	EntityID    string `json:"entity_id,omitempty" doc:"For SAML, Latchkey's entity ID. It is also the URL of Latchkey's metadata."`
	ACSURL      string `json:"acs_url,omitempty" doc:"For SAML, the assertion consumer service URL to register at the identity provider."`
}

func (m *sso) describe(c *company.Connection) ssoConnection {
	shown := ssoConnection{Connection: *c}
	switch shown.Secret = ""; c.Type {
	case company.TypeOIDC:
		shown.RedirectURI = m.URL(c, callbackLeaf)
	case company.TypeSAML:
		shown.EntityID, shown.ACSURL = m.URL(c, company.MetadataLeaf), m.URL(c, company.ACSLeaf)
	}
	return shown
}

type connectionResponse struct {
	Message    string        `json:"message,omitempty"`
	Connection ssoConnection `json:"connection"`
}

func (m *sso) respond(message string, c *company.Connection, err error) (connectionResponse, error) {
	if err != nil {
		return connectionResponse{}, err
	}
	return connectionResponse{message, m.describe(c)}, nil
}

type connectionsResponse struct {
	Connections []ssoConnection `json:"connections"`
}

type byKey struct {
	Key string `path:"key" doc:"The connection's key." example:"acme-sso"`
}

type newSSOConnection struct {
	Key  string       `json:"key" doc:"A short name of lower-case letters, digits, _ and -, which is required. It is part of the connection's URLs and cannot be changed." example:"acme-sso"`
	Type company.Type `json:"type" doc:"The protocol, which is required: oidc, saml or ldap. It cannot be changed." example:"oidc"`
	connectionFields
}

type updateRequest struct {
	byKey
	Body struct {
		Key  string       `json:"key" doc:"The key cannot be changed. If you send it, it must be the current one."`
		Type company.Type `json:"type" doc:"The type cannot be changed. If you send it, it must be the current one."`
		connectionFields
	}
}

type trialRequest struct {
	byKey
	Body struct {
		Username string `json:"username" binding:"max=255" doc:"The directory user to test with. Required for an LDAP connection, and ignored for others." example:"ada"`
		Password string `json:"password" binding:"max=1024" doc:"That user's password. Required for an LDAP connection, and ignored for others." example:"tulip-Harbour-47"`
	}
}

type trialResponse struct {
	URL   string       `json:"url,omitempty" doc:"Open this URL in a browser within ten minutes and sign in. Then get the report from GET /sso/connection/{key}/trial."`
	Trial *trialReport `json:"trial,omitempty" doc:"The report. It is returned instead of url once the trial has finished."`
}

func (m *sso) addConnectionRoutes() error {
	server := m.Params().HTTPServer
	route := func(method, path, id, summary, permission string, errs ...*kit.Error) http_server.Route {
		if permission == everything && method != http.MethodGet {
			errs = append(errs, kit.ErrReauthRequired)
		}
		return http_server.Route{Method: method, Path: "/sso/" + path, ID: id, Summary: summary, Access: http_server.Permission(permission), Errors: errs, Yields: true}
	}
	create := route(http.MethodPost, "connection", "createSSOConnection", "Create a single sign-on connection", everything, errKeyTaken)
	create.Status = http.StatusCreated
	trial := route(http.MethodPost, "connection/:key/trial", "beginSSOTrial", "Test a connection with a trial sign-in", everything, errNoConnection, errRevised)
	trial.Rate = http_server.RateLogin
	return errors.Join(
		http_server.Handle(server, route(http.MethodGet, "connections", "listSSOConnections", "List single sign-on connections", readPermission), m.listRoute),
		http_server.Handle(server, create, func(call *http_server.Call, r *struct{ Body newSSOConnection }) (connectionResponse, error) {
			c, err := m.create(call.Context(), call.TenantID, r.Body.Key, r.Body.Type, r.Body.connectionFields)
			return m.respond("The connection has been created", c, err)
		}),
		http_server.Handle(server, route(http.MethodGet, "connection/:key", "getSSOConnection", "Get a single sign-on connection", readPermission, errNoConnection),
			func(call *http_server.Call, r *byKey) (connectionResponse, error) {
				c, err := m.Connection(call.Context(), call.TenantID, r.Key)
				return m.respond("", c, err)
			}),
		http_server.Handle(server, route(http.MethodPut, "connection/:key", "updateSSOConnection", "Update a single sign-on connection", everything, errNoConnection, errDomainTaken, errOvertaken), m.updateRoute),
		http_server.Handle(server, route(http.MethodDelete, "connection/:key", "deleteSSOConnection", "Delete a single sign-on connection", everything, errNoConnection),
			func(call *http_server.Call, r *byKey) (http_server.Message, error) {
				return http_server.Message{Message: "The connection has been deleted"}, m.delete(call.Context(), call.TenantID, r.Key)
			}),
		http_server.Handle(server, trial, m.trialRoute),
		http_server.Handle(server, route(http.MethodGet, "connection/:key/trial", "getSSOTrial", "Get the report of your latest trial sign-in", everything, errNoTrial),
			func(call *http_server.Call, r *byKey) (trialResponse, error) {
				report, err := m.lastTrial(call.Context(), call.Principal, r.Key)
				if err == nil && report == nil {
					err = errNoTrial
				}
				return trialResponse{Trial: report}, err
			}),
	)
}

func (m *sso) listRoute(call *http_server.Call, _ *http_server.Empty) (connectionsResponse, error) {
	list := connectionsResponse{Connections: []ssoConnection{}}
	all, err := m.readAll(call.Context(), call.TenantID)
	for i := 0; i < len(all) && err == nil; i++ {
		list.Connections = append(list.Connections, m.describe(all[i]))
	}
	return list, err
}

// current reads the database, since a change must not start from a stale cached copy.
func (m *sso) current(ctx context.Context, tenantID, key string) (c *company.Connection, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		c, err = m.Connection(tx.Context(), tenantID, key)
		return err
	})
	return c, err
}

func (m *sso) updateRoute(call *http_server.Call, r *updateRequest) (connectionResponse, error) {
	c, err := m.current(call.Context(), call.TenantID, r.Key)
	switch {
	case err != nil:
	case r.Body.Key != "" && r.Body.Key != c.Key:
		err = notAllowed("key", "cannot be changed; create another connection")
	case r.Body.Type != "" && r.Body.Type != c.Type:
		err = notAllowed("type", "cannot be changed; create another connection")
	default:
		c, err = m.update(call.Context(), c, r.Body.connectionFields)
	}
	return m.respond("The connection has been saved", c, err)
}

func (m *sso) trialRoute(call *http_server.Call, r *trialRequest) (answer trialResponse, err error) {
	c, err := m.current(call.Context(), call.TenantID, r.Key)
	if err == nil {
		answer.URL, err = m.beginTrial(call.Context(), c, directoryLogin(r.Body), false)
	}
	if err == nil && answer.URL == "" {
		answer.Trial, err = m.lastTrial(call.Context(), call.Principal, c.Key)
	}
	return answer, err
}
