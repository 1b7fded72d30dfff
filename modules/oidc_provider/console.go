package oidc_provider

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	clientsPage   = "/admin/clients"
	clientPage    = "/admin/client"
	newClientPage = "/admin/client/new"
)

func (m *provider) console() pagekit.Set {
	needs := http_server.Permission
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: clientsPage, Access: needs("oidc_client.list"), Menu: "Clients", Order: -450, Show: web.Showing("oidc-clients.html", "Clients", m.loadClients)},
			{Path: clientPage, Access: needs("oidc_client.read"), Show: web.Handler(m.showClient)},
			{Path: newClientPage, Access: needs("oidc_client.create"), Show: web.AskFirst(web.Handler(m.showNewClient))},
		},
		Actions: []pagekit.Action{
			{Path: newClientPage, Access: needs("oidc_client.create"), From: newClientPage, Do: web.Handler(m.createInConsole)},
			{Path: clientPage, Access: needs("oidc_client.update"), From: clientPage, Done: "The client has been saved.", Do: web.Handler(m.updateInConsole)},
			{
				Path: clientPage + "/secret", Access: needs("oidc_client.update"), From: clientPage, Do: web.Handler(m.rekeyInConsole),
				Ask: pagekit.Question{Title: "Replace the secret?", Text: "The application must be given the new secret before the old one stops working.", Button: "Replace secret"},
			},
			{
				Path: clientPage + "/delete", Access: needs("oidc_client.delete"), From: clientPage, Done: "The client has been deleted.", Do: web.Handler(m.deleteInConsole),
				Ask: pagekit.Question{Title: "Delete this client?", Text: "Everybody is signed out of {id}, and its tokens stop working. This cannot be undone.", Button: "Delete client"},
			},
			web.OnUser("revoke-application", "user.update", "The application no longer has access.",
				pagekit.Question{Title: "Remove this application's access?", Text: "{user} is signed out of it.", Button: "Remove access"},
				func(v *web.Visit, id string) error {
					return m.revokeApplication(v.Context(), v.Tenant, id, v.Get("client"))
				}),
		},
		Cards: []pagekit.Card{
			{Slot: pagekit.UserPage, Order: -200, Template: "oidc-user.html", Load: func(v pagekit.Visit, id string) (any, error) { return m.showApplications(web.Of(v), id) }},
			{Slot: pagekit.UserPage, Order: -150, Template: "oidc-edited.html", Permission: "oidc_client.list", Load: func(v pagekit.Visit, id string) (any, error) {
				return m.EditedBy(v.Context(), v.TenantID(), id)
			}},
		},
	}
}

type clientsView struct {
	oidcClientList
	Issuer string
}

func (m *provider) loadClients(v *web.Visit) (clientsView, error) {
	var page kit.Page
	if err := v.Bind(&page); err != nil {
		return clientsView{}, err
	}
	list, err := m.describeAll(v.Context(), v.Tenant, page)
	return clientsView{list, m.issuer(v.Tenant)}, err
}

type clientView struct {
	oidcClient
	New, Editable, Deletable bool
	// Version tells whether the client has changed since the form was opened.
	Version string
	// Secret is set only if it has just been created.
	Secret  string
	Snippet snippet
}

// Uses is for the template.
func (c clientView) Uses(grantType string) bool { return slices.Contains(c.GrantTypes, grantType) }

func versionOf(c *client) string { return strconv.FormatInt(c.UpdatedAt.UnixMicro(), 36) }

