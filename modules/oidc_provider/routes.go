package oidc_provider

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *provider) addRoutes() error {
	server, needs := m.Params().HTTPServer, http_server.Permission
	changing := []*kit.Error{errNoClient, errDeclared, kit.ErrReauthRequired}
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/oidc/clients", ID: "listOIDCClients", Yields: true, Access: needs("oidc_client.list"),
			Summary: "List OpenID Connect clients",
		}, m.list),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPost, Path: "/oidc/client", ID: "createOIDCClient", Yields: true, Access: needs("oidc_client.create"), Status: http.StatusCreated,
			Summary: "Create an OpenID Connect client", Errors: []*kit.Error{errClientExists, kit.ErrReauthRequired},
		}, m.create, m.checkNew),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/oidc/client/:id", ID: "getOIDCClient", Yields: true, Access: needs("oidc_client.read"),
			Summary: "Get an OpenID Connect client", Errors: []*kit.Error{errNoClient},
		}, m.read),
		http_server.HandleChecked(server, http_server.Route{
			Method: http.MethodPut, Path: "/oidc/client/:id", ID: "updateOIDCClient", Yields: true, Access: needs("oidc_client.update"),
			Summary: "Update an OpenID Connect client", Errors: changing,
		}, m.update, m.checkUpdate),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/oidc/client/:id/secret", ID: "replaceOIDCClientSecret", Yields: true, Access: needs("oidc_client.update"),
			Summary: "Replace a client's secret", Errors: changing,
		}, m.rekey),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/oidc/client/:id", ID: "deleteOIDCClient", Yields: true, Access: needs("oidc_client.delete"),
			Summary: "Delete an OpenID Connect client", Errors: []*kit.Error{errNoClient, errDeclared},
		}, m.delete),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/me/applications", ID: "listMyApplications", Yields: true, Access: http_server.SignedIn,
			Summary: "List the applications with access to your account",
		}, m.listMine),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/me/application/:id", ID: "revokeMyApplication", Yields: true, Access: http_server.SignedIn,
			Summary: "Revoke an application's access", Errors: []*kit.Error{errNoApplication, user.ErrKeyOnOwner},
		}, m.revokeMine),
	)
}

// oidcClient describes a client, without its secret.
type oidcClient struct {
	ID                      string     `json:"id" doc:"The same value as client_id."`
	ClientID                string     `json:"client_id"`
	Issuer                  string     `json:"issuer" doc:"The issuer URL to configure in the application."`
	Source                  string     `json:"source" doc:"Where the client came from: settings, administrator, dynamic_registration or metadata_document."`
	Name                    string     `json:"name"`
	Public                  bool       `json:"public" doc:"True for a client that has no secret or keys, such as a browser or mobile app."`
	FirstParty              bool       `json:"first_party" doc:"True for your own application, which needs no consent and acts with all of the user's permissions."`
	RedirectURIs            []string   `json:"redirect_uris"`
	GrantTypes              []string   `json:"grant_types"`
	Scopes                  []string   `json:"scopes" doc:"The permissions that the client can request from users, and that it holds itself under client_credentials."`
	Resources               []string   `json:"resources" doc:"The URLs of the services for which the client can get and introspect tokens."`
	Roles                   []string   `json:"roles" doc:"Keys of the roles whose users can use the client. Empty means every user."`
	PostLogoutRedirectURIs  []string   `json:"post_logout_redirect_uris"`
	BackchannelLogoutURI    string     `json:"backchannel_logout_uri"`
	JWKS                    kit.Object `json:"jwks,omitempty"`
	JWKSURI                 string     `json:"jwks_uri"`
	PreviousSecretExpiresAt *time.Time `json:"previous_secret_expires_at" doc:"When the previous secret stops working, or null if none still works."`
	ExpiresAt               *time.Time `json:"expires_at" doc:"When a self-registered client is deleted, unless it is used before then. Null for other clients."`
	CreatedAt               time.Time  `json:"created_at,omitzero" doc:"When the client was created. Omitted for a client that is declared in the settings."`
	UpdatedAt               time.Time  `json:"updated_at,omitzero"`
}

func (m *provider) describe(c *client) oidcClient {
	described := oidcClient{
		ID: c.ID, ClientID: c.ID, Issuer: m.issuer(c.TenantID), Source: c.Source, Name: c.Name, Public: c.Public, FirstParty: c.FirstParty,
		RedirectURIs: c.RedirectURIs, GrantTypes: c.GrantTypes, Scopes: c.Scopes, Resources: c.Resources, Roles: c.Roles,
		PostLogoutRedirectURIs: c.PostLogoutRedirectURIs, BackchannelLogoutURI: c.BackchannelLogoutURI, JWKS: c.JWKS, JWKSURI: c.JWKSURI,
		ExpiresAt: c.ExpiresAt, CreatedAt: c.CreatedAt, UpdatedAt: c.UpdatedAt,
	}
	if c.PreviousUntil != nil && m.Now().Before(*c.PreviousUntil) {
		described.PreviousSecretExpiresAt = c.PreviousUntil
	}
	return described
}

