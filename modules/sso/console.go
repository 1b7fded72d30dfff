package sso

import (
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	connectionsPage   = "/admin/connections"
	connectionPage    = "/admin/connection"
	newConnectionPage = "/admin/connection/new"
)

func (m *sso) console() pagekit.Set {
	read, change := http_server.Permission(readPermission), http_server.Permission(everything)
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: connectionsPage, Yields: true, Access: read, Menu: "Single sign-on", Order: -440, Show: web.Showing("sso-connections.html", "Single sign-on", m.loadConnections)},
			{Path: connectionPage, Yields: true, Access: read, Show: web.Handler(m.showConnection)},
			{Path: newConnectionPage, Yields: true, Access: change, Show: web.AskFirst(web.Handler(m.showNewConnection))},
		},
		Actions: []pagekit.Action{
			{Path: newConnectionPage, Yields: true, Access: change, From: newConnectionPage, Title: "Create connection", Done: "The connection has been created. Test it next.", Do: web.Handler(m.createInConsole)},
			{Path: connectionPage, Yields: true, Access: change, From: connectionPage, Title: "Save connection", Done: "The connection has been saved.", Do: web.Handler(m.updateInConsole)},
			{Path: connectionPage + "/test", Yields: true, Access: change, Rate: web.RateLogin, From: connectionPage, Title: "Test connection", Do: web.Handler(m.testInConsole)},
			{
				Path: connectionPage + "/enforce", Yields: true, Access: change, From: connectionPage, Done: "Single sign-on is now required.", Do: m.enforceInConsole(true),
				Ask: pagekit.Question{
					Title: "Require single sign-on?", Button: "Require single sign-on",
					Text: "Users at the domains of {id} lose every other way in, including access keys, and their other sessions end. Only administrators with two-factor authentication are exempt.",
				},
			},
			{Path: connectionPage + "/unenforce", Yields: true, Access: change, From: connectionPage, Title: "Stop requiring single sign-on", Done: "Single sign-on is no longer required.", Do: m.enforceInConsole(false)},
			{
				Path: connectionPage + "/delete", Yields: true, Access: change, From: connectionPage, Done: "The connection has been deleted.",
				Ask: pagekit.Question{
					Title: "Delete this connection?", Button: "Delete connection",
					Text: "Everybody who signed in through {id} is signed out, and its SCIM tokens and groups are deleted. The users keep their accounts and roles. This cannot be undone.",
				},
				Do: web.Handler(func(v *web.Visit) (web.Response, error) {
					return v.DoneAt(m.delete(v.Context(), v.Tenant, v.Get("id")), connectionsPage)
				}),
			},
		},
		Cards: []pagekit.Card{{Slot: pagekit.UserPage, Order: -140, Template: "sso-edited.html", Permission: readPermission, Load: func(v pagekit.Visit, id string) (any, error) {
			return m.editedBy(v.Context(), v.TenantID(), id)
		}}},
	}
}

type connectionsView struct {
	Connections []*company.Connection
	// Types are the connection types that this binary supports.
	Types []company.Type
}

func (m *sso) loadConnections(v *web.Visit) (view connectionsView, err error) {
	for _, kind := range types {
		if _, has := m.protocols[kind]; has {
			view.Types = append(view.Types, kind)
		}
	}
	view.Connections, err = m.readAll(v.Context(), v.Tenant)
	return view, err
}

type connectionView struct {
	ssoConnection
	New, HasSecret bool
	// Version tells whether the connection has changed since the form was opened.
	Version, RoleLines string
	Attributes         []attributeField
	Facts              []company.Fact
	Trial              *trialReport
}

func versionOf(c *company.Connection) string { return strconv.FormatInt(c.UpdatedAt.UnixMicro(), 36) }

func (m *sso) viewOf(c *company.Connection) connectionView {
	view := connectionView{ssoConnection: m.describe(c), HasSecret: c.Secret != "", Version: versionOf(c), RoleLines: writeRoleMap(c.RoleMap), Attributes: attributeFields(c.Names())}
	if c.Type == company.TypeOIDC {
		view.Attributes = view.Attributes[1:] // Its subject is fixed.
	}
	return view
}

func (m *sso) showConnection(v *web.Visit) (web.Response, error) {
	c, err := m.current(v.Context(), v.Tenant, v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	view := m.viewOf(c)
	if facts := m.protocols[c.Type].Facts; facts != nil {
		view.Facts = facts(c)
	}
	if view.Trial, err = m.lastTrial(v.Context(), v.Principal, c.Key); err != nil {
		return web.Response{}, err
	}
	return v.Render("sso-connection.html", c.Name, view)
}

// showNewConnection asks for the type and the key first. They determine the URLs that the identity provider needs before it issues any credentials.
func (m *sso) showNewConnection(v *web.Visit) (web.Response, error) {
	key, kind := strings.TrimSpace(v.Get("key")), company.Type(v.Get("type"))
	problems := m.checkIdentity(key, kind)
	if _, err := m.Connection(v.Context(), v.Tenant, key); err == nil {
		problems = append(problems, kit.FieldErrorsOf(errKeyTaken)...)
	}
	if len(problems) == 0 {
		view := m.viewOf(newConnection(v.Tenant, key, kind))
		view.New = true
		return v.Render("sso-connection.html", "New "+kind.Label()+" connection", view)
	}
	if kind != "" {
		_ = v.Refuse(problems.Err()) // It is for people to see.
	}
	view, err := m.loadConnections(v)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("sso-choose.html", "New connection", view)
}

func (m *sso) createInConsole(v *web.Visit) (web.Response, error) {
	key, kind := strings.TrimSpace(v.Get("key")), company.Type(v.Get("type"))
	fields, err := fieldsOf(v, kind)
	if err == nil {
		_, err = m.create(v.Context(), v.Tenant, key, kind, fields)
	}
	return v.DoneAt(err, connectionPage, "id", key)
}

func (m *sso) updateInConsole(v *web.Visit) (web.Response, error) {
	c, err := m.current(v.Context(), v.Tenant, v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	if v.Get("seen") != versionOf(c) {
		return web.Response{}, errOvertaken.WithMessage("This has changed since you opened it, so nothing was saved; open it again from its list")
	}
	fields, err := fieldsOf(v, c.Type)
	if err == nil {
		_, err = m.update(v.Context(), c, fields)
	}
	return v.Done(err)
}

func (m *sso) enforceInConsole(on bool) func(pagekit.Visit) (web.Response, error) {
	return func(v pagekit.Visit) (web.Response, error) {
		c, err := m.current(v.Context(), v.TenantID(), v.Get("id"))
		if err == nil {
			_, err = m.update(v.Context(), c, connectionFields{Enforce: &on})
		}
		return v.Done(err)
	}
}

// testInConsole leaves through a page, since a form cannot redirect to a host that the Content-Security-Policy does not name.
func (m *sso) testInConsole(v *web.Visit) (web.Response, error) {
	c, err := m.current(v.Context(), v.Tenant, v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	address, err := m.beginTrial(v.Context(), c, directoryLogin{Username: v.Get("username"), Password: v.Get("password")}, true)
	if err != nil || address == "" {
		return v.Redirect(v.URL(connectionPage, "id", c.Key) + "#test"), err
	}
	v.Header().Set("Refresh", "0; url="+address)
	return v.Tell("Continue to "+c.Name, web.Notice{Text: "Sign in there, and you'll come back here to see the result.", Next: address, Button: "Continue"})
}