func (m *provider) showClient(v *web.Visit) (web.Response, error) {
	c, err := m.storedClient(v.Context(), v.Tenant, v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	return m.renderClient(v, c, m.newSecrets.Take(v, secretHolder(v, c.ID)))
}

// secretHolder keeps one client's secret off the page of another.
func secretHolder(v *web.Visit, clientID string) string {
	return v.Principal.SessionID + " " + clientID
}

// showSecret redirects to the client's page, which shows the secret. A user who may not open that page sees it in
// this response instead. Reloading the response changes nothing, since the form holds the client's id or version.
func (m *provider) showSecret(v *web.Visit, c *client, secret string) (web.Response, error) {
	if !v.MaySee(clientPage) {
		return m.renderClient(v, c, secret)
	}
	return v.Redirect(v.URL(clientPage, "id", c.ID)), m.newSecrets.Put(v, secretHolder(v, c.ID), secret)
}

func (m *provider) renderClient(v *web.Visit, c *client, secret string) (web.Response, error) {
	p := v.Principal
	v.Under(clientPage)
	return v.Render("oidc-client.html", c.Name, clientView{
		oidcClient: m.describe(c), Version: versionOf(c), Secret: secret, Snippet: m.snippetFor(c, secret),
		Editable:  c.Source == fromAdministrator && p.Can("oidc_client.update") && p.RequireAll(m.powerOf(c)) == nil,
		Deletable: c.Source != fromSettings && p.Can("oidc_client.delete"),
	})
}

// showNewClient puts the id in the form, so sending it twice makes one client.
func (m *provider) showNewClient(v *web.Visit) (web.Response, error) {
	return v.Render("oidc-client.html", "New client", clientView{New: true, Editable: true, oidcClient: oidcClient{ClientID: kit.NewID(), GrantTypes: []string{byCode, byRefresh}}})
}

func fieldsOf(v *web.Visit) (oidcClientFields, error) {
	lines := func(name string) *[]string { return new(strings.Fields(v.Get(name))) }
	fields := oidcClientFields{
		Name: v.Given("name"), FirstParty: new(v.Checked("first_party")), GrantTypes: new(v.All("grant_types")),
		RedirectURIs: lines("redirect_uris"), PostLogoutRedirectURIs: lines("post_logout_redirect_uris"), Resources: lines("resources"),
		Scopes: new(web.Words(v.Get("scopes"))), Roles: new(web.Words(v.Get("roles"))),
		BackchannelLogoutURI: v.Given("backchannel_logout_uri"), JWKSURI: v.Given("jwks_uri"), JWKS: new(kit.Object),
	}
	var problems kit.FieldErrors
	if text := strings.TrimSpace(v.Get("jwks")); text != "" {
		problems.Check("jwks", fields.JWKS.UnmarshalJSON([]byte(text)))
	}
	if len(*fields.GrantTypes) == 0 {
		problems.Add("grant_types", "must have at least one box ticked")
	}
	return fields, problems.Err()
}

func (m *provider) createInConsole(v *web.Visit) (web.Response, error) {
	fields, err := fieldsOf(v)
	if err != nil {
		return web.Response{}, err
	}
	fields.Public = new(v.Checked("public"))
	c, secret, err := m.createClient(v.Context(), v.Tenant, v.Get("client_id"), fields)
	if err != nil {
		return web.Response{}, err
	}
	return m.showSecret(v, c, secret)
}

var errStaleForm = kit.ErrValidation.WithMessage("This has changed since you opened it, so nothing was saved; open it again from its list")

// checkVersion keeps a form from undoing a later change, and a reload from repeating its own.
func checkVersion(v *web.Visit, c *client) error {
	if v.Get("seen") != versionOf(c) {
		return errStaleForm
	}
	return nil
}

func (m *provider) updateInConsole(v *web.Visit) (web.Response, error) {
	_, err := m.changeClient(v.Context(), v.Tenant, v.Get("id"), func(ctx context.Context, c *client) ([]string, error) {
		fields, err := fieldsOf(v)
		if err = cmp.Or(checkVersion(v, c), err); err != nil {
			return nil, err
		}
		return m.edit(ctx, c, fields)
	})
	return v.Done(err)
}

func (m *provider) rekeyInConsole(v *web.Visit) (web.Response, error) {
	var overlap time.Duration
	if v.Checked("overlap") {
		overlap = usualOverlap
	}
	var secret string
	c, err := m.changeClient(v.Context(), v.Tenant, v.Get("id"), func(_ context.Context, c *client) (fields []string, err error) {
		if err = checkVersion(v, c); err == nil {
			secret, err = m.newSecret(c, overlap)
		}
		return secretField, err
	})
	if err != nil {
		return web.Response{}, err
	}
	return m.showSecret(v, c, secret)
}

func (m *provider) deleteInConsole(v *web.Visit) (web.Response, error) {
	err := m.deleteClient(v.Context(), v.Tenant, v.Get("id"))
	if v.MaySee(clientsPage) {
		return v.DoneAt(err, clientsPage)
	}
	return v.DoneAt(err, web.AccountPath)
}

// snippet is something to paste that uses a client.
type snippet struct{ About, Text string }

// snippetFor puts only ids, which need no quoting, into a command. A self-registered client gets no snippet, since nobody here sets it up.
func (m *provider) snippetFor(c *client, secret string) snippet {
	issuer := m.issuer(c.TenantID)
	secret = cmp.Or(secret, "YOUR_CLIENT_SECRET")
	switch {
	case c.selfRegistered():
		return snippet{}
	case c.uses(byCode) && c.Public:
		return snippet{"For oidc-client-ts and react-oidc-context:", fmt.Sprintf("{\n  authority: %q,\n  client_id: %q,\n  redirect_uri: %q,\n  scope: \"openid profile email\",\n}",
			issuer, c.ID, c.RedirectURIs[0])}
	case c.uses(byCode) || c.hasKeys():
		text := fmt.Sprintf("OIDC_ISSUER=%s\nOIDC_CLIENT_ID=%s", issuer, c.ID)
		if !c.hasKeys() {
			text += "\nOIDC_CLIENT_SECRET=" + secret
		}
		return snippet{"Most libraries and products need only these:", text}
	case c.Public:
		return snippet{"Start a sign-in on a device:", fmt.Sprintf("curl %s -d client_id=%s -d scope=openid", issuer+devicePath, c.ID)}
	case c.uses(byCredentials):
		return snippet{"Get a token:", fmt.Sprintf("curl %s -u %s:%s -d grant_type=client_credentials", issuer+tokenPath, c.ID, secret)}
	}
	return snippet{"Start a sign-in on a device:", fmt.Sprintf("curl %s -u %s:%s -d scope=openid", issuer+devicePath, c.ID, secret)}
}
