package scim

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const basePath = "/scim/v2"

var errBadToken = kit.ErrUnauthorized.WithMessage("Send a valid SCIM token in the header Authorization: Bearer <token>")

func (m *provisioner) baseURL() string { return m.Params().HTTPServer.PublicURL() + basePath }

// reach is what a token may see.
type reach struct {
	domains []string
	// realm identifies the set of groups that the token shares with other tokens.
	realm string
	// connection is nil unless the token follows a connection.
	connection *company.Connection
}

func reachOf(c *company.Connection) reach { return reach{c.Domains, realmOf(c.Key, nil), c} }

// realmOf returns a stored value, whose form must never change. A hash keeps a long list of domains within an index's size limit.
func realmOf(connection string, domains []string) string {
	if connection != "" {
		return "connection:" + connection
	}
	return fmt.Sprintf("domains:%x", sha256.Sum256([]byte(strings.Join(domains, " "))))
}

func (r reach) covers(address string) bool {
	return slices.Contains(r.domains, ident.MailDomain(address))
}

// exchange is one request with a valid token.
type exchange struct {
	*provisioner
	reach
	selection
	ctx    context.Context
	token  scimToken
	hashes [][]byte
	// id is the resource's id from the path.
	id    string
	query url.Values
	body  object
}

type resourcePath struct {
	ID string `path:"id"`
}

func (m *provisioner) addEndpoints() (err error) {
	const get, post, put, patch, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete
	p := m.Params()
	for _, e := range []struct {
		method, path string
		answer       func(*exchange) (http_server.Raw, error)
	}{
		{get, "/Users", (*exchange).listUsers}, {post, "/Users", (*exchange).createUser},
		{get, "/Users/:id", (*exchange).getUser}, {put, "/Users/:id", (*exchange).replaceUser},
		{patch, "/Users/:id", (*exchange).patchUser}, {remove, "/Users/:id", (*exchange).deleteUser},
		{get, "/Groups", (*exchange).listGroups}, {post, "/Groups", (*exchange).createGroup},
		{get, "/Groups/:id", (*exchange).getGroup}, {put, "/Groups/:id", (*exchange).replaceGroup},
		{patch, "/Groups/:id", (*exchange).patchGroup}, {remove, "/Groups/:id", (*exchange).deleteGroup},
		{get, "/ServiceProviderConfig", (*exchange).serviceProviderConfig},
		{get, "/Schemas", (*exchange).schemas}, {get, "/Schemas/:id", (*exchange).schemas},
		{get, "/ResourceTypes", (*exchange).resourceTypes}, {get, "/ResourceTypes/:id", (*exchange).resourceTypes},
	} {
		route := http_server.Route{Method: e.method, Path: "/" + basePath + e.path, ID: "scim " + e.method + " " + e.path, Access: http_server.Public, Yields: true, ErrorPage: refuse}
		p.Hooks.TokenRoutes = append(p.Hooks.TokenRoutes, route.ID)
		serve := func(call *http_server.Call, path *resourcePath) (http_server.Raw, error) {
			x, err := m.begin(call, path.ID)
			if err != nil {
				return http_server.Raw{}, err
			}
			return e.answer(x)
		}
		if strings.HasSuffix(e.path, ":id") {
			err = errors.Join(err, http_server.Handle(p.HTTPServer, route, serve))
		} else {
			err = errors.Join(err, http_server.Handle(p.HTTPServer, route, func(call *http_server.Call, _ *http_server.Empty) (http_server.Raw, error) {
				return serve(call, &resourcePath{})
			}))
		}
	}
	return err
}

// begin checks the token before it reads anything else.
func (m *provisioner) begin(call *http_server.Call, id string) (x *exchange, err error) {
	p, secret, request := m.Params(), call.Bearer(), call.Request()
	x = &exchange{provisioner: m, ctx: call.Context(), id: id}
	if x.token.TenantID, err = ident.TenantOfToken(strings.TrimPrefix(secret, tokenPrefix), "", errBadToken); err != nil {
		return nil, err
	}
	if x.hashes, err = m.key.Hashes(x.ctx, secret); err != nil {
		return nil, err
	}
	if err := x.read(x.authenticate); err != nil {
		return nil, err
	}
	// The rate limit is per token, since one provider's IP addresses serve many companies.
	if err := traffic.CountAs(x.ctx, &kit.Principal{TenantID: x.token.TenantID, UserID: "scim:" + x.token.ID}); err != nil {
		return nil, err
	}
	if now, last := m.Now(), x.token.LastUsedAt; last == nil || now.Sub(*last) >= time.Minute {
		if err := p.Database.Write(x.ctx, x.token.TenantID, func(tx *database.Tx) error { return touchToken(tx, x.token.ID, now) }); err != nil {
			return nil, err
		}
	}
	if x.query, err = url.ParseQuery(request.URL.RawQuery); err != nil || bind.CheckText(x.query) != nil {
		return nil, because(errSyntax, "The query string is not correctly percent-encoded UTF-8")
	}
	if x.selection, err = selectionOf(x.query); err != nil {
		return nil, err
	}
	if request.Method == http.MethodPost || request.Method == http.MethodPut || request.Method == http.MethodPatch {
		x.body, err = readBody(request)
	}
	return x, err
}

func readBody(request *http.Request) (object, error) {
	data, err := io.ReadAll(io.LimitReader(request.Body, bind.MaxBody+1))
	if len(data) > bind.MaxBody {
		return nil, bind.ErrBodyTooLarge
	} else if err != nil {
		return nil, because(errSyntax, "The request body did not arrive whole")
	}
	body, err := parseObject(data)
	if err != nil {
		return nil, because(errSyntax, "The request body %v", err)
	}
	return body, nil
}

func (x *exchange) authenticate(tx *database.Tx) error {
	t, err := findToken(tx, x.hashes)
	if err == nil {
		err = x.Params().Tenants.CheckActive(tx.Context(), t.TenantID)
	}
	if err != nil {
		return err
	}
	x.token, x.reach = t, reach{domains: t.Domains, realm: realmOf("", t.Domains)}
	if t.ConnectionID != nil {
		c, err := x.Params().Hub.Connection(tx.Context(), t.TenantID, *t.ConnectionID)
		if err != nil {
			return err
		}
		x.reach = reachOf(c)
	}
	return nil
}

func (x *exchange) read(work func(*database.Tx) error) error {
	return x.Params().Database.Read(x.ctx, x.token.TenantID, work)
}

// write runs a change under the tenant's lock. The token may have been deleted, or its domains changed, while the request waited.
func (x *exchange) write(count *atomic.Uint64, work func(*database.Tx) error) error {
	err := x.Params().Hub.Administer(x.ctx, x.token.TenantID, func(tx *database.Tx) error {
		if err := x.authenticate(tx); err != nil {
			return err
		}
		return work(tx)
	})
	if err == nil {
		count.Add(1)
	}
	return err
}
