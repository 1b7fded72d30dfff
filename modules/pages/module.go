// Package pages serves the pages that mailed links open, under /account. They
// are rendered on the server and need no JavaScript.
//
// Opening a link changes nothing, since mail scanners open links too. Only the
// page's button does.
package pages

import (
	"embed"
	"errors"
	"html/template"
	"net/http"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Pages"

//go:embed templates assets
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Account    *account.Account
}

// Pages holds the pages' handlers.
type Pages struct {
	kit.Module[*Params]
	templates *template.Template
}

// Module adds the pages to the HTTP server.
func Module(scope string) fx.Option { return kit.Define(scope, func() *Pages { return &Pages{} }) }

// Setup parses the templates and declares the routes.
func (m *Pages) Setup() (err error) {
	if m.templates, err = template.ParseFS(files, "templates/*.html"); err != nil {
		return err
	}
	server := m.Params().HTTPServer
	route := func(method, path string) http_server.Route {
		return http_server.Route{
			Method: method, Path: "//account/" + path, ID: method + " page " + path, Access: http_server.Public, ErrorPage: m.errorPage,
		}
	}
	asset := route(http.MethodGet, "assets/style.css")
	asset.Rate = http_server.RateExempt
	return errors.Join(
		http_server.Handle(server, asset, stylesheet),
		http_server.Handle(server, route(http.MethodGet, "verify-email"), m.showVerify),
		http_server.Handle(server, route(http.MethodPost, "verify-email"), m.verify),
		http_server.Handle(server, route(http.MethodGet, "reset-password"), m.showReset),
		http_server.Handle(server, route(http.MethodPost, "reset-password"), m.reset),
	)
}