type oidcClientList struct {
	kit.PageInfo
	Clients []oidcClient `json:"clients"`
}

func (m *provider) describeAll(ctx context.Context, tenantID string, page kit.Page) (oidcClientList, error) {
	clients, info, err := m.listClients(ctx, tenantID, page)
	list := oidcClientList{PageInfo: info, Clients: make([]oidcClient, len(clients))}
	for i, c := range clients {
		list.Clients[i] = m.describe(c)
	}
	return list, err
}

func (m *provider) list(call *http_server.Call, page *kit.Page) (oidcClientList, error) {
	return m.describeAll(call.Context(), call.TenantID, page.WithDefaultSize(kit.MaxPageSize))
}

type oidcClientResponse struct {
	Client oidcClient `json:"client"`
	Secret string     `json:"client_secret,omitempty" doc:"The client's new secret. It is returned only when it is created, and is not shown again."`
}

func (m *provider) respond(c *client, secret string, err error) (oidcClientResponse, error) {
	if err != nil {
		return oidcClientResponse{}, err
	}
	return oidcClientResponse{m.describe(c), secret}, nil
}

type newOIDCClient struct {
	ClientID string `json:"client_id" doc:"An id of your choice for the client. The default is a generated one." example:"wiki"`
	oidcClientFields
}

func (m *provider) create(call *http_server.Call, request *struct{ Body newOIDCClient }) (oidcClientResponse, error) {
	return m.respond(m.createClient(call.Context(), call.TenantID, request.Body.ClientID, request.Body.oidcClientFields))
}

func (m *provider) checkNew(call *http_server.Call, request *struct{ Body newOIDCClient }) kit.FieldErrors {
	c, err := m.vetNewClient(call.Context(), call.TenantID, request.Body.ClientID, request.Body.oidcClientFields)
	if err == nil {
		return m.checkFree(call.Context(), c)
	}
	return kit.FieldErrorsOf(err)
}

type byID struct {
	ID string `path:"id" doc:"The client's client_id." example:"wiki"`
}

func (m *provider) read(call *http_server.Call, request *byID) (oidcClientResponse, error) {
	c, err := m.storedClient(call.Context(), call.TenantID, request.ID)
	return m.respond(c, "", err)
}

type updateRequest struct {
	ID   string `path:"id" doc:"The client's client_id." example:"wiki"`
	Body oidcClientFields
}

func (m *provider) update(call *http_server.Call, request *updateRequest) (oidcClientResponse, error) {
	c, err := m.changeClient(call.Context(), call.TenantID, request.ID, m.editing(request.Body))
	return m.respond(c, "", err)
}

func (m *provider) editing(fields oidcClientFields) clientChange {
	return func(ctx context.Context, c *client) ([]string, error) { return m.edit(ctx, c, fields) }
}

func (m *provider) checkUpdate(call *http_server.Call, request *updateRequest) kit.FieldErrors {
	found, err := m.storedClient(call.Context(), call.TenantID, request.ID)
	if err == nil && found.Source == fromAdministrator {
		_, err = m.changeInCharge(call.Context(), new(*found), m.editing(request.Body))
	}
	return kit.FieldErrorsOf(err)
}

type rekeyRequest struct {
	ID   string `path:"id" doc:"The client's client_id." example:"wiki"`
	Body struct {
		Overlap *int `json:"overlap" binding:"omitempty,min=0,max=2592000" doc:"How many seconds the old secret keeps working. The default is one day; send 0 if the secret has leaked." example:"3600"`
	}
}

func (m *provider) rekey(call *http_server.Call, request *rekeyRequest) (oidcClientResponse, error) {
	overlap := usualOverlap
	if seconds := request.Body.Overlap; seconds != nil {
		overlap = time.Duration(*seconds) * time.Second
	}
	return m.respond(m.replaceSecret(call.Context(), call.TenantID, request.ID, overlap))
}

func (m *provider) delete(call *http_server.Call, request *byID) (http_server.Message, error) {
	return http_server.Message{Message: "The client has been deleted"}, m.deleteClient(call.Context(), call.TenantID, request.ID)
}

type oidcApplicationList struct {
	Applications []oidcApplication `json:"applications"`
}

func (m *provider) listMine(call *http_server.Call, _ *http_server.Empty) (oidcApplicationList, error) {
	list, err := m.applications(call.Context(), call.TenantID, call.Principal.UserID)
	return oidcApplicationList{list}, err
}

func (m *provider) revokeMine(call *http_server.Call, request *byID) (http_server.Message, error) {
	err := m.revokeApplication(call.Context(), call.TenantID, call.Principal.UserID, request.ID)
	return http_server.Message{Message: "The application no longer has access"}, err
}
